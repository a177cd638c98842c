"""Alarms held against the labelled seizures."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seizureview.recording import Span
from seizureview.volatility.sustained.levels import Levels
from seizureview.volatility.sustained.stream import STEP

AFTERMATH = 60.0
"""Seconds past a seizure's end in which an alarm is not false."""
GRACE = 10.0
"""Seconds past its end in which an alarm still finds it, as the hold makes every alarm late."""
UNKNOWN_LENGTH = 90.0
"""Seconds that a seizure with no labelled end is taken to last."""


@dataclass(frozen=True)
class Verdict:
    hits: list[int | None]
    """For each seizure, the index of its first alarm; None if it is missed."""
    false: list[int]
    calm_hours: float
    """Those in which a false alarm could have been raised."""

    @property
    def false_per_hour(self) -> float:
        return len(self.false) / self.calm_hours if self.calm_hours else math.nan


def judge(levels: Levels, alarm_times: ArrayLike, seizures: Sequence[Span]) -> Verdict:
    """An alarm before a labelled onset is false, however little before."""
    times = np.asarray(alarm_times, np.float64)
    calm, false = np.isfinite(levels.ratio), np.ones(len(times), bool)
    onsets = sorted(onset for onset, _ in seizures)
    hits: list[int | None] = []
    for onset, labelled_end in seizures:
        end = labelled_end if labelled_end > onset else onset + UNKNOWN_LENGTH
        following = next(
            (other for other in onsets if other >= labelled_end and other > onset), math.inf
        )
        first = int(np.searchsorted(times, onset))
        found = first < len(times) and times[first] <= end + GRACE and times[first] < following
        hits.append(first if found else None)
        false[(times >= onset) & (times <= end + AFTERMATH)] = False
        low, high = (max(math.floor(t / STEP) - levels.first, 0) for t in (onset, end + AFTERMATH))
        calm[low:high] = False
    return Verdict(hits, np.flatnonzero(false).tolist(), int(calm.sum()) * STEP / 3600)
