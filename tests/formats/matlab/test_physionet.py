from datetime import datetime

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from seizureview.formats.matlab.layout import LayoutNeeded
from seizureview.formats.matlab.reader import read_matlab
from tests.formats.matlab.mat_files import labels_of, save_mat, stored_samples

COUNTS = np.array([[10, 30, -32768, 50], [4, 8, 12, 16], [1, 2, 3, 4]], "i2")
HEA = """# synthetic
r 3 2/1000(0) 4 23:59:58.5 31/12/2019
r.mat 16+24 2(10)/uV 12 0 10 0 0 FP1-F7
r.mat 16x1+24 4e3 12 4 4 0 0 ECG lead II
r.mat 16+24 0 12 0 1 0 0 marker
"""
INFO = """Source: record synthetic  Start: [23:59:58.500 31/12/2019]
val has 3 rows (signals) and 4 columns (samples/signal)
Sampling frequency: 2 Hz  Sampling interval: 0.5 sec
Row\tSignal\tGain\tBase\tUnits
1\tFP1-F7\t2\t10\tuV
2\tECG lead II\t4000\t4\tmV
3\tmarker\t0\t0\tmV
"""


@pytest.mark.parametrize("version", ["4", "6", "7.3"])
@pytest.mark.parametrize(("name", "text"), [("r.hea", HEA), ("r.info", INFO)], ids=["hea", "info"])
def test_counts_are_calibrated(tmp_path, version, name, text):
    (tmp_path / name).write_text(text, newline="\r\n")
    recording = read_matlab(save_mat(tmp_path / "r.mat", {"val": COUNTS}, version), None)
    assert labels_of(recording) == ["FP1-F7", "ECG lead II", "marker"]
    assert [channel.unit for channel in recording.channels] == ["µV", "µV", ""]
    assert_allclose(stored_samples(recording), [[0, 10, np.nan, 20], [0, 1, 2, 3], [1, 2, 3, 4]])
    assert (recording.duration, recording.notices) == (2, [])
    assert recording.start == datetime(2019, 12, 31, 23, 59, 58, 500000)


def test_format_80_is_stored_with_an_offset(tmp_path):
    (tmp_path / "r.hea").write_text("r 1 2 3\nr.mat 80+24 2(1)/uV 8 0 0 0 0 Cz\n")
    path = save_mat(tmp_path / "r.mat", {"val": np.array([[129, 0, 139]], "u1")}, "4")
    assert_allclose(read_matlab(path, None).read(0, 0, 9), [0, np.nan, 5])


@pytest.mark.parametrize("text", [HEA.replace("r.mat", "r.dat"), HEA[:-33], "\0", None])
def test_without_a_fitting_header_counts_stay_counts(tmp_path, text):
    if text:
        (tmp_path / "r.hea").write_text(text)
    path = save_mat(tmp_path / "r.mat", {"val": COUNTS}, "4")
    with pytest.raises(LayoutNeeded, match="--rate"):
        read_matlab(path, None)
    recording = read_matlab(path, 2)
    assert_array_equal(stored_samples(recording), COUNTS)
    assert (recording.channels[0].unit, len(recording.notices)) == ("", bool(text))
