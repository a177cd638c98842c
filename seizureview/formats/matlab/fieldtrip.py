"""FieldTrip raw data. Each trial is a segment, at its recorded time where the file tells it."""

import math
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from seizureview.errors import SeizureViewError
from seizureview.formats import limits
from seizureview.formats.matlab.contents import Contents, Piece, Scale
from seizureview.formats.matlab.tree import Cell, Node, Numbers, Struct, number_in, texts_in
from seizureview.formats.text import counted
from seizureview.formats.units import normalise_unit

_NO_UNITS = ("unknown", "n/a")
# In samples. Times in floating point miss the sample that they mean by less than this.
_ROUNDING = 1e-3


def fieldtrip_raw(struct: Struct, path: Path) -> Contents | None:
    if not (struct.has("trial", "label") and (struct.has("time") or struct.has("fsample"))):
        return None
    stored = struct.get("trial")
    if isinstance(stored, Cell):
        limits.check_count(path, stored.count, "trials", limits.MAX_EPOCHS)
    trials = _items(stored)
    arrays = [trial for trial in trials if isinstance(trial, Numbers) and len(trial.shape) == 2]
    if not arrays:
        return None
    if len({array.shape[0] for array in arrays}) > 1:
        raise SeizureViewError(
            f"The trials of {path.name} differ in their number of channels. "
            "Save them again from FieldTrip with the same channels in each."
        )
    names = texts_in(struct.get("label"), limits.MAX_CHANNELS)
    pieces = [Piece(array) for array in arrays]
    notices = []
    if len(arrays) < len(trials):
        notices.append(
            f"Left out for lack of samples: {counted(len(trials) - len(arrays), 'trial')}."
        )
    times = _time_ranges(struct, pieces)
    rate = _rate(struct, pieces, times, notices)
    counts = [piece.sample_count for piece in pieces]
    places = _in_sequence([first * (rate or 0) for first, _ in times], counts)
    places = places or _in_sequence(_first_samples(struct, counts), counts)
    if len(pieces) > 1:
        how = "at their recorded distances" if places else "end to end, not at their recorded times"
        notices.append(f"Its {len(pieces)} trials are shown {how}.")
    if times and times[0][0]:
        notices.append(f"Times count from the first sample, FieldTrip's {times[0][0]:g} s.")
    scales = _scales(struct, names)
    return Contents(
        "FieldTrip", "trial", pieces, rate, names, scales, places=places, notices=notices
    )


def _items(node: Node) -> list[Node]:
    return list(node) if isinstance(node, Cell) else [node]


def _time_ranges(struct: Struct, pieces: Sequence[Piece]) -> list[tuple[float, float]]:
    """The first and last time of each trial, or nothing unless all have them."""
    axes = _items(struct.get("time"))
    if len(axes) != len(pieces):
        return []
    ranges = []
    for axis, piece in zip(axes, pieces, strict=True):
        if not isinstance(axis, Numbers) or math.prod(axis.shape[:2]) != piece.sample_count:
            return []
        height, width = axis.shape[:2]
        last = axis.block(range(height - 1, height), range(width - 1, width))
        ranges.append((float(axis.first(1)[0]), float(last[0, 0])))
    return ranges if all(math.isfinite(last - first) for first, last in ranges) else []


def _rate(
    struct: Struct,
    pieces: Sequence[Piece],
    times: Sequence[tuple[float, float]],
    notices: list[str],
) -> float | None:
    stated = number_in(struct.get("fsample"))
    if not times or times[0][1] <= times[0][0]:
        return stated
    measured = float(f"{(pieces[0].sample_count - 1) / (times[0][1] - times[0][0]):.10g}")
    if stated and not math.isclose(stated, measured, rel_tol=1e-3):
        notices.append(
            f"Its time axis implies {measured:g} Hz, but fsample says {stated:g} Hz, which is used."
        )
    return stated or measured


def _first_samples(struct: Struct, counts: Sequence[int]) -> list[float]:
    """From `sampleinfo`, unless it dates from before a resampling."""
    table = struct.get("sampleinfo")
    if not isinstance(table, Numbers) or table.shape != (len(counts), 2):
        return []
    rows = table.first(table.size).reshape(2, -1).T.tolist()
    fits = [last - first + 1 for first, last in rows] == counts
    return [first for first, _ in rows] if fits else []


def _in_sequence(starts: Sequence[float], counts: Sequence[int]) -> list[float]:
    """`starts` from 0, or nothing if the trials would overlap or be out of order."""
    places = [start - starts[0] for start in starts]
    if not all(map(math.isfinite, places)):
        return []
    places = [round(at) if abs(at - round(at)) < _ROUNDING else at for at in places]
    pairs = zip(pairwise(places), counts, strict=False)
    return places if all(at + count <= later for (at, later), count in pairs) else []


def _scales(struct: Struct, names: Sequence[str]) -> list[Scale]:
    """Only the original header has units, and it may list channels that have since gone."""
    header = struct.get("hdr")
    if not isinstance(header, Struct):
        return []
    labels, units = (texts_in(header.get(at), limits.MAX_CHANNELS) for at in ("label", "chanunit"))
    if len(labels) != len(units):
        return []
    known = {at: unit for at, unit in zip(labels, units, strict=True) if unit not in _NO_UNITS}
    return [Scale(*normalise_unit(known.get(name, ""))) for name in names]
