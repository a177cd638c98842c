"""Starts the application."""

import gc
import signal
import sys

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QApplication

from seizureview.gui.icons import application_icon
from seizureview.gui.launch import Target
from seizureview.gui.window import MainWindow

_SWITCH_SECONDS = 0.0005
"""How long a job can keep the window waiting for the GIL; Python's own 5 ms would show."""


def run(target: Target | None, *, demo: bool = False) -> int:
    application = QApplication(sys.argv[:1])
    prepare(application)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    window = MainWindow()
    window.faults.install()
    if demo:
        window.opener.open_demo()
    elif target:
        window.open(target)
    window.setGeometry(window.screen().availableGeometry())
    window.showMaximized()
    return application.exec()


def prepare(application: QApplication) -> None:
    application.setApplicationName("SeizureView")
    application.setStyle("Fusion")
    application.setWindowIcon(application_icon())
    sys.setswitchinterval(_SWITCH_SECONDS)
    _collect_garbage_on_this_thread(application)


def _collect_garbage_on_this_thread(owner: QObject) -> None:
    """Left alone, Python would at times destroy widgets on a job's thread, which crashes Qt."""

    def collect() -> None:
        counts, thresholds = gc.get_count(), gc.get_threshold()
        if counts[0] > thresholds[0]:
            gc.collect(2 if counts[2] > thresholds[2] else 1 if counts[1] > thresholds[1] else 0)

    gc.disable()
    gc.freeze()  # modules are never garbage, and looking them over takes several page turns
    timer = QTimer(owner, interval=500)
    timer.timeout.connect(collect)
    timer.start()
