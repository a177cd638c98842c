"""Centring, scaling and correlating that stay finite and exact on flat signals."""

from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from seizureview.errors import SeizureViewError
from seizureview.features.extractor import Features

Values = NDArray[np.float64]

_LARGEST_SAMPLE = 1e30  # Its eighth power, which a variance of variances takes, is still finite.


def bounded(windows: Values) -> Values:
    return np.clip(np.asarray(windows, np.float64), -_LARGEST_SAMPLE, _LARGEST_SAMPLE)


def centred(values: Values, axis: int = -1) -> Values:
    # Subtracting a sample first makes a flat signal exactly zero, whatever its offset.
    moved = values - values.take([0], axis)
    return np.asarray(moved - moved.mean(axis, keepdims=True))


def share(part: Values, whole: Values) -> Values:
    """Zero where the whole is."""
    return np.asarray(np.divide(part, whole, out=np.zeros_like(part), where=whole > 0))


def standardised(values: Values, axis: int = -1) -> Values:
    """Mean 0 and variance 1; all zero where flat."""
    moved = centred(values, axis)
    moved = share(moved, np.abs(moved).max(axis, keepdims=True))  # So that no square underflows.
    return share(moved, np.sqrt(np.mean(moved * moved, axis, keepdims=True)))


def correlations(rows: Values) -> Values:
    """Pearson's matrix for each window. A flat row has zeros, on the diagonal too."""
    standard = standardised(rows)
    return np.asarray(standard @ standard.swapaxes(-1, -2) / rows.shape[-1])


def signed_log(values: Values) -> Values:
    return np.asarray(np.sign(values) * np.log1p(np.abs(values)))


def side_by_side(blocks: list[Values]) -> Features:
    """A row for each window, from blocks whose first axis is the window."""
    rows = np.hstack([b.reshape(len(b), int(np.prod(b.shape[1:]))) for b in blocks])
    largest = float(np.finfo(np.float32).max)
    return np.asarray(np.clip(rows, -largest, largest), np.float32)


def check_choice(setting: str, value: str, choices: Collection[str]) -> None:
    if value not in choices:
        raise SeizureViewError(f"{setting} cannot be {value!r}. Choose from {', '.join(choices)}.")


def check_count(setting: str, value: int) -> None:
    if not isinstance(value, int) or value < 0:
        raise SeizureViewError(f"{setting} cannot be {value}. Give a whole number, or 0 for all.")
