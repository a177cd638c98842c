"""The annotations of one recording, and every edit of them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from seizureview.annotations import Annotation
from seizureview.editing.index import AnnotationIndex


@dataclass(frozen=True)
class Edit:
    """Marks as they were and as they became. One that is in both, by id, was changed."""

    name: str
    before: tuple[Annotation, ...] = ()
    after: tuple[Annotation, ...] = ()

    def reversed(self) -> "Edit":
        return Edit(self.name, self.after, self.before)


class Document:
    """Edits name their marks by id, so no mark changes for being equal, hidden or overlapped."""

    def __init__(self, on_edit: Callable[[Edit], None] = lambda edit: None) -> None:
        self._on_edit = on_edit
        self._by_id: dict[str, Annotation] = {}
        self._index: AnnotationIndex | None = None
        self._done: list[Edit] = []
        self._undone: list[Edit] = []

    @property
    def index(self) -> AnnotationIndex:
        if self._index is None:
            self._index = AnnotationIndex(self._by_id.values())
        return self._index

    def get(self, mark_id: str) -> Annotation | None:
        return self._by_id.get(mark_id)

    def take_in(self, present: Iterable[Annotation], gone: Iterable[str] = ()) -> None:
        """Adopts what was read from disk. That is no edit, and cannot be undone."""
        for mark_id in gone:
            self._by_id.pop(mark_id, None)
        self._by_id.update((mark.id, mark) for mark in present)
        self._index = None

    def put(self, name: str, marks: Iterable[Annotation]) -> None:
        """Adds the marks, each in place of the one with its id, as one step of undo."""
        changed = tuple(mark for mark in marks if self._by_id.get(mark.id) != mark)
        self._record(Edit(name, self._current(changed), changed))

    def swap(self, name: str, old: Iterable[Annotation], new: Iterable[Annotation]) -> None:
        """Removes some marks and adds others, as one step of undo."""
        before, after = {m.id: m for m in self._current(old)}, {m.id: m for m in new}
        gone = tuple(mark for mark in before.values() if after.get(mark.id) != mark)
        self._record(Edit(name, gone, tuple(m for m in after.values() if before.get(m.id) != m)))

    def remove(self, name: str, marks: Iterable[Annotation]) -> None:
        self._record(Edit(name, self._current(marks)))

    @property
    def undo_name(self) -> str | None:
        return self._done[-1].name if self._done else None

    @property
    def redo_name(self) -> str | None:
        return self._undone[-1].name if self._undone else None

    def undo(self) -> None:
        if self._done:
            self._undone.append(self._done.pop())
            self._apply(self._undone[-1].reversed())

    def redo(self) -> None:
        if self._undone:
            self._done.append(self._undone.pop())
            self._apply(self._done[-1])

    def _current(self, marks: Iterable[Annotation]) -> tuple[Annotation, ...]:
        return tuple(self._by_id[mark.id] for mark in marks if mark.id in self._by_id)

    def _record(self, edit: Edit) -> None:
        if edit.before or edit.after:
            self._done.append(edit)
            self._undone.clear()
            self._apply(edit)

    def _apply(self, edit: Edit) -> None:
        self.take_in(edit.after, (mark.id for mark in edit.before))
        self._on_edit(edit)
