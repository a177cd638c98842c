"""Measures of the Fourier transform along the last axis, taken without a taper or the mean."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seizureview.features.rows import Floats, ratio, shannon_bits
from seizureview.features.standardising import centred

BAND_MEASURES = ("Band magnitude", "Band share")


@dataclass(frozen=True)
class Band:
    """From `low` up to, but without, `high` Hz."""

    low: float
    high: float

    def __str__(self) -> str:
        return f"{self.low:g}-{self.high:g} Hz"

    def exists_at(self, rate: float) -> bool:
        return self.low < rate / 2

    def bins(self, samples: int, rate: float) -> slice:
        if not self.exists_at(rate):
            return slice(0)
        # A bin on an edge belongs to the upper band, however the rate was rounded.
        return slice(*(math.ceil(hz * samples / rate - 1e-6) for hz in (self.low, self.high)))


def band_names(bands: Sequence[Band]) -> list[tuple[str, str]]:
    """The measure and band of each value of `band_measures`."""
    return [(measure, str(band)) for measure in BAND_MEASURES for band in bands]


def band_measures(deviations: Floats, rate: float, bands: Sequence[Band]) -> list[Floats]:
    """The summed magnitude in each band, then each band's share of them all."""
    magnitudes = np.abs(np.fft.rfft(deviations))
    sums = [magnitudes[..., band.bins(deviations.shape[-1], rate)].sum(axis=-1) for band in bands]
    total = sum(sums, np.zeros(deviations.shape[:-1]))
    return sums + [ratio(part, total) for part in sums]


def spectral_entropy(series: Floats) -> Floats:
    """Of the one-sided periodogram: 0 for one frequency or a flat series, towards 1 for noise."""
    samples = series.shape[-1]
    power = np.abs(np.fft.rfft(centred(series))) ** 2
    if samples % 2 == 0:
        power[..., -1] /= 2  # the bin at half the rate has no negative twin
    return shannon_bits(power) / math.log2(max(power.shape[-1], 2))
