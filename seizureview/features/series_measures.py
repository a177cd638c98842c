"""The 23 measures that `wavelet-svm` takes of a signal and of each of its wavelet details."""

import numpy as np

from seizureview.features import embedding, fractal, scaling
from seizureview.features.fourier import spectral_entropy
from seizureview.features.moments import form_factor, moments
from seizureview.features.rows import Floats, ratio
from seizureview.features.sample_entropy import sample_entropy
from seizureview.features.standardising import centred

_HIGUCHI_STRIDE = 10


def series_measures(rows: Floats) -> dict[str, Floats]:
    deviations = centred(rows)
    shape = moments(deviations)
    shares = embedding.singular_shares(deviations)
    mean, highest, lowest = rows.mean(axis=1), rows.max(axis=1), rows.min(axis=1)
    peak = np.maximum(highest, -lowest)
    rms = np.hypot(mean, np.sqrt(shape.variance))
    return {
        "Mean": mean,
        "Maximum": highest,
        "Minimum": lowest,
        "Variance": shape.variance,
        "Skewness": shape.skewness,
        "Kurtosis": shape.kurtosis,
        "Absolute peak": peak,
        "RMS": rms,
        "Peak/RMS": ratio(peak, rms),
        "RMS/mean": form_factor(rms, mean),
        "Total variation": ratio(shape.mean_step, highest - lowest),
        "Hurst exponent": scaling.hurst(rows),
        "Detrended fluctuation": scaling.detrended_fluctuation(deviations),
        "Hjorth mobility": shape.mobility,
        "Hjorth complexity": shape.complexity,
        "Fisher information": embedding.fisher_information(shares),
        "Mandelbrot dimension": fractal.mandelbrot(deviations),
        "Petrosian dimension": fractal.petrosian(rows),
        "Higuchi dimension": fractal.higuchi(rows, _HIGUCHI_STRIDE),
        "Sample entropy": sample_entropy(rows, shape.variance),
        "Permutation entropy": embedding.permutation_entropy(rows),
        "SVD entropy": embedding.svd_entropy(shares),
        "Spectral entropy": spectral_entropy(rows),
    }
