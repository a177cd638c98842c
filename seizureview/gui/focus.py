"""Lets a focused list or slider have the arrow keys, which otherwise move the page."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QSlider,
    QTabBar,
    QWidget,
)

_UP_DOWN = {Qt.Key.Key_Up, Qt.Key.Key_Down}
_ARROWS = _UP_DOWN | {Qt.Key.Key_Left, Qt.Key.Key_Right}


class ArrowKeys(QObject):
    """Watches only the focused widget: a filter on the application would see every event."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        application = QApplication.instance()
        if isinstance(application, QApplication):
            application.focusChanged.connect(self._follow)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        asks = event.type() == QEvent.Type.ShortcutOverride
        if asks and isinstance(event, QKeyEvent) and event.key() in _keys_of(watched):
            event.accept()
            return True
        return False

    def _follow(self, old: QWidget | None, new: QWidget | None) -> None:
        if old is not None:
            old.removeEventFilter(self)
        if new is not None and _keys_of(new):
            new.installEventFilter(self)


def _keys_of(widget: QObject) -> set[Qt.Key]:
    if isinstance(widget, QSlider | QTabBar) or widget.property("keepsArrows"):
        return _ARROWS
    return (
        _UP_DOWN if isinstance(widget, QAbstractItemView | QAbstractSpinBox | QComboBox) else set()
    )
