import numpy as np
import pytest
from numpy.testing import assert_array_equal

from seizureview.errors import SeizureViewError
from seizureview.formats.matlab.reader import read_matlab
from tests.formats.matlab.mat_files import labels_of, signals, stored_samples


def raw(first_times=(0.0, 0.0), **more):
    trials = [signals()[:, :50], signals()[:, 50:]]
    times = [first + np.arange(n) / 100 for first, n in zip(first_times, (50, 150), strict=True)]
    return {"trial": trials, "time": times, "label": ["a", "b", "c"], "fsample": 100.0, **more}


@pytest.mark.parametrize(
    ("data", "second"),
    [
        (raw(sampleinfo=np.array([[101.0, 150], [401, 550]])), 3),
        (raw((10.0, 14.0)), 4),
        (raw(), 0.5),
        (raw(sampleinfo=np.array([[101.0, 150], [121, 270]])), 0.5),
        (raw(sampleinfo=np.array([[1.0, 100], [801, 1100]])), 0.5),
    ],
    ids=["sampleinfo", "time", "neither", "overlapping", "resampled"],
)
def test_trials_are_segments(save, data, second):
    recording = read_matlab(save({"data": data}), None)
    assert recording.segments == [(0, 0.5), (second, second + 1.5)]
    assert_array_equal(recording.read(1, second, 99), signals()[1, 50:])
    assert np.isnan(recording.read(1, 0.5, second)).all()
    assert (labels_of(recording), recording.channels[0].unit) == (["a", "b", "c"], "")


def test_rate_comes_from_the_time_axis_without_fsample(save):
    data = raw()
    del data["fsample"]
    assert read_matlab(save({"data": data}), None).channels[0].rate == 100


def test_time_axis_that_disagrees_is_noticed(save):
    assert "implies 100 Hz" in read_matlab(save({"data": raw(fsample=200.0)}), None).notices[0]


def test_units_are_matched_by_name(save):
    header = {"label": ["gone", "b", "a", "c"], "chanunit": ["V", "mV", "uV", "unknown"]}
    recording = read_matlab(save({"data": raw(hdr=header)}), None)
    assert [channel.unit for channel in recording.channels] == ["µV", "µV", ""]
    assert_array_equal(stored_samples(recording), signals() * [[1], [1000], [1]])


def test_trials_with_different_channels_are_refused(save):
    with pytest.raises(SeizureViewError, match="number of channels"):
        read_matlab(save({"data": raw(trial=[signals(3), signals(2)])}), None)
