import numpy as np
import pytest
from numpy.testing import assert_array_equal

from seizureview.errors import SeizureViewError
from seizureview.formats.matlab.reader import read_matlab
from tests.formats.matlab.mat_files import labels_of, signals, stored_samples


def data_set(**more):
    locations = ({"labels": "Fp1"}, {"labels": "Cz"}, {"labels": "O2"})
    header = {"nbchan": 3.0, "pnts": 200.0, "trials": 1.0, "srate": 100.0, "chanlocs": locations}
    return {**header, "data": signals().astype("f4"), **more}


def event(kind, latency, duration=0.0):
    return {"type": kind, "latency": latency, "duration": duration}


@pytest.mark.parametrize("flat", [True, False])
def test_inline_samples_are_microvolts(save, flat):
    recording = read_matlab(save(data_set() if flat else {"EEG": data_set()}, "a.set"), None)
    assert labels_of(recording) == ["Fp1", "Cz", "O2"]
    assert {(channel.rate, channel.unit) for channel in recording.channels} == {(100, "µV")}
    assert_array_equal(stored_samples(recording), signals())


@pytest.mark.parametrize(
    ("stored", "real"), [("old.fdt", "old.fdt"), ("old.fdt", "a.fdt"), ("C:\\é\\b.fdt", "b.FDT")]
)
def test_fdt_by_stored_name_then_by_stem(save, tmp_path, stored, real):
    np.zeros(600, "<f4").tofile(tmp_path / "a.fdt")
    signals().T.astype("<f4").tofile(tmp_path / real)
    recording = read_matlab(save({"EEG": data_set(data=stored)}, "a.set"), None)
    assert_array_equal(recording.read(1, 0.5, 0.6), signals()[1, 50:60])
    (tmp_path / real).write_bytes(b"")
    with pytest.raises(SeizureViewError, match="changed while it was open"):
        recording.read(1, 0.5, 0.6)


def test_dat_holds_one_channel_after_another(save, tmp_path):
    signals().astype("<f4").tofile(tmp_path / "a.dat")
    recording = read_matlab(save(data_set(data="a.dat"), "a.set"), None)
    assert_array_equal(stored_samples(recording), signals())


def test_missing_or_foreign_fdt(save, tmp_path):
    path = save(data_set(data="old.fdt"), "a.set")
    with pytest.raises(SeizureViewError, match=r"old\.fdt or a\.fdt"):
        read_matlab(path, None)
    np.zeros(800, "<f4").tofile(tmp_path / "a.fdt")
    with pytest.raises(SeizureViewError, match="3,200 bytes"):
        read_matlab(path, None)
    np.zeros(800, "<f4").tofile(tmp_path / "old.fdt")
    np.zeros(600, "<f4").tofile(tmp_path / "a.fdt")
    assert "come from a.fdt" in read_matlab(path, None).notices[0]


@pytest.mark.parametrize("inline", [True, False])
def test_epochs_are_segments(save, tmp_path, inline):
    signals().T.astype("<f4").tofile(tmp_path / "a.fdt")
    data = signals().reshape(3, 50, 4, order="F") if inline else "a.fdt"
    events = (event("go", 11.0), event("go", 161.0))
    path = save(data_set(data=data, pnts=50.0, trials=4.0, event=events), "a.set")
    recording = read_matlab(path, None)
    assert recording.segments == [(0, 0.5), (0.5, 1), (1, 1.5), (1.5, 2)]
    assert_array_equal(recording.source.read([2, 0], 40, 170, np.float32), signals()[::-2, 40:170])
    assert [mark.onset for mark in recording.annotations] == [0.1, 1.6]
    assert "4 epochs" in recording.notices[0]


def test_events_count_from_one_and_boundaries_split(save):
    events = (
        event("boundary", 0.5, np.nan),
        event("seizure", 51.0, 25.0),
        event("boundary", 100.5, 1200.0),
        event(7.0, 151.0, np.zeros(0)),
        event("lost", np.zeros(0)),
        event("late", 901.0),
    )
    recording = read_matlab(save({"EEG": data_set(event=events)}), None)
    assert recording.segments == [(0, 1), (1, 2)]
    assert [(mark.onset, mark.duration, mark.label) for mark in recording.annotations] == [
        (0, 0, "boundary"),
        (0.5, 0.25, "seizure"),
        (1, 0, "boundary"),
        (1.5, 0, "7"),
        (9, 0, "late"),
    ]
    assert recording.annotations[2].note == "12 s were cut out here"
    assert len(recording.notices) == 3


def test_one_channel_and_one_event(save):
    one = data_set(data=signals(1), nbchan=1.0, chanlocs={"labels": "T3"}, event=event("sz", 101.0))
    recording = read_matlab(save({"EEG": one}), None)
    assert (labels_of(recording), recording.annotations[0].onset) == (["T3"], 1)


def test_further_data_sets_are_mentioned(save):
    recording = read_matlab(save({"ALLEEG": (data_set(), data_set(srate=5.0))}), None)
    assert recording.notices == ["Of its 2 data sets the first is shown: ALLEEG."]
