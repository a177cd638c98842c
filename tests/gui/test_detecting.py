import threading

import numpy as np
import pytest

from seizureview import open_recording
from seizureview.annotations import Status
from seizureview.gui import theme
from seizureview.gui.detect.probability import STRONG
from tests.detection.scripted import Scripted
from tests.edf_files import write_edf
from tests.gui.driver import pixels


@pytest.fixture
def path(user, tmp_path):
    user.open(write_edf(tmp_path / "long.edf", records=300))
    user.keys("Ctrl+3")
    return tmp_path / "long.edf"


def detect(user, detector):
    user.session.detection.start(lambda: detector)
    user.settle()


def states(marks):
    return [(mark.onset, mark.status) for mark in marks]


def purple(widget):
    colour = theme.faded(theme.LIGHT.suggestion, theme.LIGHT.paper, STRONG)
    return (pixels(widget) == colour.getRgb()[:3]).all(axis=2)


def test_probability_shows_under_the_traces_and_in_the_overview(user, path):
    detect(user, Scripted((3, 7, 0.9)))
    columns = np.flatnonzero(purple(user.space.area.probability).any(axis=0)) - user.traces.x()
    assert (columns[0], columns[-1]) == pytest.approx((user.at(3).x(), user.at(7).x()), abs=2)
    assert purple(user.space.area.overview).sum() > 50


def test_the_slider_changes_suggestions_without_recomputing_and_is_one_undo(user, path):
    detector = Scripted((30, 40, 0.9), (100, 110, 0.6), (200, 210, 0.3))
    detect(user, detector)
    pieces, counts = len(detector.filled), []
    slider = user.space.detect.slider
    user.drag_slider(slider, [0.75, 0.97, 0.2], lambda: counts.append(len(user.marks)))
    assert counts == [1, 0, 3] and len(detector.filled) == pieces
    assert user.session.saving.flush()
    assert states(open_recording(path).annotations) == [
        (t, Status.SUGGESTED) for t in (30, 100, 200)
    ]
    user.keys("Ctrl+Z")
    assert [mark.onset for mark in user.marks] == [30, 100]
    user.keys("Ctrl+Z")
    assert not user.marks


def test_running_again_never_touches_a_decision_even_after_reopening(user, path):
    detect(user, Scripted((30, 40, 0.9), (100, 110, 0.9), (200, 210, 0.9)))
    user.keys("Esc", "]", "A")
    user.session.marks.select(user.marks[1])
    user.keys("R")
    decided = user.marks[:2]
    user.open(path)
    detect(user, Scripted((28, 45, 0.8), (95, 105, 0.8), (250, 260, 0.8)))
    assert user.marks[:2] == decided
    assert states(user.marks) == [
        (30, Status.ACCEPTED),
        (100, Status.REJECTED),
        (250, Status.SUGGESTED),
    ]


def test_it_starts_at_the_page_fills_in_and_keeps_its_work_when_stopped(user, path, qtbot):
    detector = Scripted((205, 215, 0.9), (20, 30, 0.9))
    detector.gate = threading.Semaphore(1)
    user.session.viewport.show(200)
    user.session.detection.start(lambda: detector)
    qtbot.waitUntil(lambda: bool(user.marks))
    assert detector.filled == [200] and user.session.detection.running
    user.session.marks.select(user.marks[0])
    user.window.commands["accept"].trigger()
    user.click(user.space.detect.run_button)
    assert not user.session.detection.running and user.session.saving.flush()
    assert (
        states(open_recording(path).annotations) == states(user.marks) == [(205, Status.ACCEPTED)]
    )


def test_closing_the_file_stops_the_detector(user, path, qtbot):
    detector = Scripted()
    detector.gate = threading.Semaphore(1)
    user.session.detection.start(lambda: detector)
    qtbot.waitUntil(lambda: bool(detector.filled))
    user.window.close_recording()
    assert not any(thread.name == "job detect" for thread in threading.enumerate())


def test_a_damaged_model_gets_a_plain_message(user, path, tmp_path):
    (tmp_path / "bad.onnx").write_bytes(b"\x08\x07 not a model")
    user.space.start_detecting(str(tmp_path / "bad.onnx"))
    user.settle()
    assert "bad.onnx" in user.space.detect.warning.text()
