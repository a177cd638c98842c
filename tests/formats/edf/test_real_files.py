from datetime import datetime

import edfio
import mne
import numpy as np
import pyedflib
import pytest

from seizureview import SeizureViewError, open_recording

MICROVOLTS = {"V": 1e6, "mV": 1e3}
STRICT = [
    "PN00-1.edf",
    "duplicate_channel_labels.edf",
    "edf+1.edf",
    "edf+3.edf",
    "edfAnnonC.edf",
    "short_psg.edf",
    "subsecond_starttime.edf",
    "test_generator_datarec_generator_2.bdf",
    "test_uneven_samp.edf",
    "test_utf8_annotations.edf",
]


@pytest.fixture
def folder(real_data):
    return real_data / "formats" / "edf"


def test_every_oddity(real_data):
    paths = sorted((real_data / "formats" / "edf-oddities").glob("*.edf"))
    assert len(paths) > 20
    for path in paths:
        recording, name = open_recording(path), path.stem
        stop = 9 if name == "truncated_last_record" else 10
        segments = [(0, 5), (105, 110)] if "gap" in name else [(0, stop)]
        marks = [] if name.endswith("plain") else [(105 if "gap" in name else 5, 2)]
        assert recording.segments == segments, name
        assert [(a.onset, a.duration) for a in recording.annotations] == marks, name
        assert recording.start == (None if name == "date_zeros" else datetime(2020, 3, 2, 10)), name
        good = 1 if name.startswith(("dummy", "phys")) else 2
        assert [c.unit for c in recording.channels] == ["µV"] * good + [""] * (2 - good), name
        assert recording.channels[1].spacer == name.startswith("dummy"), name
        for index in range(good):
            assert np.nanmax(recording.read(index, 0, 200)) == pytest.approx(47.5), name
        if name.startswith(("records", "trailing", "truncated", "phys")):
            assert recording.notices, name


@pytest.mark.parametrize("name", STRICT)
def test_samples_agree_with_pyedflib(folder, name):
    recording = open_recording(folder / name)
    with pyedflib.EdfReader(str(folder / name)) as reader:
        assert [c.rate for c in recording.channels] == pytest.approx(reader.getSampleFrequencies())
        for index in range(reader.signals_in_file):
            factor = MICROVOLTS.get(reader.getPhysicalDimension(index), 1)
            found = recording.read(index, 0, recording.duration)
            np.testing.assert_allclose(found, reader.readSignal(index) * factor, atol=1e-6)


@pytest.mark.parametrize("name", [*STRICT[2:5], STRICT[6], STRICT[-1], "SC4001EC-Hypnogram.edf"])
def test_annotations_agree_with_edfio(folder, name):
    expected = edfio.read_edf(folder / name).annotations
    found = open_recording(folder / name).annotations
    assert found
    assert sorted((round(a.onset, 7), a.duration, a.label) for a in found) == sorted(
        (round(a.onset, 7), a.duration or 0, a.text.strip()) for a in expected
    )


@pytest.mark.parametrize("name", ["MB0400FU.EDF", "bdf_test.edf", "edfPlusD.edf", "test.bdf"])
def test_stored_samples_agree_with_mne(folder, name):
    expected = mne.io.read_raw(folder / name, verbose="error").get_data()[:8] * 1e6
    stretches = open_recording(folder / name).stretches(range(8), 0, 1e9)
    np.testing.assert_allclose(np.hstack([s.samples for s in stretches]), expected, atol=1e-6)


def test_gaps(folder):
    recording = open_recording(folder / "edfPlusD.edf")
    assert recording.duration == 20
    assert recording.gaps_within(0, 20) == [(1, 2), (3, 4), (10, 12), (13, 15), (16, 19)]


def test_nihon_kohden_annotations(folder):
    assert [a.onset for a in open_recording(folder / "MB0400FU.EDF").annotations] == [0, 1.14]


def test_start_fractions(folder):
    names = ["subsecond_starttime.edf", "edfAnnonC.edf", "edf+3.edf"]
    fractions = [open_recording(folder / name).start.microsecond for name in names]
    assert fractions == [394531, 700000, 806000]


def test_a_shifted_header_is_refused(folder):
    with pytest.raises(SeizureViewError, match="damaged"):
        open_recording(folder / "sub-01_task-pullstand_eeg.edf")


def test_a_seizure_beside_chb_mit(real_data):
    recording = open_recording(real_data / "onsets" / "chb01_03_from2995s.edf")
    assert len({channel.label for channel in recording.channels}) == 23
    assert [(a.onset, a.duration, a.label) for a in recording.annotations] == [(1, 40, "sz")]
