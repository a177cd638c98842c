"""Writing results to files that the user names."""

from collections.abc import Callable, Mapping
from pathlib import Path

from PySide6.QtWidgets import QWidget

from seizureview.formats.export.annotations import export_annotations
from seizureview.formats.export.guard import refuse_to_overwrite
from seizureview.gui.actions import Handlers
from seizureview.gui.state.session import Session
from seizureview.gui.widgets.files import ask_destination
from seizureview.progress import Progress

_CSV = {".csv": "Spreadsheet"}


def export_as(
    parent: QWidget,
    session: Session,
    what: str,
    ending: str,
    write: Callable[[Path, Progress], object],
    kinds: Mapping[str, str] = _CSV,
) -> None:
    """Asks where, suggesting the recording's name with `ending`, and writes in the background."""
    source = session.recording.path
    path = ask_destination(parent, f"Export {what}", source.with_name(source.stem + ending), kinds)
    if path is None:
        return

    def work(progress: Progress) -> None:
        refuse_to_overwrite(path, [source])
        write(path, progress)

    session.jobs.start(
        f"export {path}",
        work,
        lambda _: session.news.emit(f"Exported {what} to {path}"),
        title="Exporting",
    )


def export_commands(parent: QWidget, session: Session) -> Handlers:
    def export() -> None:
        marks = session.marks.index.annotations
        export_as(
            parent,
            session,
            "annotations",
            "_onsets",
            lambda path, _: export_annotations(path, session.recording, marks),
            {".tsv": "Seizures, SzCORE", ".csv": "All marks, spreadsheet"},
        )

    return {"export": export}
