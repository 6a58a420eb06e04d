"""However a store's values are chunked, each chunk is read once for each pass over the genes."""

from pathlib import Path

import h5py
import numpy as np
import pytest
from program import gpcycle

GENES, SAMPLES = 22_000, 400  # 70 MB, which is past the size that the chunk cache starts at
ROOMY = (GENES + 8_000, SAMPLES)


def bytes_read():
    """By this process and by the children that it has waited for."""
    return int(Path("/proc/self/io").read_text().split("rchar:")[1].split()[0])


@pytest.fixture(scope="module")
def values():
    return np.add.outer(np.arange(GENES), np.arange(SAMPLES) % 7 / 8)


@pytest.mark.skipif(not Path("/proc/self/io").exists(), reason="needs Linux's count of bytes read")
@pytest.mark.parametrize(
    ("transposed", "storage"),
    [
        pytest.param(False, {"chunks": (GENES, SAMPLES)}, id="one chunk"),
        pytest.param(False, {"chunks": ROOMY, "maxshape": ROOMY}, id="a chunk with room to grow"),
        pytest.param(False, {"chunks": (GENES, 1)}, id="a chunk for each sample"),
        pytest.param(False, {"chunks": (GENES - 500, 50)}, id="two rows of chunks"),
        pytest.param(False, {"chunks": (GENES, 1), "compression": None}, id="not compressed"),
        pytest.param(True, {"chunks": (SAMPLES, GENES)}, id="transposed, one chunk"),
        pytest.param(True, {"chunks": (1, GENES - 500)}, id="transposed, two columns of chunks"),
    ],
)
def test_large_chunks_are_not_read_again_for_each_slice(values, transposed, storage, tmp_path):
    store, copy = tmp_path / "store.h5", tmp_path / "copy.h5"
    with h5py.File(store, "w") as file:
        file["ids"] = np.arange(GENES)
        file["times"] = np.arange(SAMPLES)
        data = values.T if transposed else values
        file.create_dataset("values", data=data, **{"compression": 1, **storage})
    start = bytes_read()
    gpcycle("--version")
    started = bytes_read()
    gpcycle("import", store, "-o", copy)
    passes = (bytes_read() - started - (started - start)) / store.stat().st_size
    assert 1 <= passes < 4  # the checksum, the count of missing cells and the copy
    with h5py.File(copy) as file:
        assert np.array_equal(file["values"], values)
