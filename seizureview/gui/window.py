"""The main window. It opens recordings, and holds the workspace of the one that is open."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QMainWindow, QMessageBox, QStackedWidget

from seizureview.formats.opening import open_recording
from seizureview.gui.actions import Actions
from seizureview.gui.companions import Companions
from seizureview.gui.focus import ArrowKeys
from seizureview.gui.jobs import Jobs
from seizureview.gui.launch import Target
from seizureview.gui.start_page import StartPage
from seizureview.gui.state.session import Prepared, Session
from seizureview.gui.widgets.banner import Banner
from seizureview.gui.widgets.controls import column, holding, row
from seizureview.gui.widgets.files import RECORDINGS, ask_file
from seizureview.gui.widgets.job_progress import JobProgress
from seizureview.gui.workspace import Workspace
from seizureview.progress import Progress
from seizureview.version import DISCLAIMER, VERSION


class MainWindow(QMainWindow):
    opened = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.workspace: Workspace | None = None
        self.jobs = Jobs(self)
        self.commands = Actions(self)
        self.companions = Companions(self)
        self.target = Target(Path.home())
        """How the last recording was opened."""
        self.banner = Banner()
        self.start_page = StartPage(self.commands)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.start_page)
        progress = row(None, JobProgress(self.jobs), None)
        self.setCentralWidget(
            holding(column(self.banner, progress, self._pages, grow=self._pages, spacing=0))
        )
        self.setWindowTitle("SeizureView")
        self.resize(1366, 768)
        ArrowKeys(self)
        self.jobs.failed.connect(self.banner.warn)
        self.commands.failed.connect(self.banner.warn)
        self.commands.bind(
            {
                "open": self._ask_and_open,
                "demo": self.open_demo,
                "close": self.close_recording,
                "quit": self.close,
                "study": self.companions.show_study,
                "about": self._about,
            }
        )

    def open(self, target: Target, then: Callable[[Session], None] | None = None) -> None:
        def work(progress: Progress) -> Prepared:
            return Prepared.of(open_recording(target.path, target.rate, labels=target.labels))

        def show(prepared: Prepared) -> None:
            session = self._show(prepared, target)
            if then:
                session.when_labelled(lambda: then(session))

        self.jobs.start("open", work, show, title=f"Opening {target.path.name}")

    def open_demo(self) -> None:
        from seizureview.demo.patient import ensure_demo

        self.jobs.start(
            "open",
            ensure_demo,
            lambda paths: self.open(Target(paths[0])),
            title="Making the synthetic demo patient",
        )

    def close_recording(self) -> None:
        if workspace := self.workspace:
            self.workspace = None
            workspace.shut()
            self._pages.removeWidget(workspace)
            workspace.deleteLater()
            self.setWindowTitle("SeizureView")

    def closeEvent(self, event: QCloseEvent) -> None:
        self.close_recording()
        self.companions.close()
        self.jobs.close()

    def _show(self, prepared: Prepared, target: Target) -> Session:
        self.close_recording()
        self.banner.dismiss()
        self.target = target
        self.workspace = workspace = Workspace(prepared, self.commands)
        session = workspace.session
        session.viewport.show(
            session.viewport.start if target.at is None else target.at, target.page
        )
        if target.channels is not None:
            session.display.set_most_rows(target.channels or None)
        self._pages.setCurrentIndex(self._pages.addWidget(workspace))
        workspace.setFocus()
        self.setWindowTitle(f"{target.path.name} – SeizureView")
        self.opened.emit()
        return session

    def _ask_and_open(self) -> None:
        folder = self.workspace.session.recording.path.parent if self.workspace else Path.home()
        if path := ask_file(self, "Open a recording", folder, RECORDINGS):
            self.open(Target(path))

    def _about(self) -> None:
        text = f"SeizureView {VERSION}\n\n{DISCLAIMER}\nIt makes no network call."
        QMessageBox.about(self, "About SeizureView", text)
