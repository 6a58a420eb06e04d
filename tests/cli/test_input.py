"""The tables and stores that people have, and those that must be refused."""

import datetime
import gzip
import resource
import shutil
import zipfile

import h5py
import numpy as np
import openpyxl
import pandas as pd
import pytest
from program import CLEAN, INPUTS, contents, gpcycle, read_table, refusal
from workbooks import Raw, workbook

TABLE = read_table(CLEAN)
TIMES = TABLE.columns.astype(float)
WORKBOOK = INPUTS / "same_as_clean" / "workbook.xlsx"


def files_in(folder):
    return pytest.mark.parametrize(
        "path", sorted((INPUTS / folder).iterdir()), ids=lambda p: p.name
    )


def imported(path, tmp_path, *options, **how):
    gpcycle("import", path, "-o", tmp_path / "store.h5", *options, **how)
    with h5py.File(tmp_path / "store.h5") as store:
        return list(store["ids"].asstr()), list(store["times"]), store["values"][:].tolist()


EXPECTED = list(TABLE.index), list(TIMES), TABLE.to_numpy().tolist()


@files_in("same_as_clean")
def test_same_as_clean(clean, run, path):
    result = run(path)
    assert "12 genes, 13 times" in result.stdout
    if path.name == "wrapped_zt.txt":
        assert "clock restarts" in result.stderr and "from 2 to 50 h" in result.stdout
        assert np.allclose(result.genes.deviance, clean.genes.deviance, atol=1e-4)
        assert np.allclose(result.genes.peak_time + 24, clean.genes.peak_time, atol=1e-3)
    else:
        assert result.genes[clean.genes.columns].equals(clean.genes)


@files_in("same_as_replicates")
def test_same_as_replicates(tmp_path, path):
    ours, theirs = imported(path, tmp_path), imported(INPUTS / "replicates.tsv", tmp_path)
    assert ours[:2] == theirs[:2] and np.array_equal(ours[2], theirs[2], equal_nan=True)
    said = gpcycle("import", path, "-o", tmp_path / "store.h5")
    assert "3 replicates" in said.stdout
    assert ("read as replicates" in said.stderr) == (path.name[0] == "d" or "mangled" in path.name)


def test_featurecounts_with_a_sample_sheet(clean, run):
    result = run(INPUTS / "featurecounts.txt", "--samples", INPUTS / "featurecounts.samples.csv")
    assert result.genes[clean.genes.columns].equals(clean.genes)
    assert (result.genes.Length == 900).all() and "5 columns skipped" in result.stdout


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("no_times.csv", ["line 1", "--times", "--samples"]),
        ("short_row.tsv", ["line 6", "11 cells", "NA"]),
        ("three_times.csv", ["3 distinct times", "at least 4"]),
        ("two_conditions.csv", ["line 1", "--columns 'WT_*'"]),
        ("word_in_cell.csv", ["line 4, column 6", "'12.O4'", "NA"]),
    ],
)
def test_refused(tmp_path, name, words):
    message = refusal("run", INPUTS / "refused" / name, "-o", tmp_path / "out")
    assert name in message and all(word in message for word in words)


def test_the_remedies_work(tmp_path):
    stated = ("--times", ",".join(TABLE.columns))
    assert imported(INPUTS / "refused" / "no_times.csv", tmp_path, *stated) == EXPECTED
    wild = imported(INPUTS / "refused" / "two_conditions.csv", tmp_path, "--columns", "WT_*")
    assert wild[1:] == ([0, 4, 8, 12, 16, 20], TABLE.iloc[:, :6].to_numpy().tolist())


def test_awkward_rows(run):
    result = run(INPUTS / "awkward_rows.tsv")
    genes = result.genes.sort_values("input_row")
    unfitted = ["constant", "constant", "too_few_times", "no_values"]
    assert list(genes.status) == ["ok", *unfitted, *["ok"] * 7]
    assert list(result.genes.status[-4:]) == unfitted and result.genes["rank"][-4:].isna().all()
    first = genes.iloc[0]
    for name, scale in (("huge", 1e200), ("tiny", 1e-200)):
        assert genes.deviance[name] == pytest.approx(first.deviance, abs=1e-5)
        assert genes.amplitude[name] / scale == pytest.approx(first.amplitude, rel=1e-5)
    assert "repeated id ('gene01')" in result.stderr and "1 infinite cell" in result.stderr
    assert "'=1+1" in genes.index and genes.samples["minus_inf"] == 12
    with h5py.File(result.folder / "results.h5") as results:
        assert "=1+1" in list(results["id"].asstr())


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_encodings_gzip_and_standard_input(tmp_path, encoding):
    text = CLEAN.read_text().replace("gene01", "gène€")
    (tmp_path / "t").write_bytes(gzip.compress(text.encode(encoding)))
    with (tmp_path / "t").open() as source:
        assert imported("-", tmp_path, stdin=source) == (["gène€", *EXPECTED[0][1:]], *EXPECTED[1:])


