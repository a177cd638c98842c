"""The measures of one series by antropy, PyWavelets and scipy, or else by their definitions."""

from itertools import pairwise

import antropy
import numpy as np
import pywt
from scipy import fft, linalg, signal, stats

WAVELET_EDGES = (0.5, 4, 8, 13, 20, 30, 60)
LINEAR_EDGES = (0, 4, 8, 12, 30, 70, 180)


def synthetic_eeg(shape, rate=256, seed=0):
    """Red noise with an alpha rhythm and a small offset, in µV."""
    random = np.random.default_rng(seed)
    red = signal.lfilter([8], [1, -0.95], random.standard_normal(shape))
    return red + 15 * np.sin(2 * np.pi * 10.3 * np.arange(shape[-1]) / rate) + 3


def by_name(extractor, x, rate):
    """The product's features of one series, keyed as the references are."""
    names = extractor.names(["Cz"], rate, len(x))
    (values,) = extractor.extract(np.asarray(x, float)[None, None], rate)
    return {(name.measure, name.band): value for name, value in zip(names, values, strict=True)}


def bands(x, rate, edges):
    magnitudes = np.abs(fft.rfft(x - x.mean()))
    hertz = np.arange(len(magnitudes)) * rate / len(x)
    sums = {
        f"{low}-{high} Hz": magnitudes[(low <= hertz) & (hertz < high)].sum()
        for low, high in pairwise(edges)
    }
    found = {("Band magnitude", band): part for band, part in sums.items()}
    return found | {("Band share", band): part / sum(sums.values()) for band, part in sums.items()}


def hurst(x):
    prefixes = [x[:i] for i in range(2, len(x) + 1) if np.ptp(x[:i]) > 0]
    ranges = [np.ptp(np.cumsum(part - part.mean())) / part.std() for part in prefixes]
    return stats.linregress(np.log([len(part) for part in prefixes]), np.log(ranges)).slope


def shared_measures(x, longest_stride):
    mobility, complexity = antropy.hjorth_params(x)
    return {
        "Skewness": stats.skew(x),
        "Kurtosis": stats.kurtosis(x),
        "Hjorth mobility": mobility,
        "Hjorth complexity": complexity,
        "Higuchi dimension": antropy.higuchi_fd(x, longest_stride),
    }


def series_measures(x):
    """All but the Hurst exponent, which those libraries lack and whose definition is slow."""
    centred = x - x.mean()
    rms = np.sqrt(np.mean(x**2))
    singular = linalg.svdvals(np.lib.stride_tricks.sliding_window_view(centred, 3))
    singular /= singular.sum()
    length = np.hypot(1, np.diff(x)).sum()
    reach = np.hypot(np.arange(len(x)), x - x[0]).max()
    return shared_measures(x, 10) | {
        "Mean": x.mean(),
        "Maximum": x.max(),
        "Minimum": x.min(),
        "Variance": x.var(),
        "Absolute peak": np.abs(x).max(),
        "RMS": rms,
        "Peak/RMS": np.abs(x).max() / rms,
        "RMS/mean": np.clip(rms / x.mean(), -1000, 1000),
        "Total variation": np.abs(np.diff(x)).sum() / (np.ptp(x) * (len(x) - 1)),
        "Detrended fluctuation": antropy.detrended_fluctuation(x),
        "Fisher information": np.sum(np.diff(singular) ** 2 / singular[:-1]),
        "Mandelbrot dimension": np.log(length) / np.log(reach),
        "Petrosian dimension": antropy.petrosian_fd(x),
        "Sample entropy": antropy.sample_entropy(x),
        "Permutation entropy": antropy.perm_entropy(x, normalize=True),
        "SVD entropy": antropy.svd_entropy(centred, normalize=True),
        "Spectral entropy": antropy.spectral_entropy(x, 1, normalize=True),
    }


def five_series(x):
    details = pywt.wavedec(x - x.mean(), "db4", level=4)[:0:-1]
    return {"": x} | {f"wavelet detail {n}": detail for n, detail in enumerate(details, 1)}


def wavelet_measures(x, rate):
    return bands(x, rate, WAVELET_EDGES) | {
        (measure, band): value
        for band, series in five_series(x).items()
        for measure, value in series_measures(series).items()
    }


def linear_measures(x, rate):
    whole = shared_measures(x, 5) | {"Hjorth activity": x.var()}
    return bands(x, rate, LINEAR_EDGES) | {(name, ""): value for name, value in whole.items()}
