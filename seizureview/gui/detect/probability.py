"""A detector's probability as a filled curve: under the traces, and in the overview."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from seizureview.detection.scores import Scores
from seizureview.gui import theme
from seizureview.gui.state.session import Session
from seizureview.gui.traces.geometry import GUTTER, Timescale
from seizureview.recording import Span

STRONG = 0.7
_HEIGHT = 40


def paint_probability(
    painter: QPainter,
    area: QRectF,
    scores: Scores,
    span: Span,
    threshold: float,
    colours: theme.Theme,
) -> None:
    """Strong where it reaches the threshold, pale below it, grey where nothing is known."""
    width, height = max(round(area.width()), 1), max(round(area.height()), 1)
    edges = np.linspace(*span, width + 1)
    values = scores.highest(scores.probability, edges)
    ground = np.where(np.isnan(values), _rgb(colours.grid), _rgb(colours.paper))
    pale, strong = (
        theme.faded(colours.suggestion, colours.paper, s).name() for s in (0.25, STRONG)
    )
    fill = np.where(values >= threshold, _rgb(strong), _rgb(pale))
    # Few columns differ on a short page, so each different one is made once.
    tops = np.rint((1 - np.nan_to_num(values, nan=0)) * height)
    firsts = np.flatnonzero(np.diff(tops + fill + 2.0 * ground, prepend=-1))
    columns = np.where(np.arange(height)[:, None] >= tops[firsts], fill[firsts], ground[firsts])
    pixels = np.repeat(columns, np.diff(firsts, append=width), axis=1)
    if scores.early is not None and height > 20:
        early = scores.highest(scores.early, edges)
        known = np.flatnonzero(np.isfinite(early))
        pixels[np.rint((1 - early[known]) * (height - 1)).astype(np.intp), known] = _rgb(
            colours.mark
        )
    painter.drawImage(area, QImage(pixels.data, width, height, QImage.Format.Format_RGB32))
    painter.setPen(theme.pen(theme.tint(colours.text, 0.5)))
    y = area.bottom() - threshold * area.height()
    painter.drawLine(QLineF(area.left(), y, area.right(), y))


def _rgb(colour: str) -> np.uint32:
    return np.uint32(QColor(colour).rgba())


class ProbabilityLane(QWidget):
    def __init__(self, session: Session, timescale: Callable[[], Timescale]) -> None:
        super().__init__()
        self._detection, self._timescale = session.detection, timescale
        self.setFixedHeight(_HEIGHT)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setAccessibleName("Probability")
        self.setToolTip(
            "The detector's probability, 0 to 1. The line is the threshold; grey is not computed.\n"
            "A green line, if any, is the probability of being within 15 s of an onset."
        )
        self.hide()
        session.viewport.changed.connect(lambda: self.update(GUTTER, 0, self.width(), _HEIGHT))
        session.detection.changed.connect(self._follow)

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, time, scores = theme.current(), self._timescale(), self._detection.scores
        with QPainter(self) as painter:
            if event.rect().left() < GUTTER:
                painter.fillRect(0, 0, GUTTER, _HEIGHT, QColor(colours.panel))
                painter.setFont(theme.font(11))
                flags = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
                painter.drawText(QRectF(0, 0, GUTTER - 8, _HEIGHT), flags, "Probability")
            painter.fillRect(GUTTER, 0, self.width(), 1, QColor(colours.border))
            if scores is not None:
                area = QRectF(GUTTER, 1, time.width, _HEIGHT - 1)
                span = time.start, time.stop
                paint_probability(painter, area, scores, span, self._detection.threshold, colours)

    def _follow(self) -> None:
        self.setVisible(self._detection.scores is not None)
        self.update()
