"""The features of `linear-measures`."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

from seizureview.features.extractor import FeatureName, Features, Windows
from seizureview.features.fourier import Band, band_measures, band_names
from seizureview.features.rows import Floats, by_channel
from seizureview.features.standardising import centred

_MEASURES = (
    "Hjorth activity",
    "Hjorth mobility",
    "Hjorth complexity",
    "Higuchi dimension",
    "Skewness",
    "Kurtosis",
)
_BANDS = tuple(Band(*edges) for edges in pairwise((0, 4, 8, 12, 30, 70, 180)))
_HIGUCHI_STRIDE = 5


@dataclass(frozen=True)
class LinearMeasures:
    """18 a channel, less two for each band that lies wholly above half the rate."""

    def names(self, channels: Sequence[str], rate: float, samples: int) -> list[FeatureName]:
        per_channel = _per_channel(rate)
        return [FeatureName(*name, (channel,)) for channel in channels for name in per_channel]

    def extract(self, windows: Windows, rate: float) -> Features:
        return by_channel(windows, partial(_measure, rate=rate), len(_per_channel(rate)))


def _bands(rate: float) -> list[Band]:
    return [band for band in _BANDS if band.exists_at(rate)]


def _per_channel(rate: float) -> list[tuple[str, str]]:
    return [(measure, "") for measure in _MEASURES] + band_names(_bands(rate))


def _measure(rows: Floats, rate: float) -> list[Floats]:
    from seizureview.features.fractal import higuchi
    from seizureview.features.moments import moments

    deviations = centred(rows)
    shape = moments(deviations)
    return [
        shape.variance,
        shape.mobility,
        shape.complexity,
        higuchi(rows, _HIGUCHI_STRIDE),
        shape.skewness,
        shape.kurtosis,
        *band_measures(deviations, rate, _bands(rate)),
    ]
