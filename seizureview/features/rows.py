"""What the measures of one channel share. They take rows of samples and give a value a row.

`deviations` are rows less their means.
No measure multiplies through BLAS, whose rounding of one row depends on how many others there are.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from seizureview.features.extractor import Features, Windows

Floats = NDArray[np.float64]

_LARGEST_SAMPLE = 1e15  # far past any signal, and its square still fits a float32
_SAMPLES_AT_ONCE = 64_000  # so that a batch and its by-products stay in the processor's cache


def by_channel(windows: Windows, measure: Callable[[Floats], list[Floats]], count: int) -> Features:
    """The `count` values that `measure` gives for the first channel, then for the second..."""
    length, channels, samples = windows.shape
    rows = windows.reshape(length * channels, samples)
    features = np.empty((len(rows), count), np.float32)
    step = max(_SAMPLES_AT_ONCE // samples, 1)
    for start in range(0, len(rows), step):
        # One type and layout for every caller, so that each kernel is compiled once.
        batch = np.array(rows[start : start + step], np.float64, order="C")
        np.clip(batch, -_LARGEST_SAMPLE, _LARGEST_SAMPLE, out=batch)
        features[start : start + step] = np.transpose(measure(batch))
    return features.reshape(length, channels * count)


def ratio(above: Floats, below: Floats) -> Floats:
    """Zero where `below` is zero."""
    quotient: Floats = above / np.where(below == 0, np.inf, below)
    return quotient


def shannon_bits(weights: Floats) -> Floats:
    """The entropy of the shares along the last axis; zero where all weights are zero."""
    shares = ratio(weights, weights.sum(axis=-1, keepdims=True))
    logs = np.log2(np.maximum(shares, np.finfo(np.float64).tiny))
    bits: Floats = 0.0 - np.einsum("...i,...i", shares, logs)
    return bits


def power_law(scales: Floats, values: Floats, otherwise: float) -> Floats:
    """The slope of each row's logarithm on that of `scales`, through its positive values.

    A row with fewer than two of them gets `otherwise`.
    """
    used = values > 0
    counts = np.count_nonzero(used, axis=1)
    across = np.log(scales) * used
    across -= (across.sum(axis=1) / np.maximum(counts, 1))[:, None]
    across *= used
    up = np.log(np.where(used, values, 1))
    slopes = ratio(np.einsum("ri,ri->r", across, up), np.einsum("ri,ri->r", across, across))
    return np.where(counts > 1, slopes, otherwise)
