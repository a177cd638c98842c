"""The colours of heat maps: orange at -1, nearly white at 0 and blue at 1."""

from PySide6.QtGui import QColor

_LOWEST, _NOUGHT, _HIGHEST = (230, 120, 20), (245, 245, 242), (16, 78, 148)


def colour_of(value: float) -> QColor:
    end, share = _HIGHEST if value > 0 else _LOWEST, abs(value)
    red, green, blue = (round(a + share * (b - a)) for a, b in zip(_NOUGHT, end, strict=True))
    return QColor(red, green, blue)


def ink_on(value: float) -> str:
    """The colour of text that can be read on `colour_of(value)`."""
    return "#ffffff" if value > 0.72 else "#000000"
