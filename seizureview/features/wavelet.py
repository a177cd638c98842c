"""The features of `wavelet-svm`."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise, product

from seizureview.features.extractor import FeatureName, Features, Windows
from seizureview.features.fourier import Band, band_measures, band_names
from seizureview.features.rows import Floats, by_channel
from seizureview.features.standardising import centred

MEASURES = (
    "Mean",
    "Maximum",
    "Minimum",
    "Variance",
    "Skewness",
    "Kurtosis",
    "Absolute peak",
    "RMS",
    "Peak/RMS",
    "RMS/mean",
    "Total variation",
    "Hurst exponent",
    "Detrended fluctuation",
    "Hjorth mobility",
    "Hjorth complexity",
    "Fisher information",
    "Mandelbrot dimension",
    "Petrosian dimension",
    "Higuchi dimension",
    "Sample entropy",
    "Permutation entropy",
    "SVD entropy",
    "Spectral entropy",
)
_DETAILS = tuple(f"wavelet detail {level}" for level in (1, 2, 3, 4))
_BANDS = tuple(Band(*edges) for edges in pairwise((0.5, 4, 8, 13, 20, 30, 60)))
_PER_CHANNEL = (*product(MEASURES, ("", *_DETAILS)), *band_names(_BANDS))


@dataclass(frozen=True)
class WaveletMeasures:
    """127 a channel at any rate: 23 measures of the signal and four details, 2 of six bands."""

    def names(self, channels: Sequence[str], rate: float, samples: int) -> list[FeatureName]:
        return [FeatureName(*name, (channel,)) for channel in channels for name in _PER_CHANNEL]

    def extract(self, windows: Windows, rate: float) -> Features:
        return by_channel(windows, partial(_measure, rate=rate), len(_PER_CHANNEL))


def _measure(rows: Floats, rate: float) -> list[Floats]:
    import pywt

    from seizureview.features.series_measures import series_measures

    found = [series_measures(rows)]
    # Details ignore a level, but for its rounding, which would pass for the signal of a flat row.
    approximation = deviations = centred(rows)
    for _ in _DETAILS:
        approximation, detail = pywt.dwt(approximation, "db4", mode="symmetric")
        found.append(series_measures(detail))
    by_measure = [series[measure] for measure in MEASURES for series in found]
    return by_measure + band_measures(deviations, rate, _BANDS)
