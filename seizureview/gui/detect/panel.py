"""The Detect panel: choose a detector, run it, and set its threshold."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSlider, QWidget

from seizureview.detection.choosing import load_detector, models_folder, stored_models
from seizureview.formats.text import counted
from seizureview.gui.actions import Actions
from seizureview.gui.preferences import Preferences
from seizureview.gui.state.session import Session
from seizureview.gui.widgets.controls import (
    Choice,
    button,
    column,
    holding,
    row,
    show_value,
    tipped,
)
from seizureview.gui.widgets.files import ask_file
from seizureview.gui.widgets.text import Readout, plain_label

_OTHER = "Open a model file…"


class DetectPanel(QWidget):
    def __init__(self, session: Session, actions: Actions, preferences: Preferences) -> None:
        super().__init__()
        self._session, self._detection, self._preferences = session, session.detection, preferences
        self._model = ""
        self.models = Choice({}, self._choose, "The detector to run").shrinkable()
        self.run_button = button(
            "Detect", self._start_or_stop, "Look for seizures, from this page on"
        )
        self.about = plain_label(muted=True)
        self.warning = plain_label()
        self.slider = tipped(
            QSlider(Qt.Orientation.Horizontal),
            "Lower finds more seizures, and raises more false alarms",
        )
        self.slider.setRange(1, 99)
        self.slider.setAccessibleName("Threshold")
        self.slider.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.slider.valueChanged.connect(lambda value: self._detection.set_threshold(value / 100))
        self.slider.sliderReleased.connect(self._detection.record)
        self.threshold, self.found = plain_label(wrap=False), Readout(bold=True)
        slider = row(
            plain_label("Threshold", wrap=False), self.slider, self.threshold, grow=self.slider
        )
        self._results = holding(column(slider, self.found))
        lab = button("Model Lab…", actions["lab"].trigger, "Train a model on labelled recordings")
        top = row(self.models, self.run_button, grow=self.models)
        self.setLayout(column(top, self.about, self.warning, self._results, None, lab, margin=8))
        self._detection.changed.connect(self._show)
        self._list_models()
        self._show()

    def use(self, model: str) -> None:
        """Runs this detector from now on."""
        self._preferences.set("detector", model)
        self._list_models()
        self.start()

    def start(self) -> None:
        if self._model:
            model = self._model
            self._detection.start(lambda: load_detector(model))
        else:
            self._choose(_OTHER)

    def _start_or_stop(self) -> None:
        if self._detection.running:
            self._detection.stop()
        else:
            self.start()

    def _list_models(self) -> None:
        chosen = self._preferences.get("detector", "")
        paths = dict.fromkeys(
            [*stored_models(), *([Path(chosen)] if Path(chosen).is_file() else [])]
        )
        names = [path.stem for path in paths]
        options = {p.stem if names.count(p.stem) == 1 else str(p): str(p) for p in paths}
        self._model = chosen if chosen in options.values() else next(iter(options.values()), "")
        self.models.offer(options | {_OTHER: _OTHER})
        self.models.show_choice(self._model, "No model yet")

    def _choose(self, model: str) -> None:
        if model == _OTHER:
            folder = models_folder() if stored_models() else Path.home()
            path = ask_file(self, "Open a model", folder, "Models (*.onnx);;All files (*)")
            model = str(path or "")
        if model:
            self.use(model)
        else:
            self._list_models()

    def _show(self) -> None:
        detection = self._detection
        self.run_button.setText("Stop" if detection.running else "Detect")
        idle = "Train a model in the Model Lab, or open a model file."
        self.about.setText(detection.detector.description if detection.detector else idle)
        self.warning.setText(str(detection.problem or " ".join(detection.notices)))
        self.warning.setVisible(bool(self.warning.text()))
        self._results.setVisible(detection.scores is not None)
        show_value(self.slider, round(100 * detection.threshold))
        self.threshold.setText(f"{detection.threshold:.2f}")
        extent = (
            ""
            if detection.complete
            else " so far"
            if detection.running
            else " in the part searched"
        )
        self.found.setText(f"{counted(len(detection.events), 'event')}{extent}")
