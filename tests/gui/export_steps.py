"""Works the Export dialog as a person would."""

import csv

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest


def rows_of(path, delimiter=","):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file, delimiter=delimiter))


def tick(button):
    QTest.mouseClick(button, Qt.MouseButton.LeftButton, pos=QPoint(8, button.height() // 2))


def export(user, kind, path, keys="Ctrl+E", adjust=lambda dialog: None):
    """Returns what the dialog said that it would write. With no `kind`, its own choice stands."""
    said = []

    def fill_in(dialog):
        if kind:
            tick(dialog.choices[kind])
        adjust(dialog)
        said.append(dialog.outcome.text())
        user.answer(path)
        QTest.mouseClick(dialog.export_button, Qt.MouseButton.LeftButton)

    user.in_next_dialog(fill_in)
    user.keys(keys)
    return said[0]
