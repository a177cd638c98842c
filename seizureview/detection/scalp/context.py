"""Measures set against the seconds around them, the minutes before, and the other derivations.

Every level enters as a difference of logarithms, so gain cancels.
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
    peak = around(np.maximum.reduceat(peaks, _PEAK_BANDS, axis=2), _NEAR, _NEAR)
    lasting = np.maximum.reduceat(around(peaks, 2, 2), _PEAK_BANDS, axis=2)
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
        np.abs(form[..., :1] - _shifted(form[..., :1], 6)),
    ]
    sided = np.concatenate([level, lasting], axis=2)
    others = [
        _squashed(level - _middle(level)),
        _squashed(np.nan_to_num(sided - sided[:, _opposites(places)])),
        _middle(np.concatenate([rise, spectrum[..., 1::2], lasting, form[..., 4:5]], axis=2)),
    ]
    across, forward = np.abs(places[:, 0]), places[:, 1]
    region = np.column_stack([across, forward > 0.6, forward < -0.1]).astype(np.float32)
    parts = [*own, *changes, *others, region]
    found = np.concatenate(
        [np.broadcast_to(part, (*levels.shape[:2], part.shape[-1])) for part in parts], axis=2
    )
    np.copyto(found, 0, where=np.isnan(found))
    found[np.isnan(levels[..., 0])] = np.nan
    return found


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
    return values.take(np.clip(last - np.abs(last - source), 0, last), axis=0)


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
    """A loose electrode can be a thousand times its neighbours, and is no more a seizure for it."""
    return 4 * np.tanh(difference / 4)
