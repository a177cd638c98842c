"""Measures of each row's runs of three consecutive samples. They are 0 for a flat or short row."""

import math

import numpy as np

from seizureview.features.rows import Floats, ratio, shannon_bits

_ORDER = 3


def permutation_entropy(rows: Floats) -> Floats:
    """From 0 to 1. Of two equal samples, the earlier counts as the lower."""
    first, second, third = rows[:, :-2], rows[:, 1:-1], rows[:, 2:]
    patterns = np.zeros(first.shape, np.uint8)
    for earlier, later in ((first, second), (first, third), (second, third)):
        patterns += patterns + (earlier <= later)
    counts = np.array([np.bincount(row, minlength=8) for row in patterns], np.float64)
    return shannon_bits(counts) / math.log2(math.factorial(_ORDER))


def singular_shares(deviations: Floats) -> Floats:
    """The singular values of the matrix of runs, largest first, as shares of their sum."""
    runs = max(deviations.shape[1] - _ORDER + 1, 0)
    products = np.zeros((len(deviations), _ORDER, _ORDER))
    for i in range(_ORDER):
        for j in range(i + 1):
            pair = deviations[:, i : i + runs], deviations[:, j : j + runs]
            products[:, i, j] = np.einsum("ri,ri->r", *pair)
    values = np.sqrt(np.maximum(np.linalg.eigvalsh(products, "L")[:, ::-1], 0))
    return ratio(values, values.sum(axis=1, keepdims=True))


def svd_entropy(shares: Floats) -> Floats:
    """From 0 to 1, of `singular_shares`."""
    return shannon_bits(shares) / math.log2(_ORDER)


def fisher_information(shares: Floats) -> Floats:
    """How steeply `singular_shares` fall: 0 for white noise, up to 1."""
    information: Floats = ratio(np.diff(shares) ** 2, shares[:, :-1]).sum(axis=1)
    return information