def test_workbook_sheets_and_clock_cells(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes only"])
    sheet = book.create_sheet("data")
    sheet.append(["id", *(datetime.timedelta(hours=hour) for hour in TIMES)])
    for name, values in TABLE.iterrows():
        sheet.append([name, *values])
    book.save(tmp_path / "b.xlsx")
    assert imported(tmp_path / "b.xlsx", tmp_path) == EXPECTED
    book.copy_worksheet(sheet)["B2"] = 0
    book.save(tmp_path / "b.xlsx")
    assert "--sheet" in refusal("import", tmp_path / "b.xlsx", "-o", tmp_path / "s.h5")
    assert imported(tmp_path / "b.xlsx", tmp_path, "--sheet", "data") == EXPECTED
    assert imported(tmp_path / "b.xlsx", tmp_path, "--sheet", 3)[2][0][0] == 0


@pytest.mark.parametrize(
    ("strings", "numbers", "transposed", "compression"),
    [
        ("S12", "f4", False, None),
        (h5py.string_dtype(), ">f8", True, "gzip"),
        ("S6", "i4", True, None),
    ],
)
def test_stores_written_by_users(tmp_path, strings, numbers, transposed, compression):
    values = TABLE.to_numpy().astype(numbers)
    with h5py.File(tmp_path / "own.h5", "w") as store:
        store["ids"] = np.array(TABLE.index, dtype=strings)
        store["times"] = TIMES[::-1].astype(int)
        stored = values[:, ::-1].T if transposed else values[:, ::-1]
        store.create_dataset("values", data=stored, compression=compression)
    assert imported(tmp_path / "own.h5", tmp_path) == (*EXPECTED[:2], values.tolist())


def test_a_square_store_is_not_guessed_at(tmp_path):
    values = TABLE.to_numpy()[:, :12]
    with h5py.File(tmp_path / "own.h5", "w") as store:
        store.update(ids=list(TABLE.index), times=TIMES[:12], values=values.T)
    assert "--layout" in refusal("run", tmp_path / "own.h5", "-o", tmp_path / "out")
    assert (
        imported(tmp_path / "own.h5", tmp_path, "--layout", "times-in-rows")[2] == values.tolist()
    )


@pytest.mark.parametrize("kind", ["i4", "i8", ">i8"])
def test_the_integer_na_of_r_is_missing(tmp_path, kind):
    values = np.array([[1, np.iinfo(kind).min, 3, 4]], dtype=kind)
    with h5py.File(tmp_path / "own.h5", "w") as store:
        store.update(ids=[2**53 + 1], times=[0, 6, 12, 18], values=values)
    ids, _, read = imported(tmp_path / "own.h5", tmp_path)
    assert ids == ["9007199254740993"] and np.array_equal(read, [[1, np.nan, 3, 4]], equal_nan=True)


def test_a_newer_hdf5_format_is_named(tmp_path):
    gpcycle("import", CLEAN, "-o", tmp_path / "new.h5")
    data = bytearray((tmp_path / "new.h5").read_bytes())
    data[8] = 9  # the superblock's version
    (tmp_path / "new.h5").write_bytes(data)
    assert "newer HDF5 format" in refusal("import", tmp_path / "new.h5", "-o", tmp_path / "s.h5")


def test_a_store_takes_its_ids_from_an_annotation(tmp_path):
    gpcycle("import", INPUTS / "same_as_clean" / "symbol_column.tsv", "-o", tmp_path / "s.h5")
    assert imported(tmp_path / "s.h5", tmp_path, "--id-column", "genesymbol")[0][1] == "Sym1"


@pytest.mark.parametrize("error", ["#SPILL!", "#CALC!", "#GETTING_DATA", "#ДЕЛ/0!", "#Н/Д"])
def test_every_error_of_a_workbook_is_missing(tmp_path, error):
    cell = Raw(f' t="e"><f>1/0</f><v>{error}</v>')
    workbook([["id", 0, 6, 12, 18], ["g", 1, cell, 3, 4]])(tmp_path / "b.xlsx")
    assert np.isnan(imported(tmp_path / "b.xlsx", tmp_path)[2][0]).tolist() == [0, 1, 0, 0]


@pytest.mark.parametrize(
    "spelling",
    [
        "%d/%m/%Y",
        "%m/%d/%y",
        "%d.%m.%Y",
        "%d-%b-%y",
        '"%B %d, %Y"',
        "%a %d %b %Y",
        "%d/%m/%Y,%H:%M",
    ],
)
def test_decompose_reads_dates_as_people_write_them(tmp_path, spelling):
    moments = pd.date_range("2024-01-01", periods=30, freq="7h" if "%H" in spelling else "D")
    rows = [f"{moment.strftime(spelling)},{np.sin(i)}" for i, moment in enumerate(moments)]
    header = "date,time,value" if "%H" in spelling else "date,value"
    (tmp_path / "s.csv").write_text("\n".join([header, *rows]))
    gpcycle("decompose", tmp_path / "s.csv", "-o", tmp_path / "out", "--period", 2, "--starts", 1)
    read = read_table(tmp_path / "out" / "points.tsv").date
    assert list(map(pd.Timestamp, read)) == list(moments)


def test_annotation_is_carried_through_a_store(run, tmp_path):
    gpcycle("import", INPUTS / "same_as_clean" / "symbol_column.tsv", "-o", tmp_path / "s.h5")
    (tmp_path / "more.csv").write_text('probe;rank;a/b\ngene02;"x;y";=2\nelse;z;1\n')
    result = run(tmp_path / "s.h5", "--annotation", tmp_path / "more.csv")
    row = result.genes.loc["gene02"]
    assert (row.geneSymbol, row.annotation_rank, row["a/b"]) == ("Sym1", "x;y", "'=2")
    assert "1 id in" in result.stderr


def write_gzip_bomb(path):
    path.write_bytes(gzip.compress(b"g,1,2,3,4\n" * 10**7) * 21)


def write_xlsx_bomb(path):
    with zipfile.ZipFile(WORKBOOK) as old, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            with new.open(name, "w") as entry:
                for _ in range(51 if "sheet1" in name else 1):
                    entry.write(b" " * 10**7 if "sheet1" in name else old.read(name))


def write_sparse_text(path):
    with path.open("wb") as file:
        file.truncate(3 * 10**9)


def write_huge_store(path):
    with h5py.File(path, "w") as store:
        store["times"] = TIMES
        store.create_dataset("ids", (10**10,), "S8", chunks=True)
        store.create_dataset("values", (10**10, 13), "f8", chunks=True)


def write_cut_store(path):
    gpcycle("import", CLEAN, "-o", path)
    path.write_bytes(path.read_bytes()[:-500])


def wide(times):
    return f"id,{','.join(map(str, times))}\ng,{','.join('1' for _ in times)}\n"


HEADER = "id,0,6,12,18\n"
BAD_INPUTS = {
    "genes": (lambda p: p.write_text(HEADER + "g,1,2,3,4\n" * (10**7 + 1)), "limit"),
    "samples": (lambda p: p.write_text(wide([0, 30, 60, 90] * 1251)), "limit"),
    "times": (lambda p: p.write_text(wide(range(20_001))), "limit"),
    "cell": (lambda p: p.write_text(HEADER + "g,1,2,3," + "4" * (10**6 + 1)), "limit"),
    "id": (lambda p: p.write_text(HEADER + "g" * 10_001 + ",1,2,3,4"), "limit"),
    "line": (lambda p: p.write_text(HEADER + "1," * 17 * 10**6), "limit"),
    "text": (write_sparse_text, "limit"),
    "gzip bomb": (write_gzip_bomb, "limit"),
    "xlsx bomb": (write_xlsx_bomb, "limit"),
    "huge store": (write_huge_store, "limit"),
    "cut gzip": (lambda p: p.write_bytes(gzip.compress(CLEAN.read_bytes())[:-9]), "truncated"),
    "cut xlsx": (lambda p: p.write_bytes(WORKBOOK.read_bytes()[:4000]), "truncated"),
    "cut store": (write_cut_store, "truncated"),
    "empty": (lambda p: p.touch(), "empty"),
    "directory": (lambda p: p.mkdir(), "directory"),
    "absent": (lambda p: None, "No such file"),
}


@pytest.mark.memory_cap
@pytest.mark.parametrize("name", BAD_INPUTS)
def test_bad_input_is_refused_in_little_memory_and_harms_nothing(clean, tmp_path, name):
    write, words = BAD_INPUTS[name]
    write(tmp_path / "bad")
    earlier = shutil.copytree(clean.folder, tmp_path / "earlier")

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))

    for ranks in (0, 2):
        arguments = ("run", tmp_path / "bad", "-o", earlier, "--restart")
        assert words in refusal(*arguments, ranks=ranks, preexec_fn=cap, timeout=60)
    assert contents(earlier) == contents(clean.folder)
    shutil.rmtree(tmp_path)  # some of these are large
