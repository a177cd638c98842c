"""How annotations look on the page. A suggestion is dashed and hatched until it is accepted."""

from collections.abc import Iterator

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFontMetricsF, QPainter

from seizureview.annotations import Annotation, Status
from seizureview.gui.theme import font, pen, tint
from seizureview.gui.traces.geometry import HEADER, Rows, Timescale
from seizureview.gui.traces.page import PageRequest
from seizureview.mark_types import type_name
from seizureview.signals.electrodes import bare_label, sites

_CROWD = 150
_LONGEST_NAME = 220


def shown_marks(request: PageRequest) -> list[Annotation]:
    """Of a crowd, one mark per kind and few pixels: more could not be told apart."""
    time = request.time
    marks = request.marks.within(time.start, time.stop)
    if len(marks) <= _CROWD:
        return marks
    cell = 3 * time.seconds_per_pixel
    return list(
        {(m.onset // cell, m.end // cell, m.is_seizure, m.status): m for m in marks}.values()
    )


def paint_marks(painter: QPainter, request: PageRequest) -> None:
    marks = shown_marks(request)
    crowded = len(marks) > _CROWD
    for mark in marks:
        paint_mark(painter, request, mark, header_only=crowded and not mark.is_seizure)


def paint_names(painter: QPainter, request: PageRequest) -> None:
    """As many as fit side by side, and those of all seizures."""
    free_from = -float("inf")
    for mark in shown_marks(request):
        if (left := max(request.time.x(mark.onset), 0)) >= free_from or mark.is_seizure:
            free_from = paint_name(painter, request, mark, left) + 2


def paint_mark(
    painter: QPainter, request: PageRequest, mark: Annotation, *, header_only: bool = False
) -> None:
    colour = request.theme.mark_colour(mark)
    area = mark_area(request.time, request.rows, mark)
    if header_only or mark.status is Status.REJECTED:
        area.setHeight(HEADER)
    suggested = mark.status is Status.SUGGESTED
    painter.fillRect(QRectF(area.left(), 0, max(area.width(), 1), HEADER), tint(colour, 0.25))
    if area.height() > HEADER:
        hatch = QBrush(tint(colour, 0.25), Qt.BrushStyle.FDiagPattern)
        if not mark.channels:
            painter.fillRect(area, hatch if suggested else tint(colour, 0.07))
        for band in _channel_bands(request.rows, mark, area):
            painter.fillRect(band, tint(colour, 0.18))
    painter.setPen(pen(tint(colour, 0.9 if mark.is_seizure else 0.55), dashed=suggested))
    painter.drawLine(QLineF(area.topLeft(), area.bottomLeft()))
    if area.width() > 3:
        painter.setPen(pen(tint(colour, 0.35), dashed=suggested))
        painter.drawLine(QLineF(area.topRight(), area.bottomRight()))


def paint_name(painter: QPainter, request: PageRequest, mark: Annotation, left: float) -> float:
    """Returns where the name ends."""
    name, tag = _name(mark), QRectF(left, 0, name_width(mark), HEADER)
    painter.setFont(font(11, bold=True))
    colour, paper = QColor(request.theme.mark_colour(mark)), QColor(request.theme.paper)
    accepted = mark.status is Status.ACCEPTED
    painter.fillRect(tag, colour if accepted else paper)
    painter.setPen(paper if accepted else colour)
    painter.drawText(tag, Qt.AlignmentFlag.AlignCenter, name)
    if not accepted:
        painter.setPen(pen(colour, dashed=True))
        painter.drawRect(tag.adjusted(0, 0, -1, -1))
    return tag.right()


def name_width(mark: Annotation) -> float:
    return QFontMetricsF(font(11, bold=True)).horizontalAdvance(_name(mark)) + 10


def _name(mark: Annotation) -> str:
    name = " ".join(type_name(mark.label).split())[:100] or "Mark"
    name = QFontMetricsF(font(11, bold=True)).elidedText(
        name, Qt.TextElideMode.ElideRight, _LONGEST_NAME
    )
    return name if mark.status is Status.ACCEPTED else f"{name} ({mark.status})"


def mark_area(time: Timescale, rows: Rows, mark: Annotation) -> QRectF:
    left = time.near_x(mark.onset)
    return QRectF(left, 0, time.near_x(mark.end) - left, rows.height)


def concerns(mark: Annotation, label: str) -> bool:
    """Whether a trace shows one of the mark's channels, under any montage and spelling."""
    shown = {bare_label(label).casefold(), *sites(label)}
    return any(
        bare_label(name).casefold() in shown or (sites(name) and shown.issuperset(sites(name)))
        for name in mark.channels
    )


def _channel_bands(rows: Rows, mark: Annotation, area: QRectF) -> Iterator[QRectF]:
    if mark.channels:
        left, width = (area.left(), area.width()) if area.width() > 8 else (area.left() - 4, 9)
        for trace, centre in zip(rows.traces, rows.centres, strict=True):
            if concerns(mark, trace.label):
                yield QRectF(left, centre - rows.pitch / 2, width, rows.pitch)
