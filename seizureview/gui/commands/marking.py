"""Marking from the keyboard and the toolbar."""

from collections.abc import Callable

from seizureview.annotations import Annotation
from seizureview.gui.actions import Handlers
from seizureview.gui.state.pointing import Placement
from seizureview.gui.state.session import Session

_CURSOR_STEPS = 100


class Marking:
    def __init__(self, session: Session) -> None:
        self._session, self._marks, self._pointing = session, session.marks, session.pointing

    def commands(self) -> Handlers:
        return {
            "undo": self._marks.document.undo,
            "redo": self._marks.document.redo,
            "mark_onset": self._mark_onset,
            "cursor_left": lambda: self._move_cursor(-1),
            "cursor_right": lambda: self._move_cursor(1),
        }

    def _mark_onset(self) -> None:
        def place(time: float) -> None:
            self._marks.put("mark onset", Annotation(time, author=self._marks.author))

        self._at_pointer("Click where the seizure begins", place)

    def _at_pointer(self, prompt: str, place: Callable[[float], None]) -> None:
        """At once if the mouse or the cursor is on the page; else where the user clicks next."""
        pointing = self._pointing
        time = pointing.time
        pointing.await_place(Placement(f"{prompt}, or use Shift+arrows. Esc cancels.", place))
        if time is not None and self._session.viewport.shows(time):
            pointing.place_at(time)

    def _move_cursor(self, direction: int) -> None:
        viewport, time = self._session.viewport, self._pointing.time
        if time is None or not viewport.shows(time):
            time = viewport.middle
        else:
            time += direction * viewport.seconds / _CURSOR_STEPS
        time = round(min(max(time, 0.0), viewport.duration), 6)
        if not viewport.shows(time):
            viewport.nudge(direction)
        self._pointing.set_cursor(time)
