"""Everything on screen for one recording. It is built when that opens, and dropped with it."""

from PySide6.QtWidgets import QSplitter, QTabWidget, QWidget

from seizureview.gui.actions import Actions
from seizureview.gui.commands.exporting import export_commands
from seizureview.gui.commands.marking import Marking
from seizureview.gui.commands.reading import reading_commands
from seizureview.gui.commands.tuning import tuning_commands
from seizureview.gui.events.panel import EventsPanel
from seizureview.gui.reading_area import ReadingArea
from seizureview.gui.state.session import Prepared, Session
from seizureview.gui.status import StatusBar
from seizureview.gui.toolbar import Toolbar
from seizureview.gui.tune.panel import TunePanel
from seizureview.gui.widgets.banner import Banner
from seizureview.gui.widgets.controls import column, scrolling

_SIDE_WIDTH = 350


class Workspace(QWidget):
    def __init__(self, prepared: Prepared, actions: Actions) -> None:
        super().__init__()
        self._actions = actions
        self.session = session = Session(prepared, self)
        self.toolbar = Toolbar(session, actions)
        self.banner = Banner()
        self.area = ReadingArea(session)
        self.events = EventsPanel(session)
        self.tune = TunePanel(session, actions)
        self.status = StatusBar(session)
        self.side = QTabWidget(documentMode=True)
        self._tune_tab = scrolling(self.tune)
        self.side.addTab(self.events, "Events")
        self.side.addTab(self._tune_tab, "Tune")
        splitter = QSplitter(childrenCollapsible=False)
        splitter.addWidget(self.area)
        splitter.addWidget(self.side)
        splitter.setStretchFactor(0, 1)
        splitter.setSizes([1000, _SIDE_WIDTH])
        self.setLayout(
            column(self.toolbar, self.banner, splitter, self.status, grow=splitter, spacing=0)
        )
        self.setFocusProxy(self.area.traces)
        self._handlers = {
            **reading_commands(session),
            **Marking(session).commands(),
            **tuning_commands(session),
            **export_commands(self, session),
            "delete": self.events.delete_selected,
            "escape": self._escape,
            "show_events": lambda: self._show_panel(self.events, self.events.table),
            "show_tune": lambda: self._show_panel(self._tune_tab, self.tune.subject.channel),
            "side_panel": lambda: self.side.setVisible(actions["side_panel"].isChecked()),
        }
        actions.bind(self._handlers)
        actions["side_panel"].setChecked(True)
        session.problem.connect(self.banner.warn)
        session.notices_read.connect(self._show_notices)
        session.subject.changed.connect(self._follow_tuning)
        session.marks.changed.connect(self._name_undo)
        self._name_undo()

    def shut(self) -> None:
        self._actions.unbind(self._handlers)
        self.area.traces.pager.close()
        self.session.close()

    def _escape(self) -> None:
        self.area.traces.pointer.abandon()
        self.session.pointing.clear()
        self.session.marks.select(None)
        self.area.traces.setFocus()

    def _show_panel(self, panel: QWidget, focus: QWidget | None = None) -> None:
        self._actions["side_panel"].setChecked(True)
        self.side.show()
        self.side.setCurrentWidget(panel)
        if focus:
            focus.setFocus()

    def _follow_tuning(self) -> None:
        active = self.session.subject.channel is not None
        self._actions["triangles"].setChecked(active)
        if active:
            self._show_panel(self._tune_tab)

    def _show_notices(self, notices: list[str]) -> None:
        if notices:
            self.banner.say("notices", " ".join(notices))

    def _name_undo(self) -> None:
        document = self.session.marks.document
        for action, name in (("undo", document.undo_name), ("redo", document.redo_name)):
            self._actions[action].setEnabled(name is not None)
            self._actions[action].setText(f"&{action.title()} {name or ''}".strip())
