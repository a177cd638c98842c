"""Inks traces straight into an image, one vertical run of pixels per column.

Qt needs several times as long for antialiased lines, and holds the GIL meanwhile.
"""

import numpy as np
from numpy.typing import NDArray

from seizureview.recording import Samples

Pixels = NDArray[np.uint32]

_COLUMNS_AT_ONCE = 30_000  # keeps the temporaries in the processor's cache
_LONG_RUN = 24


def ink(pixels: Pixels, top: Samples, bottom: Samples, colours: Pixels, thickness: float) -> None:
    """Draws each row of `top` to `bottom` (y in pixels, NaN for none) in its 0xAARRGGBB colour."""
    rows = max(_COLUMNS_AT_ONCE // pixels.shape[1], 1)
    for first in range(0, len(top), rows):
        some = slice(first, first + rows)
        _ink_rows(pixels, *_stroke(top[some], bottom[some], thickness), colours[some])


def _stroke(top: Samples, bottom: Samples, thickness: float) -> tuple[Samples, Samples]:
    """Lengthens the runs so that the line is as thick on a slope as on the flat."""
    with np.errstate(invalid="ignore", over="ignore"):
        extent = np.minimum(bottom - top, 1000)
        growth = (np.sqrt(extent * extent + thickness * thickness) - extent) * 0.5
        top, bottom = top - growth, bottom + growth
    if thickness >= 1.5:  # a steep line needs a second column
        top[:, 1:] = np.minimum(top[:, 1:], np.fmin(top[:, 1:], top[:, :-1] + growth[:, :-1]))
        bottom[:, 1:] = np.maximum(
            bottom[:, 1:], np.fmax(bottom[:, 1:], bottom[:, :-1] - growth[:, :-1])
        )
    return top, bottom


def _ink_rows(pixels: Pixels, top: Samples, bottom: Samples, colours: Pixels) -> None:
    height, width = pixels.shape
    # fmax turns NaN into an empty run at the top edge.
    top, bottom = (np.minimum(np.fmax(y, 0), height - 1 / 128) for y in (top, bottom))
    first, last = top.astype(np.intp), bottom.astype(np.intp)
    flat, across = pixels.reshape(-1), np.arange(width)
    starts = first * width + across
    solid = np.maximum(last - first - 1, 0)
    first_cover = np.minimum(np.floor(top) + 1, bottom) - top
    last_cover = (bottom - np.floor(bottom)) * (last > first)
    _blend(flat, starts, first_cover, colours[:, None])
    _blend(flat, last * width + across, last_cover, colours[:, None])
    for row, colour in enumerate(colours):
        _fill(pixels, starts[row] + width, first[row] + 1, solid[row], colour)


def _blend(flat: Pixels, places: NDArray[np.intp], cover: Samples, colours: Pixels) -> None:
    under, weight = flat.take(places), (cover * 256).astype(np.uint32)
    rest = 256 - weight
    red_blue = ((under & 0xFF00FF) * rest + (colours & 0xFF00FF) * weight) & 0xFF00FF00
    green = ((under & 0xFF00) * rest + (colours & 0xFF00) * weight) & 0xFF0000
    flat[places] = (red_blue | green) >> 8 | 0xFF000000


def _fill(
    pixels: Pixels,
    starts: NDArray[np.intp],
    firsts: NDArray[np.intp],
    lengths: NDArray[np.intp],
    colour: np.uint32,
) -> None:
    """The whole pixels between the ends of one trace's runs."""
    width = pixels.shape[1]
    ends = np.cumsum(lengths)
    total = int(ends[-1])
    if total < _LONG_RUN * width:
        places = np.repeat(starts - (ends - lengths) * width, lengths)
        places += np.arange(0, total * width, width)
        pixels.reshape(-1)[places] = colour
        return
    # Testing every pixel of the band is quicker than listing this many.
    low, high = int(firsts[lengths > 0].min()), int((firsts + lengths).max())
    depth = np.arange(low, high, dtype=np.int16)[:, None] - firsts.astype(np.int16)
    band = pixels[low:high]
    np.copyto(band, colour, where=(depth.view(np.uint16) < lengths.astype(np.uint16))[: len(band)])
