"""The features of `spectral-forest`: each channel's spectrum, and how channels correlate."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise
from typing import Any

import numpy as np

from seizureview.features.extractor import FeatureName, Features, Windows
from seizureview.features.standardising import (
    Values,
    bounded,
    centred,
    check_choice,
    check_count,
    correlations,
    side_by_side,
    signed_log,
    standardised,
)

KINDS = ("fft", "wavelet", "mfcc")
PARTS = ("all", "spectrum", "correlations")
NORMALISATIONS = ("across", "within", "none")

_RESAMPLED = 400
_FLOOR = 1e-10  # Stands in for a magnitude of zero, which has no logarithm.
_WAVELET, _WAVELET_TAPS, _MOST_LEVELS = "db4", 8, 8
_STATISTICS: dict[str, Callable[..., Any]] = {
    "mean": np.mean,
    "standard deviation": np.std,
    "minimum": np.min,
    "maximum": np.max,
}
_MEL_FILTERS, _MEL_COEFFICIENTS = 20, 13


@dataclass(frozen=True)
class SpectralFeatures:
    kind: str = "fft"
    """What describes each channel. The correlations are the same for every kind."""
    upper: int = 47
    """Hz; 0 for all. Frequencies above Nyquist are left out. Wavelets cover all regardless."""
    parts: str = "all"
    normalise: str = "across"
    """Before correlating: across channels, within each, or not at all."""
    hann: bool = False
    """Resample to 400 samples through a Hann window before wavelets or MFCCs."""

    def __post_init__(self) -> None:
        check_choice("kind", self.kind, KINDS)
        check_choice("parts", self.parts, PARTS)
        check_choice("normalise", self.normalise, NORMALISATIONS)
        check_count("upper", self.upper)

    def names(self, channels: Sequence[str], rate: float, samples: int) -> list[FeatureName]:
        names = []
        if self.parts != "correlations":
            each = self._channel_names(rate, samples)
            names += [FeatureName(measure, band, (c,)) for c in channels for measure, band in each]
        if self.parts != "spectrum":
            for domain in ("Spectrum", "Time"):
                pairs, ranks = combinations(channels, 2), range(len(channels), 0, -1)
                names += [FeatureName(f"{domain} correlation", "", pair) for pair in pairs]
                names += [FeatureName(f"{domain} eigenvalue {rank}") for rank in ranks]
        return names

    def extract(self, windows: Windows, rate: float) -> Features:
        windows = bounded(windows)
        spectrum = np.log10(np.maximum(_magnitudes(windows, rate, self._top(rate)), _FLOOR))
        blocks = []
        if self.parts != "correlations":
            blocks.append(spectrum if self.kind == "fft" else self._alternative(windows, rate))
        if self.parts != "spectrum":
            blocks += self._correlation_blocks(spectrum)
            blocks += self._correlation_blocks(_resampled(windows))
        return side_by_side(blocks)

    def _top(self, rate: float) -> int:
        nyquist = max(1, math.floor(rate / 2 + 1e-6))
        return min(self.upper or nyquist, nyquist)

    def _shape(self, rate: float, samples: int) -> tuple[float, int]:
        """The rate and length that wavelets and MFCCs see."""
        if self.hann and samples > _RESAMPLED:
            return rate * _RESAMPLED / samples, _RESAMPLED
        return rate, samples

    def _channel_names(self, rate: float, samples: int) -> list[tuple[str, str]]:
        if self.kind == "fft":
            return [("Log magnitude", f"{hz} Hz") for hz in range(1, self._top(rate) + 1)]
        rate, samples = self._shape(rate, samples)
        if self.kind == "mfcc":
            return [(f"MFCC {n}", "") for n in range(min(_MEL_COEFFICIENTS, self._top(rate)))]
        edges = [0.0, *(rate / 2**level for level in range(_levels(samples) + 1, 0, -1))]
        bands = [f"{low:.4g}–{high:.4g} Hz" for low, high in pairwise(edges)]
        return [(f"Wavelet {statistic}", band) for band in bands for statistic in _STATISTICS]

    def _alternative(self, windows: Windows, rate: float) -> Values:
        rate, _ = self._shape(rate, windows.shape[-1])
        signal = _resampled(centred(windows), "hann") if self.hann else centred(windows)
        if self.kind == "wavelet":
            return _wavelet_statistics(signal)
        return _mel_cepstrum(_magnitudes(signal, rate, self._top(rate)))

    def _correlation_blocks(self, rows: Values) -> list[Values]:
        if self.normalise != "none":
            rows = standardised(rows, axis=1 if self.normalise == "across" else 2)
        matrix = correlations(rows)
        channels = np.arange(rows.shape[1])
        matrix[:, channels, channels] = 1.0
        first, second = np.triu_indices(len(channels), 1)
        return [matrix[:, first, second], np.sort(np.abs(np.linalg.eigvalsh(matrix)))]


def _magnitudes(windows: Windows, rate: float, top: int) -> Values:
    """At 1 to `top` Hz: the mean of the bins within half a hertz. Under 1 s is padded to 1 s."""
    length = max(windows.shape[-1], math.ceil(rate - 1e-6))
    magnitudes = np.abs(np.fft.rfft(centred(windows), length))
    edges = np.ceil((np.arange(top + 1) + 0.5) * length / rate - 1e-9).astype(np.int64)
    starts = np.minimum(edges[:-1], magnitudes.shape[-1] - 1)
    stops = np.clip(edges[1:], starts + 1, magnitudes.shape[-1])
    return np.asarray(np.add.reduceat(magnitudes[..., : stops[-1]], starts, -1) / (stops - starts))


def _resampled(windows: Windows, taper: str | None = None) -> Windows:
    if windows.shape[-1] <= _RESAMPLED:
        return windows
    from scipy.signal import resample

    first = windows[..., :1]  # Taken out meanwhile, so that a flat channel gains no ripple.
    return np.asarray(resample(windows - first, _RESAMPLED, axis=-1, window=taper) + first)


def _levels(samples: int) -> int:
    """As many as leave some coefficient untouched by the window's ends."""
    return min(_MOST_LEVELS, max(0, (samples // (_WAVELET_TAPS - 1)).bit_length() - 1))


def _wavelet_statistics(signal: Windows) -> Values:
    import pywt

    bands = pywt.wavedec(signal, _WAVELET, level=_levels(signal.shape[-1]))
    statistics = [of(band, axis=-1) for band in bands for of in _STATISTICS.values()]
    return signed_log(np.stack(statistics, axis=-1))


def _mel_cepstrum(magnitudes: Values) -> Values:
    top = magnitudes.shape[-1]
    hertz, filters = np.arange(1, top + 1), min(_MEL_FILTERS, top)
    corners = 700 * np.expm1(np.linspace(0, np.log1p((top + 1) / 700), filters + 2))
    bank = np.array([np.interp(hertz, corners[n : n + 3], [0, 1, 0]) for n in range(filters)])
    energies = np.log(np.maximum(magnitudes**2 @ bank.T, _FLOOR**2))
    orders = np.arange(min(_MEL_COEFFICIENTS, top))
    cosines = np.cos(np.pi * np.outer(np.arange(filters) + 0.5, orders) / filters)
    return np.asarray(energies @ (cosines * np.sqrt(np.where(orders, 2, 1) / filters)))
