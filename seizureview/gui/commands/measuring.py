"""Selecting a stretch without the mouse, and its spectrum."""

from PySide6.QtWidgets import QWidget

from seizureview.gui.actions import Handlers
from seizureview.gui.state.pointing import Placement, Selection
from seizureview.gui.state.session import Session
from seizureview.signals.measuring import Measures, measure
from seizureview.signals.traces import Trace
from seizureview.timetext import duration_text, elapsed_text

_OTHER_END = "Move to the other end with Shift+arrows, then press Enter."


def measuring_commands(parent: QWidget, session: Session) -> Handlers:
    pointing, viewport = session.pointing, session.viewport

    def likely_trace() -> Trace:
        tuned = session.subject.channel
        return pointing.mouse_trace or (
            tuned if isinstance(tuned, Trace) else session.display.visible[0]
        )

    def select() -> None:
        time = pointing.time
        if time is None or not viewport.shows(time):
            time = viewport.middle
        if pointing.placement and pointing.placement.prompt == _OTHER_END:
            pointing.place_at(time)
            return
        anchor, trace = time, likely_trace()

        def finish(end: float) -> None:
            pointing.select(
                Selection(min(anchor, end), max(anchor, end), trace) if end != anchor else None
            )

        pointing.set_cursor(anchor)
        pointing.await_place(Placement(_OTHER_END, finish))

    def spectrum() -> None:
        selection = pointing.selection or Selection(
            viewport.start, min(viewport.stop, viewport.duration)
        )
        trace, filters = selection.trace or likely_trace(), session.display.filters
        span = selection.start, selection.stop

        def show(measures: Measures) -> None:
            from seizureview.gui.dialogs.spectrum import show_spectrum

            if measures.spectrum is None:
                session.news.emit("Too few samples for a spectrum. Drag over a longer stretch.")
                return
            where = f"{duration_text(span[1] - span[0])} from {elapsed_text(span[0], 1)}"
            title = f"{trace.label}, {where}, through the page's filters"
            show_spectrum(parent, title, measures.spectrum, trace.derivation.unit)

        session.jobs.start(
            "spectrum",
            lambda progress: measure(session.recording, trace, filters, span, progress),
            show,
            title="Computing the spectrum",
        )

    return {"select": select, "spectrum": spectrum}
