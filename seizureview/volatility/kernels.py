"""The method's hot loops. Import this module only where they run: numba is slow to load.

A vertex is one integer, its `code`: twice its sample number, plus 1 for a peak. Codes sort by
time. A list of codes comes with `bounds`: run `r` is `codes[bounds[r] : bounds[r + 1]]`, and no
loop pairs vertices of two runs. `pace` is (µV per second, samples per second).

EEG defeats branch prediction, so the loops write every candidate and advance by a condition.
"""

import math

import numpy as np
from numba import njit
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Codes = NDArray[np.uint32]
Bounds = NDArray[np.int64]
Pace = tuple[float, float]

_kernel = njit(cache=True, nogil=True, error_model="numpy")

_BIN_SHIFT = 46  # a float64's exponent and its first 6 binary digits
_CLOSE = 1e-12


@_kernel
def _distance(samples: Floats, a: int, b: int, pace: Pace) -> float:
    steps = (b >> 1) - (a >> 1)
    return math.hypot(pace[0] * steps / pace[1], samples[b >> 1] - samples[a >> 1])


@_kernel
def _squared(samples: Floats, a: int, b: int, pace: Pace) -> float:
    """The square of `_distance` but for rounding, at a tenth of the cost."""
    across = ((b >> 1) - (a >> 1)) * (pace[0] / pace[1])
    up: float = samples[np.uint64(b >> 1)] - samples[np.uint64(a >> 1)]
    return across * across + up * up


@_kernel
def _beyond(samples: Floats, a: int, b: int, pace: Pace, limit: float) -> float:
    """Has the sign of distance minus `limit`. Quantised EEG often ties with its median."""
    excess: float = _squared(samples, a, b, pace) - limit * limit
    if abs(excess) <= _CLOSE * limit * limit:
        excess = _distance(samples, a, b, pace) - limit
    return excess


@_kernel
def _stands_out(samples: Floats, place: int, sign: int, way: int, end: int, count: int) -> bool:
    """Whether it beats `count` neighbours on one side, a run of equal samples being one."""
    top = sign * samples[place]
    for other in range(place + way, end, way):
        if samples[other] != samples[other - way]:
            if sign * samples[other] >= top:
                return False
            count -= 1
            if count == 0:
                return True
    return False


@_kernel
def local_extrema(samples: Floats, runs: Bounds, neighbours: int) -> tuple[Codes, Bounds]:
    """`runs` has a row for each run: its first sample and one past its last."""
    codes = np.empty(len(samples) + 1, np.uint32)
    bounds = np.zeros(len(runs) + 1, np.int64)
    count = 0
    for run in range(len(runs)):
        first, stop = runs[run, 0], runs[run, 1]
        heading, arrival, before = 0, 0, samples[first]
        for place in range(first + 1, stop):
            value = samples[np.uint64(place)]
            way = (value > before) * 1 - (value < before)
            codes[np.uint64(count)] = arrival
            count += way * heading < 0
            arrival = 2 * place + (way > 0) if way else arrival
            heading = way if way else heading
            before = value
        if neighbours > 1:
            found, count = count, bounds[run]
            for code in codes[bounds[run] : found]:
                place, sign = code >> 1, 2 * (code & 1) - 1
                codes[count] = code
                count += _stands_out(
                    samples, place, sign, -1, first - 1, neighbours
                ) and _stands_out(samples, place, sign, 1, stop, neighbours)
        bounds[run + 1] = count
    return codes[:count].copy(), bounds


