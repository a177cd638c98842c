"""What on the page the user is pointing at, by mouse or by keyboard."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import QObject, Signal

from seizureview.signals.traces import Trace


@dataclass(frozen=True)
class Selection:
    start: float
    stop: float
    trace: Trace | None = None
    """The one on which the drag began."""


@dataclass(frozen=True)
class Placement:
    """A mark that waits for the user to say where it goes."""

    prompt: str
    place: Callable[[float], None]


class Pointing(QObject):
    hovered = Signal()
    changed = Signal()
    """Something that is drawn has changed."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.mouse_time: float | None = None
        self.mouse_trace: Trace | None = None
        self.cursor: float | None = None
        """The keyboard's own pointer. Moving the mouse over the page puts it away."""
        self.selection: Selection | None = None
        self.dragging = False
        self.placement: Placement | None = None

    @property
    def time(self) -> float | None:
        return self.mouse_time if self.cursor is None else self.cursor

    def hover(self, time: float | None, trace: Trace | None) -> None:
        self.mouse_time, self.mouse_trace = time, trace
        self.hovered.emit()

    def set_cursor(self, time: float | None) -> None:
        if time != self.cursor:
            self.cursor = time
            self.changed.emit()
            self.hovered.emit()

    def select(self, selection: Selection | None, *, dragging: bool = False) -> None:
        self.selection, self.dragging = selection, dragging
        self.changed.emit()

    def await_place(self, placement: Placement) -> None:
        self.placement = placement
        self.changed.emit()

    def place_at(self, time: float) -> None:
        placement, self.placement = self.placement, None
        self.changed.emit()
        if placement:
            placement.place(time)

    def clear(self) -> None:
        self.cursor = self.selection = self.placement = None
        self.changed.emit()
