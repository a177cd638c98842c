"""Exports annotations in the format that the file's name asks for."""

from collections.abc import Callable, Iterable
from pathlib import Path

from seizureview.annotations import Annotation
from seizureview.errors import SeizureViewError
from seizureview.formats.export.guard import refuse_to_overwrite
from seizureview.formats.export.szcore import write_szcore
from seizureview.formats.export.table import write_table
from seizureview.recording import Recording

_WRITERS: dict[str, Callable[[Path, Recording, Iterable[Annotation]], int]] = {
    ".tsv": write_szcore,
    ".csv": write_table,
}


def export_annotations(path: Path, recording: Recording, annotations: Iterable[Annotation]) -> int:
    """Returns how many were written: `.tsv` takes only accepted seizures, `.csv` every mark."""
    refuse_to_overwrite(path, [recording.path])
    writer = _WRITERS.get(path.suffix.lower())
    if writer is None:
        raise SeizureViewError(
            f"Cannot tell the format from the name {path.name}. "
            "End it in .tsv for SzCORE, or in .csv for a spreadsheet."
        )
    return writer(path, recording, annotations)
