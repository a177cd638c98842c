"""Every mark, with all that is known of it, as a CSV table."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from pathlib import Path

from seizureview.annotations import Annotation
from seizureview.formats.export.guard import refuse_to_overwrite
from seizureview.formats.spreadsheet import write_csv
from seizureview.recording import Recording

COLUMNS = (
    "recording",
    "onset_s",
    "duration_s",
    "end_s",
    "onset_date",
    "onset_clock",
    "end_clock",
    "label",
    "channels",
    "note",
    "author",
    "status",
    "confidence",
    "method",
)


def write_table(path: Path, recording: Recording, annotations: Iterable[Annotation]) -> int:
    """Writes the marks in time order, and returns how many."""
    refuse_to_overwrite(path, [recording.path])
    rows = [table_row(recording, mark) for mark in sorted(annotations, key=lambda a: a.onset)]
    write_csv(path, COLUMNS, rows)
    return len(rows)


def table_row(recording: Recording, mark: Annotation) -> tuple[object, ...]:
    return (
        recording.path.name,
        *(round(seconds, 9) for seconds in (mark.onset, mark.duration, mark.end)),
        *_date_and_clock(recording.start, mark.onset),
        _date_and_clock(recording.start, mark.end)[1],
        mark.label,
        ",".join(mark.channels),
        mark.note,
        mark.author,
        mark.status.value,
        mark.confidence,
        mark.method,
    )


def _date_and_clock(start: datetime | None, seconds: float) -> tuple[str, str]:
    if start is None:
        return "", ""
    try:
        # Rounded once for both, so that they turn at midnight together.
        moment = start + timedelta(seconds=seconds, microseconds=500)
    except OverflowError:
        return "", ""
    return moment.date().isoformat(), moment.time().isoformat("milliseconds")
