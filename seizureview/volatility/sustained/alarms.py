"""From a level to alarms. Quick enough to follow a slider."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from seizureview.volatility.sustained.levels import Levels
from seizureview.volatility.sustained.stream import STEP, cells_in

JOIN = 10.0
"""Seconds. A level that is back above the threshold sooner than this is the same event."""
LOOK_BACK = 10.0
"""Seconds that an onset may lie before the level reached the threshold."""


@dataclass(frozen=True)
class Alarm:
    time: float
    """When the level had been held for long enough. No later sample changes it, or the onset."""
    onset: float
    """Where the level began to rise."""
    end: float
    channels: tuple[str, ...]
    held: float
    """The highest multiple that would have raised it too."""


def alarm_cells(levels: Levels, multiple: float, hold: float) -> NDArray[np.intp]:
    """A row for each alarm: where its hold begins and ends, and where the event ends."""
    above = np.diff(levels.ratio >= multiple, prepend=False, append=False)
    starts, stops = np.flatnonzero(above).reshape(-1, 2).T
    unknown = np.searchsorted(np.flatnonzero(np.isnan(levels.ratio)), starts)
    parted = (starts[1:] - stops[:-1] >= cells_in(JOIN)) | (np.diff(unknown) > 0)
    event = np.concatenate([[0], np.cumsum(parted)])
    long = np.flatnonzero(stops - starts >= cells_in(hold))
    events, firsts = np.unique(event[long], return_index=True)
    begins = starts[long[firsts]]
    ends = stops[np.searchsorted(event, events, "right") - 1]
    return np.column_stack([begins, begins + cells_in(hold), ends])


def find_alarms(levels: Levels, multiple: float, hold: float) -> list[Alarm]:
    alarms, earliest = [], 0
    for begin, raised, end in alarm_cells(levels, multiple, hold).tolist():
        onset = risen_from(levels, begin, multiple, earliest)
        windows = np.lib.stride_tricks.sliding_window_view(levels.ratio[begin:end], raised - begin)
        time, rose, fell = map(levels.time, (raised, onset, end))
        alarms.append(
            Alarm(
                time, rose, fell, _leading(levels, begin, raised), float(windows.min(axis=1).max())
            )
        )
        earliest = end
    return alarms


def risen_from(levels: Levels, begin: int, multiple: float, earliest: int = 0) -> int:
    """The cell since which the level has been at least half way to the threshold."""
    before = levels.ratio[max(begin - round(LOOK_BACK / STEP), earliest) : begin]
    return begin - int(np.cumprod(before[::-1] >= (1 + multiple) / 2).sum())


def _leading(levels: Levels, begin: int, stop: int) -> tuple[str, ...]:
    leaders = levels.leaders[begin:stop]
    places = np.broadcast_to(np.arange(leaders.shape[1], 0, -1), leaders.shape)
    votes = np.bincount(leaders[leaders >= 0], places[leaders >= 0])
    best = np.argsort(-votes, kind="stable")[: leaders.shape[1]]
    return tuple(levels.labels[index] for index in best if votes[index] >= votes.max() / 4)
