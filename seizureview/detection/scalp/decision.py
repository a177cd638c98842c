"""From the evidence of each derivation to one probability, and from that to events."""

from dataclasses import replace

import numpy as np

from seizureview.detection.events import Event, EventRule, find_events
from seizureview.detection.scalp.context import around
from seizureview.detection.scores import Scores, Values

LEADING = 3
"""A seizure is judged by this many derivations: one electrode reaches no more."""
SMOOTHING = (4, 3)
"""Cells before and after."""

_RULE = EventRule(least=3.0, join=10.0)
_ONSET_DROP, _END_DROP = 2.5, 2.5
"""An event reaches back, and on, until the log odds lie this far below the threshold's."""
_FURTHEST_BACK = 30
_SAME_SEIZURE = 30.0
_FIRST_SECONDS = 8


def log_odds(evidence: Values) -> Values:
    """From cells by derivations. NaN where no derivation has a signal."""
    best = -np.sort(-evidence, axis=1)[:, :LEADING]
    count = np.count_nonzero(~np.isnan(best), axis=1).astype(np.float32)
    pooled = np.nansum(best, axis=1) / np.where(count > 0, count, np.nan)
    return np.where(count > 0, around(pooled, *SMOOTHING), np.nan)


def probability(odds: Values | float) -> Values:
    return np.asarray(1 / (1 + np.exp(-np.clip(odds, -15, 15))), np.float32)


def scalp_events(scores: Scores, threshold: float) -> list[Event]:
    """Alarms, widened to where the evidence begins and ends. Cells last a second."""
    alarms = find_events(scores, threshold, _RULE)
    if not alarms:
        return []
    odds = float(np.log(max(threshold, 1e-6) / max(1 - threshold, 1e-6)))
    before, after = (
        np.concatenate([[-1], np.flatnonzero(~held), [len(held)]])
        for held in (scores.probability >= probability(odds - d) for d in (_ONSET_DROP, _END_DROP))
    )
    events: list[Event] = []
    for alarm in alarms:
        first = int(before[np.searchsorted(before, alarm.onset) - 1]) + 1
        stop = int(after[np.searchsorted(after, alarm.end)])
        onset, end = max(first, alarm.onset - _FURTHEST_BACK), min(stop, scores.duration)
        if events and _continues(scores, events[-1], onset):
            confidence = max(events[-1].confidence, alarm.confidence)
            events[-1] = replace(events[-1], end=float(end), confidence=confidence)
        else:
            channels = _leading(scores, int(alarm.onset), stop)
            events.append(replace(alarm, onset=float(onset), end=float(end), channels=channels))
    return events


def _continues(scores: Scores, event: Event, onset: float) -> bool:
    pause = scores.probability[int(event.end) : int(onset)]
    return onset - event.end < _SAME_SEIZURE and not np.isnan(pause).any()


def _leading(scores: Scores, first: int, stop: int) -> tuple[str, ...]:
    """Those with the most evidence as the alarm builds, before the seizure has spread."""
    if scores.evidence is None:
        return ()
    evidence = scores.evidence[max(first, 0) : min(first + _FIRST_SECONDS, stop)]
    totals = np.nan_to_num(evidence.astype(np.float32), nan=-20).mean(0)
    order = np.argsort(-totals, kind="stable")[:LEADING]
    return tuple(scores.channels[i] for i in order if totals[i] >= totals[order[0]] - 3)
