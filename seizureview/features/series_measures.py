"""The 23 measures that `wavelet-svm` takes of a signal and of each of its wavelet details."""

import numpy as np

from seizureview.features import embedding, fractal, scaling
from seizureview.features.fourier import spectral_entropy
from seizureview.features.moments import form_factor, moments
from seizureview.features.rows import Floats, centre, ratio
from seizureview.features.sample_entropy import sample_entropy

_HIGUCHI_STRIDE = 10


def series_measures(rows: Floats) -> dict[str, Floats]:
    centred = centre(rows)
    shape = moments(centred)
    shares = embedding.singular_shares(centred)
    mean, highest, lowest = rows.mean(axis=1), rows.max(axis=1), rows.min(axis=1)
    peak = np.maximum(highest, -lowest)
    rms = np.hypot(mean, np.sqrt(shape.variance))
    return {
        "mean": mean,
        "maximum": highest,
        "minimum": lowest,
        "variance": shape.variance,
        "skewness": shape.skewness,
        "kurtosis": shape.kurtosis,
        "absolute peak": peak,
        "RMS": rms,
        "peak/RMS": ratio(peak, rms),
        "RMS/mean": form_factor(rms, mean),
        "total variation": ratio(shape.mean_step, highest - lowest),
        "Hurst exponent": scaling.hurst(rows),
        "detrended fluctuation": scaling.detrended_fluctuation(centred),
        "Hjorth mobility": shape.mobility,
        "Hjorth complexity": shape.complexity,
        "Fisher information": embedding.fisher_information(shares),
        "Mandelbrot dimension": fractal.mandelbrot(centred),
        "Petrosian dimension": fractal.petrosian(rows),
        "Higuchi dimension": fractal.higuchi(rows, _HIGUCHI_STRIDE),
        "sample entropy": sample_entropy(rows, shape.variance),
        "permutation entropy": embedding.permutation_entropy(rows),
        "SVD entropy": embedding.svd_entropy(shares),
        "spectral entropy": spectral_entropy(rows),
    }
