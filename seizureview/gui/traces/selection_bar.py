"""The buttons that appear beside a stretch that was dragged over."""

from functools import partial

from PySide6.QtWidgets import QCheckBox, QFrame

from seizureview.annotations import ARTEFACT, SEIZURE, SPIKE
from seizureview.gui.commands.marking import Marking
from seizureview.gui.state.session import Session
from seizureview.gui.traces.view import TraceView
from seizureview.gui.widgets.controls import button, column, flat_button, row
from seizureview.gui.widgets.text import plain_item, plain_label
from seizureview.timetext import duration_text

_MARKS = {"Seizure": SEIZURE, "Spike": SPIKE, "Artefact": ARTEFACT, "Text…": None}
_CLEARANCE = 50


class SelectionBar(QFrame):
    def __init__(self, session: Session, view: TraceView, marking: Marking) -> None:
        super().__init__(view)
        self._session, self._view, self._marking = session, view, marking
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setAutoFillBackground(True)
        self.measures = plain_label(wrap=False, bold=True)
        self.only = QCheckBox()
        self.only.setToolTip("Tie the mark to this channel")
        self.buttons = {
            text: button(text, partial(self._mark, label), "Mark this stretch")
            for text, label in _MARKS.items()
        }
        close = flat_button("✕", lambda: session.pointing.select(None), "Drop the selection (Esc)")
        top = row(self.measures, None, close)
        self.setLayout(column(top, row(*self.buttons.values(), self.only), margin=6, spacing=2))
        self.hide()
        for signal in (session.pointing.changed, session.viewport.changed, view.resized):
            signal.connect(self._follow)

    def _mark(self, label: str | None) -> None:
        if selection := self._session.pointing.selection:
            tied = (selection.trace.label,) if selection.trace and self.only.isChecked() else ()
            self._marking.add(label, selection.start, selection.stop, tied)
            self._view.setFocus()

    def _follow(self) -> None:
        selection, viewport = self._session.pointing.selection, self._session.viewport
        if selection is None or selection.start > viewport.stop or selection.stop < viewport.start:
            self.hide()
            return
        self.measures.setText(duration_text(selection.stop - selection.start))
        self.only.setText(plain_item(f"{selection.trace.label} only") if selection.trace else "")
        self.adjustSize()
        rows, view = self._view.rows(), self._view
        shown = selection.trace in rows.traces
        centre = rows.centres[rows.traces.index(selection.trace)] if shown else 0
        below = centre + _CLEARANCE
        y = below if below + self.height() < view.height() else centre - _CLEARANCE - self.height()
        x = min(view.timescale().near_x(selection.start), view.width() - self.width() - 4)
        self.move(round(max(x, 4)), round(max(y, 0)))
        self.show()
