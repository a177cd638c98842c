"""The method in plain Python, written from its description and sharing no code with it.

A vertex is (sample number, value, is peak); NaN parts the samples into runs.
"""

import math
from itertools import groupby, pairwise
from statistics import median

import numpy as np


def stages(samples, rate, neighbours=1, scale=210.0):
    """The vertices after each of the three steps, as a list for each run, and the volatilities."""

    def distance(a, b):
        return float(np.hypot(scale * (b[0] - a[0]) / rate, b[1] - a[1]))

    def median_distance(runs):
        return median([distance(*pair) for run in runs for pair in pairwise(run)] or [0])

    parts = groupby(enumerate(samples), key=lambda sample: math.isnan(sample[1]))
    local = [_local(list(run), neighbours) for missing, run in parts if not missing]

    least = median_distance(local)
    prominent = [
        sorted({end for pair in pairwise(run) if distance(*pair) >= least for end in pair})
        for run in local
    ]

    apart = [[] for _ in prominent]
    for is_peak in (True, False):
        runs = [[vertex for vertex in run if vertex[2] == is_peak] for run in prominent]
        near = median_distance(runs) / 3
        for run, found in zip(runs, apart, strict=True):
            kept = []
            for vertex in run:
                if not kept or distance(kept[-1], vertex) > near:
                    kept.append(vertex)
                elif _height(vertex) > _height(kept[-1]):
                    kept[-1] = vertex
            found += kept
    dominant = [
        [max(alike, key=_height) for _, alike in groupby(sorted(run), key=lambda v: v[2])]
        for run in apart
    ]

    volatilities = [
        [
            distance(max(three, key=lambda v: v[1]), min(three, key=lambda v: v[1]))
            for three in zip(run, run[1:], run[2:], strict=False)
        ]
        for run in dominant
    ]
    return local, prominent, dominant, volatilities


def _height(vertex):
    return vertex[1] if vertex[2] else -vertex[1]


def _local(run, k):
    points = [next(equal) for _, equal in groupby(run, key=lambda sample: sample[1])]
    found = []
    for i in range(k, len(points) - k):
        number, value = points[i]
        around = [other for _, other in points[i - k : i] + points[i + 1 : i + k + 1]]
        if value > max(around) or value < min(around):
            found.append((number, value, value > max(around)))
    return found


def simple_groups(dominant, volatilities, rate, period, offset):
    """(start, end, mean, percentage change) of each whole group."""
    found = []
    for vertices, values in zip(dominant, volatilities, strict=True):
        before = 0
        for first in range(0, len(values) - period + 1, offset):
            mean = sum(values[first : first + period]) / period
            change = 100 * (mean / before - 1) if before else math.nan
            start, end = vertices[first][0] / rate, vertices[first + period + 1][0] / rate
            found.append((start, end, mean, change))
            before = mean
    return found
