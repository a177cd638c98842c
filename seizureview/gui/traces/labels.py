"""The names left of the traces. A click on one picks it for the volatility method."""

import math
import re
from collections.abc import Callable, Sequence

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFontMetrics, QMouseEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from seizureview.gui import theme
from seizureview.gui.state.session import Session
from seizureview.gui.traces.geometry import GUTTER, Rows
from seizureview.gui.traces.scale_bar import amplitude_text
from seizureview.gui.traces.wheel import Wheel
from seizureview.signals.electrodes import bare_label
from seizureview.signals.traces import Kind, Trace

_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class ChannelLabels(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._wheel = Wheel(session)
        self.setFixedWidth(GUTTER)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAccessibleName("Channel names")
        self.setToolTip(
            "Click a name for its triangles and volatility.\n"
            "Ctrl+click adds triangles to more channels. Right-click for more."
        )
        session.display.changed.connect(self.update)
        session.overlays.changed.connect(self.update)

    def rows(self) -> Rows:
        return Rows(self._session.display.visible, self.height())

    def trace_at(self, y: float) -> Trace | None:
        rows = self.rows()
        row = rows.nearest(y)
        return None if row is None else rows.traces[row]

    def mousePressEvent(self, event: QMouseEvent) -> None:
        trace, session = self.trace_at(event.position().y()), self._session
        if trace is None or event.button() != Qt.MouseButton.LeftButton:
            return
        adding = event.modifiers() & Qt.KeyboardModifier.ControlModifier
        if adding and session.subject.channel is not None:
            session.overlays.toggle(trace)
        else:
            session.subject.set_channel(None if session.overlays.is_tuned(trace) else trace)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """Its first click has picked the channel; the second must not drop it again."""

    def wheelEvent(self, event: QWheelEvent) -> None:
        display = self._session.display
        display.scroll_rows_to(display.first_row - 3 * self._wheel.notches(event))

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, rows, overlays = theme.current(), self.rows(), self._session.overlays
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours.panel))
            for trace, centre in zip(rows.traces, rows.centres, strict=True):
                if overlays.carries(trace):
                    height = min(rows.pitch, 24)
                    shade = theme.tint(colours.triangle, 0.5 if overlays.is_tuned(trace) else 0.2)
                    painter.fillRect(QRectF(0, centre - height / 2, GUTTER, height), shade)
            scales = self._session.display.scales(rows.traces)
            paint_labels(painter, rows, scales, colours, overlays.is_tuned)


def paint_labels(
    painter: QPainter,
    rows: Rows,
    scales: Sequence[float],
    colours: theme.Theme,
    stands_out: Callable[[Trace], bool] = lambda trace: False,
) -> None:
    size = round(min(max(rows.pitch, 9), 13))
    every = math.ceil(8 / rows.pitch)
    for row, name in list(enumerate(short_names(rows.traces)))[::every]:
        trace, area = rows.traces[row], QRectF(2, rows.centres[row] - 9, GUTTER - 10, 18)
        lettering = theme.font(size, bold=stands_out(trace))
        lettering.setStrikeOut(trace.bad)
        if trace.kind is not Kind.EEG:
            scale = f"{amplitude_text(scales[row], trace.derivation.unit)}/mm"
            if rows.pitch >= 20:
                area.translate(0, -5)
                painter.setFont(theme.font(9))
                painter.setPen(QColor(colours.muted))
                painter.drawText(area.translated(0, 11), _RIGHT, scale)
        if QFontMetrics(lettering).horizontalAdvance(name) > area.width():
            lettering.setPixelSize(min(size, 10))
        painter.setFont(lettering)
        painter.setPen(QColor(colours.muted if trace.bad else colours.trace_colour(trace)))
        fitting = painter.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, GUTTER - 10)
        painter.drawText(area, _RIGHT, fitting)


def short_names(traces: Sequence[Trace]) -> list[str]:
    """`Fp1` for `EEG Fp1-Ref`, unless two traces would then have one name."""
    copies = [match[0] if (match := re.search(r" \(\d+\)$", t.label)) else "" for t in traces]
    names = [bare_label(t.label) + copy for t, copy in zip(traces, copies, strict=True)]
    return [n if names.count(n) == 1 else t.label for n, t in zip(names, traces, strict=True)]
