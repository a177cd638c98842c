from seizureview import Annotation, open_recording
from seizureview.annotations import Status
from seizureview.formats.labels.free_text import seizures_in_text
from tests.edf_files import write_edf


def test_an_outright_start_or_end_counts_whatever_is_typed_after_it():
    texts = {10: "Seizure start, patient not responding", 50: "seizure stopped after 40 s"}
    (found,) = seizures_in_text(Annotation(time, 0, text) for time, text in texts.items())
    assert (found.onset, found.end, found.status) == (10, 50, Status.SUGGESTED)
    assert not seizures_in_text([Annotation(10, 0, "seizure onset zone")])


def test_a_point_under_a_heading_of_minutes_and_seconds_is_not_read_as_seconds(tmp_path):
    (tmp_path / "own.csv").write_text("onset (mm:ss),label\n0:04,seizure\n5.30,seizure\n")
    recording = open_recording(write_edf(tmp_path / "a.edf"), labels=tmp_path / "own.csv")
    assert [mark.onset for mark in recording.annotations] == [4]
    assert "5.30" in recording.notices[0]
