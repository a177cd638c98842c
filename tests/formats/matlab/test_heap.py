import struct

import h5py
import pytest

from seizureview.errors import SeizureViewError
from seizureview.formats.matlab.reader import read_matlab
from tests.formats.matlab.mat_files import labels_of, save_mat, signals
from tests.memory import little_memory


def clip(tmp_path, count=3):
    names = {f"n{-n % 7}_{n}": f"E{n}" for n in range(count)}
    variables = {"data": signals(count, 10), "freq": 100.0, "channels": names}
    return save_mat(tmp_path / "clip.mat", variables, "7.3")


def test_field_order_over_several_heaps(tmp_path):
    path = clip(tmp_path, 200)
    assert labels_of(read_matlab(path, None)) == [f"E{n}" for n in range(200)]


@pytest.mark.parametrize(
    ("place", "damage"),
    [
        (0, b"XXXX"),
        (16, bytes(16)),  # an empty object, on which HDF5 never advances
        (24, struct.pack("<Q", 2**64 - 16)),
        (24, struct.pack("<Q", 2**31)),
    ],
)
def test_a_damaged_heap_is_refused(tmp_path, place, damage):
    path = clip(tmp_path)
    content = bytearray(path.read_bytes())
    at = content.index(b"GCOL") + place
    content[at : at + len(damage)] = damage
    path.write_bytes(content)
    with little_memory(), pytest.raises(SeizureViewError, match="damaged"):
        read_matlab(path, None)


def test_texts_as_python_writes_them(tmp_path):
    path = save_mat(tmp_path / "a.mat", {"x": signals(), "mask": signals(3, 900)}, "7.3")
    with h5py.File(path, "a") as file:
        file["mask"].attrs["MATLAB_class"] = "logical"
        file["labels"] = ["Fp1", "", "Réf"]
    assert labels_of(read_matlab(path, 100)) == ["Fp1", "Channel 2", "Réf"]