@_kernel
def middle_distances(
    samples: Floats, codes: Codes, bounds: Bounds, pace: Pace
) -> tuple[Floats, int, int]:
    """The distances between consecutive vertices that lie around their median.

    Also how many are shorter than these, and how many there are in all. A histogram of the
    squares finds the middle, so that only about one in a hundred needs `hypot` and sorting.
    """
    bins = np.full(len(codes), -2, np.int32)
    counts = np.zeros((1 << (63 - _BIN_SHIFT)) + 2, np.int32)
    total = 0
    for run in range(len(bounds) - 1):
        part, part_bins = codes[bounds[run] : bounds[run + 1]], bins[bounds[run] :]
        for i in range(len(part) - 1):
            square = np.float64(_squared(samples, part[i], part[i + 1], pace))
            number = square.view(np.int64) >> _BIN_SHIFT
            part_bins[i] = number
            counts[np.uint64(number)] += 1
            total += 1
    if total == 0:
        return np.empty(0), 0, 0
    high, seen, low = -1, 0, 0
    while seen <= total // 2:
        high += 1
        if seen <= (total - 1) // 2:
            low = high
        seen += counts[high]
    # A bin more on each side, as rounding may have put a square across a bin's edge.
    low, high = max(low - 1, 0), high + 1
    middle = np.empty(counts[low : high + 1].sum())
    count = 0
    for i in range(len(bins)):
        if np.uint64(bins[i] - low) <= np.uint64(high - low):
            middle[count] = _distance(samples, codes[i], codes[i + 1], pace)
            count += 1
    return middle, counts[:low].sum(), total


@_kernel
def prominent(
    samples: Floats, codes: Codes, bounds: Bounds, pace: Pace, median: float
) -> tuple[Codes, Bounds]:
    kept, kept_bounds, count = np.empty(len(codes) + 1, np.uint32), np.zeros_like(bounds), 0
    for run in range(len(bounds) - 1):
        part = codes[bounds[run] : bounds[run + 1]]
        ends_long = False
        for i in range(len(part) - 1):
            starts_long = _beyond(samples, part[i], part[i + 1], pace, median) >= 0
            kept[np.uint64(count)] = part[i]
            count += starts_long | ends_long
            ends_long = starts_long
        if ends_long:
            kept[count] = part[-1]
            count += 1
        kept_bounds[run + 1] = count
    return kept[:count], kept_bounds


@_kernel
def of_kind(codes: Codes, bounds: Bounds, is_peak: int) -> tuple[Codes, Bounds]:
    kept, kept_bounds, count = np.empty(len(codes) + 1, np.uint32), np.zeros_like(bounds), 0
    for run in range(len(bounds) - 1):
        for code in codes[bounds[run] : bounds[run + 1]]:
            kept[np.uint64(count)] = code
            count += (code & 1) == is_peak
        kept_bounds[run + 1] = count
    return kept[:count], kept_bounds


@_kernel
def _more_extreme(samples: Floats, code: int, rival: int) -> bool:
    rise: float = samples[np.uint64(code >> 1)] - samples[np.uint64(rival >> 1)]
    return rise * (2 * (code & 1) - 1) > 0


@_kernel
def thinned(
    samples: Floats, codes: Codes, bounds: Bounds, pace: Pace, near: float
) -> tuple[Codes, Bounds]:
    """Vertices of one kind, of which only the most extreme stays where they are `near`."""
    kept, kept_bounds, count = np.empty(len(codes) + 1, np.uint32), np.zeros_like(bounds), 0
    for run in range(len(bounds) - 1):
        part = codes[bounds[run] : bounds[run + 1]]
        if len(part):
            last = part[0]
            for code in part[1:]:
                if _beyond(samples, last, code, pace, near) > 0:
                    kept[np.uint64(count)] = last
                    count += 1
                    last = code
                elif _more_extreme(samples, code, last):
                    last = code
            kept[count] = last
            count += 1
        kept_bounds[run + 1] = count
    return kept[:count], kept_bounds


@_kernel
def alternating(
    samples: Floats, peaks: Codes, peak_bounds: Bounds, valleys: Codes, valley_bounds: Bounds
) -> tuple[Codes, Bounds]:
    """Both kinds in time order; of neighbours of one kind only the most extreme."""
    kept = np.empty(len(peaks) + len(valleys), np.uint32)
    bounds, count = np.zeros_like(peak_bounds), 0
    for run in range(len(bounds) - 1):
        now = peaks[peak_bounds[run] : peak_bounds[run + 1]]
        later = valleys[valley_bounds[run] : valley_bounds[run + 1]]
        if len(now) == 0 or (len(later) and later[0] < now[0]):
            now, later = later, now
        i = j = 0
        while i < len(now):
            i, kept[count] = _best_before(samples, now, i, later, j)
            count += 1
            if j < len(later):
                j, kept[count] = _best_before(samples, later, j, now, i)
                count += 1
        bounds[run + 1] = count
    return kept[:count].copy(), bounds


