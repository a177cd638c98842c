"""Fractal dimensions of each row. A flat row, or one too short to tell, is a line: 1."""

import math

import numpy as np

from seizureview.features.compiled import at, summing_kernel
from seizureview.features.rows import Floats, power_law


def higuchi(rows: Floats, longest_stride: int) -> Floats:
    strides = np.arange(1.0, min(longest_stride, rows.shape[1] // 2) + 1)
    lengths = np.zeros((len(rows), len(strides)))
    _curve_lengths(rows, np.empty(rows.shape[1]), lengths)
    return power_law(1 / strides, lengths, otherwise=1)


def petrosian(rows: Floats) -> Floats:
    """A step between equal samples counts as rising."""
    count = rows.shape[1]
    if count < 3:
        return np.ones(len(rows))
    falling = rows[:, 1:] < rows[:, :-1]
    turns = np.count_nonzero(falling[:, 1:] != falling[:, :-1], axis=1)
    dimension: Floats = math.log(count) / np.log(count**2 / (count + 0.4 * turns))
    return dimension


def mandelbrot(rows: Floats) -> Floats:
    """log(length) / log(reach from the first point) of the curve (sample number, value)."""
    dimensions = np.ones(len(rows))
    if rows.shape[1] > 2:
        _length_against_reach(rows, dimensions)
    return dimensions


@summing_kernel
def _curve_lengths(rows: Floats, weights: Floats, lengths: Floats) -> None:
    count = rows.shape[1]
    for stride in range(1, lengths.shape[1] + 1):
        # A stride has as many interleaved curves; weights let one pass take their mean length.
        for first in range(stride):
            steps = (count - 1 - first) // stride
            weight = (count - 1) / (steps * stride * stride * stride)
            for step in range(steps):
                weights[at(first + step * stride)] = weight
        for row in range(len(rows)):
            length = 0.0
            for i in range(count - stride):
                length += weights[i] * abs(rows[row, at(i + stride)] - rows[row, i])
            lengths[row, stride - 1] = length


@summing_kernel
def _length_against_reach(rows: Floats, dimensions: Floats) -> None:
    for row in range(len(rows)):
        x = rows[row]
        length = squared_reach = 0.0
        for i in range(len(x) - 1):
            step = x[at(i + 1)] - x[i]
            length += math.sqrt(1 + step * step)
        for i in range(len(x)):
            squared = i * i + (x[i] - x[0]) * (x[i] - x[0])
            if squared > squared_reach:
                squared_reach = squared
        dimensions[row] = 2 * math.log(length) / math.log(squared_reach)
