"""The open recording's annotations, and which one is selected."""

import getpass
from collections.abc import Iterable

from PySide6.QtCore import QObject, Signal

from seizureview.annotations import Annotation
from seizureview.editing.document import Document, Edit
from seizureview.editing.index import AnnotationIndex


class Marks(QObject):
    changed = Signal()
    edited = Signal(object)
    """With the `Edit`, for an edit, undo or redo by the user."""
    selection_changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document = Document(self._on_edit)
        self.author = login_name()
        self.loaded = False
        self._selected_id = ""

    @property
    def index(self) -> AnnotationIndex:
        return self.document.index

    @property
    def selected(self) -> Annotation | None:
        return self.document.get(self._selected_id)

    def select(self, mark: Annotation | None) -> None:
        mark_id = mark.id if mark else ""
        if mark_id != self._selected_id:
            self._selected_id = mark_id
            self.selection_changed.emit()

    def take_in(self, present: Iterable[Annotation], gone: Iterable[str] = ()) -> None:
        """What was read from disk."""
        self.loaded = True
        self.show_unrecorded(present, gone)

    def show_unrecorded(self, present: Iterable[Annotation], gone: Iterable[str]) -> None:
        """Changes the marks on show without an edit, so with nothing to save or undo."""
        self.document.take_in(present, gone)
        self.changed.emit()

    def put(self, name: str, mark: Annotation) -> None:
        """Adds or changes one mark, and selects it."""
        self.document.put(name, [mark])
        self.select(mark)

    def _on_edit(self, edit: Edit) -> None:
        self.edited.emit(edit)
        self.changed.emit()


def login_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return ""
