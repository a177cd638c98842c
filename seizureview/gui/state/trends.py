"""The open recording's trends, computed in the background with whatever time the reader leaves."""

import os
import sys
import threading
import time
from contextlib import suppress

from PySide6.QtCore import QObject, QTimer, Signal

from seizureview.errors import SeizureViewError
from seizureview.gui.jobs import Jobs
from seizureview.gui.overview.loading import cached_trends
from seizureview.progress import Progress
from seizureview.recording import Recording
from seizureview.signals.trends import Trends, blank_trends

_SLOT = "trends"
_SHOW_EVERY_MS = 700
_REST = 0.04
"""Seconds of standing still after a page turn: enough for this page and the next."""
_NICENESS = 10


class BackgroundTrends(QObject):
    changed = Signal()
    """More of them is known."""

    def __init__(self, recording: Recording, jobs: Jobs, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._recording, self._jobs = recording, jobs
        self.trends = blank_trends(recording)
        self.complete = False
        self.problem = ""
        self._rest_until = 0.0
        self._showing = QTimer(self, interval=_SHOW_EVERY_MS)
        self._showing.timeout.connect(self._show_more)

    def start(self) -> None:
        """Does nothing once they are complete or under way."""
        if self.complete or self._showing.isActive():
            return
        recording, trends = self._recording, self.trends

        def work(progress: Progress) -> Trends:
            def give_way(share: float) -> None:
                progress(share)
                while (rest := self._rest_until - time.monotonic()) > 0:
                    time.sleep(rest)
                    progress(share)

            _lower_priority()
            return cached_trends(recording, give_way, trends)

        self.problem = ""
        self._showing.start()
        self._jobs.start(_SLOT, work, self._finish, failed=self._fail)

    def stop(self) -> None:
        if self._showing.isActive():
            self._showing.stop()
            self._jobs.cancel(_SLOT)
            self.trends = blank_trends(self._recording)  # the job may still write to its own

    def rest(self) -> None:
        """Leaves the processor and the GIL to the page for a moment."""
        self._rest_until = time.monotonic() + _REST

    def _show_more(self) -> None:
        if time.monotonic() > self._rest_until:
            self.changed.emit()

    def _finish(self, trends: Trends) -> None:
        self.complete = True
        self._showing.stop()
        self.changed.emit()

    def _fail(self, error: SeizureViewError) -> None:
        self.problem = str(error)
        self._showing.stop()
        self.changed.emit()


def _lower_priority() -> None:
    """Of this thread alone."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), _NICENESS)
