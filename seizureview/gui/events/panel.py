"""The Events panel: every mark in a table."""

from PySide6.QtWidgets import QWidget

from seizureview.annotations import Annotation
from seizureview.gui.state.session import Session
from seizureview.gui.widgets.controls import column
from seizureview.gui.widgets.table import Column, Table
from seizureview.mark_types import type_name
from seizureview.timetext import duration_text, elapsed_text

_COLUMNS = (
    Column("Onset", lambda m: m.onset, lambda t: elapsed_text(t, 2)),
    Column("Length", lambda m: m.duration or None, duration_text),
    Column("Type", lambda m: type_name(m.label), numeric=False),
    Column("Method", lambda m: m.method, numeric=False),
)


class EventsPanel(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.table = Table(_COLUMNS, "No marks yet. Point at an onset and press M.")
        self.table.picked.connect(self._go_to)
        self.setLayout(column(self.table, margin=8))
        session.marks.changed.connect(self._show)

    def delete_selected(self) -> None:
        if mark := self._session.marks.selected:
            self._session.marks.document.remove("delete mark", [mark])

    def _show(self) -> None:
        self.table.set_rows(self._session.marks.index.annotations)

    def _go_to(self, mark: Annotation) -> None:
        self._session.marks.select(mark)
        self._session.viewport.reveal(mark.onset)
