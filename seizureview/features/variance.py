"""The features of `pca-variance`: how much of a window lies along each principal component."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seizureview.features.extractor import FeatureName, Features, Windows
from seizureview.features.standardising import bounded, check_count, correlations, side_by_side

_COPIES, _DELAY_SECONDS = 8, 0.01


@dataclass(frozen=True)
class PcaVariance:
    """Each channel is brought to variance 1 first, so the variances add up to the channel count.

    A single channel would then always give 1. It is replaced by eight copies of itself, each
    10 ms later than the last (singular spectrum analysis), so the features tell how much of it
    a few rhythms explain.
    """

    components: int = 2
    """The largest so many, or as many as there are; 0 for all."""

    def __post_init__(self) -> None:
        check_count("components", self.components)

    def names(self, channels: Sequence[str], rate: float, samples: int) -> list[FeatureName]:
        ranks = range(1, (len(channels) if len(channels) > 1 else _COPIES) + 1)
        return [FeatureName(f"Variance of component {n}") for n in ranks[: self.components or None]]

    def extract(self, windows: Windows, rate: float) -> Features:
        rows = bounded(windows if windows.shape[1] > 1 else _delayed(windows[:, 0], rate))
        variances = np.maximum(np.linalg.eigvalsh(correlations(rows))[:, ::-1], 0)
        return side_by_side([variances[:, : self.components or None]])


def _delayed(signal: Windows, rate: float) -> Windows:
    samples = signal.shape[-1]
    # In a very short window the delay shrinks, so that each copy keeps half of the samples.
    delay = min(max(1, round(_DELAY_SECONDS * rate)), samples // (2 * (_COPIES - 1)))
    length = samples - delay * (_COPIES - 1)
    return np.stack([signal[:, n * delay : n * delay + length] for n in range(_COPIES)], axis=1)
