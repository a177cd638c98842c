"""One open recording: its parts, each of which tells of its own changes."""

from collections.abc import Mapping
from dataclasses import dataclass

from PySide6.QtCore import QObject, Signal

from seizureview.annotations import Annotation
from seizureview.errors import SeizureViewError
from seizureview.gui.jobs import Jobs
from seizureview.gui.state.display import Display
from seizureview.gui.state.marks import Marks
from seizureview.gui.state.overlays import Overlays
from seizureview.gui.state.pointing import Pointing
from seizureview.gui.state.subject import Subject
from seizureview.gui.state.tuning import Tuning
from seizureview.gui.state.viewport import Viewport
from seizureview.recording import Recording
from seizureview.signals.amplitude import typical_spans
from seizureview.signals.traces import Trace, recorded_traces


@dataclass(frozen=True)
class Prepared:
    """What must be read from a recording before its first page."""

    recording: Recording
    spans: Mapping[int, float]

    @classmethod
    def of(cls, recording: Recording) -> "Prepared":
        if not recorded_traces(recording) or not recording.duration:
            raise SeizureViewError(
                f"{recording.path.name} holds no signals. If it holds annotations, open their "
                "recording and import it as labels."
            )
        return cls(recording, typical_spans(recording))


class Session(QObject):
    problem = Signal(str)
    """Something went wrong, and the user should know."""
    news = Signal(str)
    """Something was done. It is shown briefly."""
    notices_read = Signal(list)

    def __init__(self, prepared: Prepared, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.recording = recording = prepared.recording
        self.jobs = Jobs(self)
        self.viewport = Viewport(recording.duration, self)
        self.display = Display(recorded_traces(recording), prepared.spans, self)
        self.marks = Marks(self)
        self.pointing = Pointing(self)
        self.subject = Subject(recording, self.marks, self.viewport, self)
        self.tuning = Tuning(recording, self.subject, self.jobs, self)
        self.overlays = Overlays(
            recording, self.display, self.subject, self.tuning, self.jobs, self
        )
        self.jobs.failed.connect(self.problem)
        self.subject.changed.connect(self._show_tuned_trace)
        self.jobs.start("labels", lambda _: recording.annotations, self._take_labels)

    def close(self) -> None:
        self.jobs.close()

    def _take_labels(self, annotations: list[Annotation]) -> None:
        self.marks.take_in(annotations)
        self.notices_read.emit(self.recording.notices)

    def _show_tuned_trace(self) -> None:
        channel = self.subject.channel
        self.display.set_guest(channel if isinstance(channel, Trace) else None)
        if isinstance(channel, Trace):
            self.display.reveal(channel.label)
