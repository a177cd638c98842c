"""How long the window takes from an input to its pixels, on synthetic noise.

xvfb-run -s "-screen 0 1920x1080x24" python benchmarks/window.py
"""

import os
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from noise_files import noise_file
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from seizureview import Annotation
from seizureview.gui import app
from seizureview.gui.launch import Target
from seizureview.gui.window import MainWindow


def wait_until(done: Callable[[], object]) -> None:
    QApplication.processEvents()
    while not done():
        time.sleep(0.0002)
        QApplication.processEvents()


def rest(seconds: float) -> None:
    until = time.perf_counter() + seconds
    wait_until(lambda: time.perf_counter() > until)


def milliseconds(window: MainWindow, act: Callable[[int], object], times: int = 40) -> list[float]:
    view, taken = window.workspace.area.traces, []
    for turn in range(times):
        rest(0.08)
        began = time.perf_counter()
        act(turn)
        wait_until(lambda: view.page and view.page.request == view.request())
        taken.append(1000 * (time.perf_counter() - began))
    return taken


def synthetic_marks(count: int, duration: float) -> list[Annotation]:
    kinds = (("spike", 0.0, ("F7",)), ("artefact", 0.4, ()), ("synthetic text", 0.0, ()))
    return [
        Annotation(duration * n / count, kinds[n % 3][1], kinds[n % 3][0], kinds[n % 3][2])
        for n in range(count)
    ]


def linked(path: Path) -> Path:
    """The file under another name, so that marks saved beside it go with the scratch folder."""
    link = Path(os.environ["SEIZUREVIEW_HOME"], path.name)
    link.hardlink_to(path)
    return link


def main() -> None:
    application = QApplication([])
    app.prepare(application)
    window = MainWindow()
    window.setGeometry(window.screen().geometry())
    window.show()
    window.activateWindow()
    window.open(Target(linked(noise_file())))
    wait_until(lambda: window.workspace and window.isActiveWindow())
    space = window.workspace
    turns = milliseconds(window, lambda _: QTest.keyClick(space, Qt.Key.Key_PageDown))
    crowd = synthetic_marks(50_000, space.session.recording.duration)
    space.session.marks.take_in(crowd)
    crowded = milliseconds(window, lambda _: QTest.keyClick(space, Qt.Key.Key_PageDown))
    jumps = milliseconds(window, lambda n: space.session.viewport.show(n * 977 % 3500))
    edits = milliseconds(window, lambda n: space.session.marks.put("", Annotation(n)), 5)
    space.session.marks.take_in([], [mark.id for mark in space.session.marks.index.annotations])
    plain_jumps = milliseconds(window, lambda n: space.session.viewport.show(n * 977 % 3500))
    QTest.keyClick(space, Qt.Key.Key_W)
    QTest.keyClick(space, Qt.Key.Key_R, Qt.KeyboardModifier.ControlModifier)
    wait_until(lambda: space.session.tuning.sweep)
    slider = space.tune.onset.offset.slider
    moves = milliseconds(window, lambda turn: slider.setValue(160 + 20 * turn))
    for name, taken in (
        ("Page turn", turns),
        ("Slider move", moves),
        ("crowded", crowded),
        ("jumps", jumps),
        ("plain jumps", plain_jumps),
        ("edits", edits),
    ):
        print(f"{name}: median {statistics.median(taken):.1f} ms, worst {max(taken):.1f} ms")
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["SEIZUREVIEW_HOME"] = home
        main()