@njit(cache=True, nogil=True, inline="always")
def _best_before(samples: Floats, own: Codes, i: int, other: Codes, j: int) -> tuple[int, int]:
    """Passes `own[i]` and those after it that precede `other[j]`; gives the most extreme."""
    limit = other[np.uint64(j)] if j < len(other) else np.uint32(0xFFFFFFFF)
    best = own[np.uint64(i)]
    i += 1
    while i < len(own) and own[np.uint64(i)] < limit:
        best = own[np.uint64(i)] if _more_extreme(samples, own[np.uint64(i)], best) else best
        i += 1
    return i, best


@_kernel
def volatilities(samples: Floats, codes: Codes, bounds: Bounds, pace: Pace) -> Floats:
    result = np.empty(len(codes))
    count, step = 0, pace[0] / pace[1]
    for run in range(len(bounds) - 1):
        part = codes[bounds[run] : bounds[run + 1]]
        for i in range(len(part) - 2):
            a, b, c = part[i] >> 1, part[i + 1] >> 1, part[i + 2] >> 1
            x, y, z = samples[np.uint64(a)], samples[np.uint64(b)], samples[np.uint64(c)]
            high, low = max(x, y), min(x, y)
            top, bottom = a + (b - a) * (y > x), a + (b - a) * (y < x)
            top += (c - top) * (z > high)
            bottom += (c - bottom) * (z < low)
            across, up = (top - bottom) * step, max(high, z) - min(low, z)
            result[np.uint64(count)] = math.sqrt(across * across + up * up)
            count += 1
    return result[:count]


@_kernel
def _weighted_sum(volatility: Floats, first: int, weights: Floats) -> float:
    part = volatility[first : first + len(weights)]
    total = 0.0
    for i in range(len(weights)):
        total += weights[i] * part[i]
    return total


@_kernel
def groups(
    volatility: Floats, bounds: Bounds, weights: Floats, offset: int
) -> tuple[Bounds, Floats, Floats]:
    """Each group's first triangle, value, and percentage change from the group before it."""
    most = len(volatility) // offset + len(bounds)
    firsts, values, change = np.empty(most, np.int64), np.empty(most), np.empty(most)
    count, weight = 0, weights.sum()
    for run in range(len(bounds) - 1):
        before = 0.0
        for first in range(bounds[run], bounds[run + 1] - len(weights) + 1, offset):
            value = _weighted_sum(volatility, first, weights) / weight
            firsts[count], values[count] = first, value
            change[count] = (value - before) / before * 100 if before > 0 else np.nan
            count += 1
            before = value
    return firsts[:count], values[:count], change[:count]


@_kernel
def onset_group(values: Floats, change: Floats, threshold: float) -> int:
    """The first group above `threshold`; with NaN for that, the largest rise. -1 for none."""
    if not math.isnan(threshold):
        for i in range(len(values)):
            if values[i] > threshold:
                return i
        return -1
    best, largest = -1, -math.inf
    for i in range(len(change)):
        if change[i] > largest:
            best, largest = i, change[i]
    return best


@_kernel
def onset_triangles(
    volatility: Floats, bounds: Bounds, weights: Floats, offsets: Bounds, threshold: float
) -> Bounds:
    """For each offset, the first triangle of the onset's group; -1 for none."""
    result = np.empty(len(offsets), np.int64)
    for i in range(len(offsets)):
        firsts, values, change = groups(volatility, bounds, weights, offsets[i])
        found = onset_group(values, change, threshold)
        result[i] = firsts[found] if found >= 0 else -1
    return result
