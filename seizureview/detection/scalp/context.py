"""Measures set against the seconds around them, the minutes before, and the other derivations.

A level is only ever compared with another of the same derivation, so gain cancels. Comparing
derivations by size taught the network each patient's own asymmetries.
"""

import numpy as np
from numpy.typing import NDArray

from seizureview.detection.scalp.measures import HERTZ, RHYTHMS, Measures
from seizureview.detection.scores import Values

AHEAD = 4
"""How many later cells, of a second each, the features of a cell depend on."""
BEHIND = 96
"""And how many earlier ones."""

_NEAR = 3
_LAGS = np.arange(0, BEHIND - _NEAR, 4)
_PEAK_BANDS = np.searchsorted(HERTZ[RHYTHMS], (1.5, 3.5, 5.5, 7.75, 13))


def features(measures: Measures, places: Values) -> Values:
    """Cells by derivations by features, for consecutive cells. NaN where there is no signal."""
    levels, peaks, shape = measures
    level, form = around(levels, _NEAR, _NEAR), around(shape, _NEAR, _NEAR)
    spectrum = level - level.mean(2, keepdims=True)
    unsteadiness = around(np.abs(levels - _shifted(levels, 1)), _NEAR - 1, _NEAR)[..., 1::2]
    wandering = around(np.abs(shape - _shifted(shape, 2))[..., :1], _NEAR - 1, _NEAR)
    peak = around(_tallest(peaks), _NEAR, _NEAR)
    steady = around(peaks, 2, 2)
    lasting = _tallest(steady)
    alike = np.einsum("ijk,ijk->ij", _shifted(peaks, 1), _shifted(peaks, -1))[..., None]
    persistence = around(alike / peaks.shape[2], _NEAR, _NEAR)
    usual = _usual(level)
    rise = _squashed(level - usual)
    own = [spectrum, form, unsteadiness, wandering, peak, lasting, persistence, rise]
    slower = np.concatenate([lasting, persistence, form[..., 1:2]], axis=2)
    changes = [
        _squashed(levels - usual)[..., 1:5].mean(2, keepdims=True),
        around(slower, 14, 0),
        lasting - around(lasting, 60, 0),
        np.abs(form[..., :1] - _earlier(form[..., :1], 6)),
    ]
    others = [
        _squashed(lasting - lasting[:, _opposites(places)]),
        _middle(np.concatenate([rise, spectrum[..., 1::2], lasting, form[..., 4:5]], axis=2)),
    ]
    across, forward = np.abs(places[:, 0]), places[:, 1]
    region = np.column_stack([across, forward > 0.6, forward < -0.1]).astype(np.float32)
    parts = [*own, *changes, *others, region, *_rhythms(steady, places)]
    found = np.concatenate(
        [np.broadcast_to(part, (*levels.shape[:2], part.shape[-1])) for part in parts], axis=2
    )
    np.copyto(found, 0, where=np.isnan(found))
    found[np.isnan(levels[..., 0])] = np.nan
    return found


def _rhythms(steady: Values, places: Values) -> list[Values]:
    """Peaks that the neighbours share, that are new, and that the other side lacks."""
    known = np.nan_to_num(steady)
    nearness = np.exp(-((places[:, None] - places) ** 2).sum(2) / 0.5)
    live = ~np.isnan(steady[..., :1])
    shared = nearness @ known / np.maximum(nearness @ live.astype(np.float32), 1e-3)
    before = np.mean([_earlier(shared, lag) for lag in (8, 13, 18, 28)], axis=0)
    held = around(_tallest(shared), 8, 2)
    lopsided = shared - shared[:, _opposites(places)]
    return [_tallest(shared), held, _tallest(shared - before), _tallest(lopsided)]


def _tallest(peaks: Values) -> Values:
    # With bins as the first axis, each maximum runs over long rows, three times as fast.
    by_bin = np.ascontiguousarray(peaks.reshape(-1, peaks.shape[2]).T)
    bands = [band.max(0) for band in np.split(by_bin, _PEAK_BANDS)[1:]]
    return np.stack(bands, axis=1).reshape(*peaks.shape[:2], -1)


def around(values: Values, before: int, after: int) -> Values:
    """The moving mean along the first axis, of the values that exist."""
    known = ~np.isnan(values[..., :1] if values.ndim > 2 else values)
    sums = moving_sum(np.where(known, values, 0), before, after)
    counts = moving_sum(known.astype(np.float32), before, after)
    return np.asarray(sums / np.where(counts > 0, counts, np.nan), np.float32)


def moving_sum(values: Values, before: int, after: int) -> Values:
    # Not by a running total, whose rounding would depend on where the piece begins.
    total = values.copy()
    for lag in range(1, before + 1):
        total[lag:] += values[:-lag]
    for lead in range(1, after + 1):
        total[:-lead] += values[lead:]
    return total


def _shifted(values: Values, cells: int) -> Values:
    """The values of that many cells earlier, mirrored at the ends."""
    last = len(values) - 1
    source = np.abs(np.arange(len(values)) - cells)
    mirrored: NDArray[np.intp] = np.clip(last - np.abs(last - source), 0, last)
    return values[mirrored]


def _earlier(values: Values, cells: int) -> Values:
    """The values of that many cells earlier, or the first."""
    return values.take(np.maximum(np.arange(len(values)) - cells, 0), axis=0)


def _usual(level: Values) -> Values:
    """The lower quartile of the last minute and a half, or of as much as there is."""
    padded = np.concatenate([np.full((_LAGS[-1], *level.shape[1:]), np.nan, np.float32), level])
    past = np.stack([padded[lag : lag + len(level)] for lag in _LAGS], axis=-1)
    return _quantile(past, 0.25)


def _middle(values: Values) -> Values:
    """The median over the derivations, which a few bad electrodes do not move."""
    return _quantile(values.swapaxes(1, 2).copy(), 0.5)[:, None]


def _quantile(values: Values, share: float) -> Values:
    """Along the last axis, leaving out NaN. Sorts in place: numpy's own is many times slower."""
    values.sort(axis=-1)
    place = share * np.maximum(np.count_nonzero(values == values, axis=-1, keepdims=True) - 1, 0)
    low, high = (
        np.take_along_axis(values, rounded(place).astype(np.intp), -1)[..., 0]
        for rounded in (np.floor, np.ceil)
    )
    return (low + high) / 2


def _opposites(places: Values) -> NDArray[np.intp]:
    """The derivation at the mirrored place; itself if there is none."""
    distance = np.abs(places[:, None] * (-1, 1) - places).sum(2)
    return np.where(distance.min(1) < 0.01, distance.argmin(1), np.arange(len(places)))


def _squashed(difference: Values) -> Values:
    """An artefact can be a thousand times the background, and is no more a seizure for it."""
    return 4 * np.tanh(difference / 4)
