"""A detector run on one file, with its events written out."""

from pathlib import Path

from seizureview.annotations import SEIZURE
from seizureview.detection.detector import Detector, run, suggestions
from seizureview.formats.export.szcore import write_szcore
from seizureview.formats.export.table import write_table
from seizureview.formats.readers import read_recording
from seizureview.progress import Progress, unwatched


def output_name(recording: Path, detector: Detector) -> str:
    """Warnings of a coming seizure are no seizures, so SzCORE's form cannot hold them."""
    return recording.stem + ("_events.tsv" if detector.label == SEIZURE else "_warnings.csv")


def detect_file(
    path: Path,
    detector: Detector,
    out: Path,
    threshold: float,
    rate: float | None = None,
    progress: Progress = unwatched,
) -> tuple[int, list[str]]:
    """Returns the number of events, and notices. The recording's labels are never attached."""
    recording = read_recording(path, rate)
    scan = detector.scan(recording)
    marks = suggestions(detector, detector.events(run(scan, progress), threshold), threshold)
    if detector.label == SEIZURE:
        write_szcore(out, recording, marks, suggested=True)
    else:
        write_table(out, recording, marks)
    return len(marks), list(scan.notices)
