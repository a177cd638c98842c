"""The toolbar: the settings of a clinical station, and the main actions."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QToolBar

from seizureview.errors import SeizureViewError
from seizureview.gui.actions import Actions
from seizureview.gui.state.session import Session
from seizureview.gui.state.viewport import PAGE_LENGTHS
from seizureview.gui.traces.scale_bar import amplitude_text
from seizureview.gui.widgets.controls import Choice
from seizureview.timetext import duration_text

_SENSITIVITIES = (1, 2, 3, 5, 7, 10, 15, 20, 30, 50, 70, 100, 200, 500)
_FILTERS = {
    "low_cut": (
        "LF",
        (0.1, 0.3, 0.5, 1, 1.6, 2, 3, 5, 10, 53, 80),
        "Low cut: removes drift and sweat",
    ),
    "high_cut": ("HF", (15, 30, 35, 50, 70, 100, 150, 250, 500), "High cut: removes muscle"),
    "notch": ("Notch", (50, 60), "Removes mains hum"),
}


class Toolbar(QToolBar):
    def __init__(self, session: Session, actions: Actions) -> None:
        super().__init__(movable=False)
        self._session = session
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.sensitivity = Choice(
            {},
            session.display.set_sensitivity,
            "Sensitivity: a smaller number draws larger traces (↑ ↓)",
        ).shrinkable(9)
        self.page = Choice({}, session.viewport.set_seconds, "Length of a page (+ −)").shrinkable(8)
        self.filters = {name: self._filter_choice(name) for name in _FILTERS}
        self.addAction(actions["open"])
        self.addSeparator()
        for choice in (self.sensitivity, self.page, *self.filters.values()):
            choice.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            self.addWidget(choice)
        self.addSeparator()
        self.addActions(
            [actions[name] for name in ("triangles", "mark_onset", "mark_end", "export")]
        )
        session.display.changed.connect(self._show_display)
        session.viewport.changed.connect(self._show_page)
        self._shown_seconds = 0.0
        self._show_display()
        self._show_page()

    def _filter_choice(self, name: str) -> Choice:
        title, values, tip = _FILTERS[name]
        options = {f"{title} off": None} | {f"{title} {hertz:g} Hz": hertz for hertz in values}
        return Choice(options, lambda hertz: self._set_filter(name, hertz), tip)

    def _set_filter(self, name: str, hertz: float | None) -> None:
        display = self._session.display
        try:
            display.set_filters(replace(display.filters, **{name: hertz}))
        except SeizureViewError as error:
            self._session.problem.emit(str(error))
            self._show_display()

    def _show_display(self) -> None:
        display = self._session.display
        values = sorted({*_SENSITIVITIES, display.sensitivity})
        options = {f"{amplitude_text(value, display.eeg_unit)}/mm": value for value in values}
        self.sensitivity.offer({"Automatic": None} | options)
        self.sensitivity.show_choice(display.sensitivity)
        for name, choice in self.filters.items():
            hertz = getattr(display.filters, name)
            choice.show_choice(hertz, f"{_FILTERS[name][0]} {hertz or 0:g} Hz")

    def _show_page(self) -> None:
        viewport = self._session.viewport
        if viewport.seconds == self._shown_seconds:
            return
        self._shown_seconds = viewport.seconds
        lengths = sorted({viewport.seconds, *PAGE_LENGTHS})
        options = {duration_text(s): s for s in lengths if s < viewport.longest_page or s <= 10}
        self.page.offer(options | {"Everything": viewport.longest_page})
        self.page.show_choice(viewport.seconds)
