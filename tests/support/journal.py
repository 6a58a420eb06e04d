"""Reads and writes journals, as docs/formats.md lays them out."""

import json
import struct
import zlib

HEAD = struct.Struct("<4sIQIIII")
IDENTITY, FITS, COMPARISONS = 0, 1, 6


def records(path):
    """(kind, first, count, body) for each whole record up to the first that is not."""
    data = memoryview(path.read_bytes() if path.exists() else b"")
    while len(data) >= HEAD.size:
        mark, kind, first, count, size, _, _ = HEAD.unpack_from(data)
        if mark != b"GPCJ" or len(data) < HEAD.size + size:
            return
        yield kind, first, count, data[HEAD.size : HEAD.size + size]
        data = data[HEAD.size + size :]


def journalled_genes(folder, work=FITS):
    return sum(count for kind, _, count, _ in records(folder / "journal.bin") if kind == work)


def without_records(path, unwanted):
    """As if the run had stopped before the work for which unwanted(kind, first) holds."""
    data, kept, at = path.read_bytes(), b"", 0
    for kind, first, _, body in records(path):
        end = at + HEAD.size + len(body)
        if kind == IDENTITY or not unwanted(kind, first):
            kept += data[at:end]
        at = end
    path.write_bytes(kept)


def genes_in_record_at(path, place):
    """Of the record that holds this byte of the journal."""
    for kind, _, count, body in records(path):
        place -= HEAD.size + len(body)
        if place < 0:
            return count if kind == FITS else 0
    raise IndexError(place)


def rewrite(path, edit_identity, more=()):
    """Writes the journal again, soundly, under an edited identity and with more records."""
    (_, version, _, text), *work = records(path)
    identity = json.loads(bytes(text))
    edit_identity(identity)
    text = json.dumps(identity).encode()
    with path.open("wb") as file:
        for kind, first, count, body in [(IDENTITY, version, 0, text), *work, *more]:
            head = HEAD.pack(b"GPCJ", kind, first, count, len(body), zlib.crc32(body), 0)[:-4]
            seed = 0 if kind == IDENTITY else zlib.crc32(text)
            file.write(head + struct.pack("<I", zlib.crc32(head, seed)) + body)
