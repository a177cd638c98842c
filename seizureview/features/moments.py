"""The spread and shape of each row's values, and of its differences."""

from typing import NamedTuple

import numpy as np

from seizureview.features.compiled import at, summing_kernel
from seizureview.features.rows import Floats, ratio

_STRAIGHT = 1e-12  # a mobility below this is the rounding of a straight line
_LARGEST_FORM_FACTOR = 1000


class Moments(NamedTuple):
    """Variances divide by the count. What a flat or short row leaves undefined is 0."""

    variance: Floats
    skewness: Floats
    kurtosis: Floats
    """Excess: 0 for a normal distribution."""
    mobility: Floats
    """Hjorth's, per sample."""
    complexity: Floats
    mean_step: Floats
    """The mean absolute difference of neighbours."""


def moments(deviations: Floats) -> Moments:
    means = np.zeros((6, len(deviations)))
    _mean_powers(deviations, means)
    variance, third, fourth, slope_variance, bend_variance, mean_step = means
    mobility = np.sqrt(ratio(slope_variance, variance))
    mobility[mobility < _STRAIGHT] = 0
    return Moments(
        variance,
        ratio(third, variance**1.5),
        ratio(fourth - 3 * variance**2, variance**2),
        mobility,
        ratio(np.sqrt(ratio(bend_variance, slope_variance)), mobility),
        mean_step,
    )


def form_factor(rms: Floats, mean: Floats) -> Floats:
    """RMS over mean, held within bounds, as the mean of EEG is often next to nothing."""
    size = ratio(rms, np.maximum(np.abs(mean), rms / _LARGEST_FORM_FACTOR))
    return np.where(mean < 0, -size, size)


@summing_kernel
def _mean_powers(deviations: Floats, means: Floats) -> None:
    count = deviations.shape[1]
    for row in range(len(deviations)):
        x = deviations[row]
        second = third = fourth = 0.0
        for i in range(count):
            square = x[i] * x[i]
            second += square
            third += square * x[i]
            fourth += square * square
        means[0, row] = second / count
        means[1, row] = third / count
        means[2, row] = fourth / count
        if count < 2:
            continue
        mean_slope = (x[-1] - x[0]) / (count - 1)
        slopes = steps = 0.0
        for i in range(count - 1):
            slope = x[at(i + 1)] - x[i]
            slopes += (slope - mean_slope) * (slope - mean_slope)
            steps += abs(slope)
        means[5, row] = steps / (count - 1)
        if count < 3:
            continue
        means[3, row] = slopes / (count - 1)
        if count < 4:
            continue
        mean_bend = (x[-1] - x[-2] - x[1] + x[0]) / (count - 2)
        bends = 0.0
        for i in range(count - 2):
            bend = x[at(i + 2)] - 2 * x[at(i + 1)] + x[i] - mean_bend
            bends += bend * bend
        means[4, row] = bends / (count - 2)
