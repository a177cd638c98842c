"""What a layout finds in a file, and the source that reads samples by it."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from itertools import accumulate, pairwise
from pathlib import Path

import numpy as np

from seizureview.formats.limits import MAX_EPOCHS, check_count
from seizureview.formats.matlab.tree import Numbers
from seizureview.recording import Labels, Precision, Samples

# Bounds what one read holds beside its result, and how long it keeps other threads waiting.
_VALUES_PER_READ = 1 << 20


@dataclass(frozen=True)
class Piece:
    """Consecutive samples of all channels: one page of an array."""

    array: Numbers
    channels_in_rows: bool = True
    page: int = 0

    @property
    def channel_count(self) -> int:
        return self.array.shape[0 if self.channels_in_rows else 1]

    @property
    def sample_count(self) -> int:
        return self.array.shape[1 if self.channels_in_rows else 0]

    def copy_into(self, target: Samples, indices: Sequence[int], first: int) -> None:
        """Fills `target`, channels by samples, from sample `first` on."""
        step = max(_VALUES_PER_READ // self.channel_count, 1)
        for done in range(0, target.shape[1], step):
            part = target[:, done : done + step]
            samples = range(first + done, first + done + part.shape[1])
            if self.channels_in_rows:
                rows = range(min(indices), max(indices) + 1)
                block = self.array.block(rows, samples, self.page)
                part[:] = block[[index - rows.start for index in indices]]
            else:
                part[:] = self.array.columns(samples, indices, self.page)


@dataclass(frozen=True)
class Scale:
    """A channel's value in `unit` is `(stored - baseline) * factor`."""

    unit: str = ""
    factor: float = 1.0
    baseline: float = 0.0


@dataclass(frozen=True)
class Contents:
    """A recording as its layout describes it. The sampling rate may still be missing."""

    layout_name: str
    array_name: str
    pieces: Sequence[Piece]
    """In time order. Each starts a segment."""
    rate: float | None
    names: Sequence[str] = ()
    scales: Sequence[Scale] = ()
    """One per channel, or none for values with no unit."""
    missing: float | None = None
    """The stored value that means no sample."""
    breaks: Sequence[int] = ()
    """Further stored samples that start a segment."""
    places: Sequence[float] = ()
    """Where each piece starts, in samples from the first. Without them, pieces lie end to end."""
    start: datetime | None = None
    facts: Mapping[str, str] = field(default_factory=dict)
    notices: Sequence[str] = ()
    labels: Callable[[float], Labels] = lambda rate: Labels()
    """The file's own events, given the sampling rate."""

    def spans(self) -> Iterator[tuple[float, float]]:
        """The segments, in samples from the first."""
        counts = [piece.sample_count for piece in self.pieces]
        if self.places:
            yield from ((at, at + count) for at, count in zip(self.places, counts, strict=True))
        else:
            total = sum(counts)
            edges = sorted({0, *accumulate(counts), *(at for at in self.breaks if 0 < at < total)})
            yield from pairwise(edges)


def pages_of(path: Path, array: Numbers, channels_in_rows: bool) -> list[Piece]:
    count = array.shape[2] if len(array.shape) > 2 else 1
    check_count(path, count, "epochs", MAX_EPOCHS)
    return [Piece(array, channels_in_rows, page) for page in range(count)]


class PieceSource:
    """The `SampleSource` of every layout."""

    def __init__(self, pieces: Sequence[Piece], scales: Sequence[Scale], missing: float | None):
        self._pieces = pieces
        self._edges = [0, *accumulate(piece.sample_count for piece in pieces)]
        self._scales = scales
        self._missing = missing

    def read(self, indices: Sequence[int], first: int, stop: int, dtype: Precision) -> Samples:
        values: Samples = np.full((len(indices), stop - first), np.nan, dtype)
        if not values.size:
            return values
        with np.errstate(over="ignore", invalid="ignore"):
            for number in range(bisect_right(self._edges, first) - 1, len(self._pieces)):
                low, high = max(self._edges[number], first), min(self._edges[number + 1], stop)
                if low >= high:
                    break
                target = values[:, low - first : high - first]
                self._pieces[number].copy_into(target, indices, low - self._edges[number])
            for row, index in zip(values, indices, strict=True):
                self._calibrate(row, self._scales[index])
        return values

    def _calibrate(self, row: Samples, scale: Scale) -> None:
        if self._missing is not None:
            row[row == self._missing] = np.nan
        if scale.baseline or scale.factor != 1:
            row -= scale.baseline
            row *= scale.factor
        row[np.isinf(row)] = np.nan
