import csv

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from seizureview.formats.spreadsheet import restore_text, write_csv


def test_numbers_stay_numbers_and_plain_text_has_no_mark(tmp_path):
    row = [-1, -0.1, np.float32(0.1), np.float64(1 / 3), np.int64(-2), None, np.nan, "-1"]
    write_csv(tmp_path / "a.csv", ["first"], [row])
    expected = b"first\r\n-1,-0.1,0.1,0.3333333333333333,-2,,,'-1\r\n"
    assert (tmp_path / "a.csv").read_bytes() == expected


def test_other_letters_bring_the_mark_that_excel_needs(tmp_path):
    write_csv(tmp_path / "a.csv", ["µV"], [])
    assert (tmp_path / "a.csv").read_bytes() == "µV\r\n".encode("utf-8-sig")


@given(st.lists(st.text("'=+-@\t\r\n \",aé"), min_size=1))
def test_no_cell_is_a_formula_and_all_can_be_restored(tmp_path, cells):
    write_csv(tmp_path / "a.csv", ["name"], [cells])
    with (tmp_path / "a.csv").open(encoding="utf-8-sig", newline="") as file:
        _, written = csv.reader(file)
    assert not any(cell.lstrip().startswith(tuple("=+-@")) for cell in written)
    assert list(map(restore_text, written)) == cells
