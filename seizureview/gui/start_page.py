"""What the window shows while no recording is open."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from seizureview.gui import theme
from seizureview.gui.actions import Actions
from seizureview.gui.widgets.controls import button, column, holding, row
from seizureview.gui.widgets.text import plain_label
from seizureview.version import DISCLAIMER


class StartPage(QWidget):
    def __init__(self, actions: Actions) -> None:
        super().__init__()
        title = plain_label("SeizureView")
        title.setFont(theme.font(30, bold=True))
        self.open_button = button("Open a recording…", actions["open"].trigger)
        self.demo_button = button("Try the synthetic demo", actions["demo"].trigger)
        for each in (self.open_button, self.demo_button):
            each.setMinimumHeight(40)
        card = holding(
            column(
                title,
                plain_label("Read an EEG, find its seizures and export their onsets."),
                row(self.open_button, self.demo_button),
                plain_label(DISCLAIMER, muted=True),
                spacing=14,
            )
        )
        card.setFixedWidth(560)
        layout = column(None, card, None)
        layout.setAlignment(card, Qt.AlignmentFlag.AlignHCenter)
        self.setLayout(layout)
        self.setFocusProxy(self.open_button)
