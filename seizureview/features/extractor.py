"""What every set of features offers."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

Windows = NDArray[np.float64]
"""Windows by channels by samples. Finite, but possibly flat, clipped or only a few samples long."""
Features = NDArray[np.float32]
"""Windows by features. Always finite."""


@dataclass(frozen=True)
class FeatureName:
    """In parts, so that importance can be summed by each. All are in a reader's words."""

    measure: str
    band: str = ""
    """A frequency band or wavelet series; empty for the whole signal."""
    channels: tuple[str, ...] = ()
    """One, a pair, or none for a feature of them all."""

    def __str__(self) -> str:
        return ", ".join(filter(None, (self.measure, self.band, " and ".join(self.channels))))


class Extractor(Protocol):
    """A frozen dataclass, whose `repr` keys the feature cache.

    A stored model relies on its features for ever. To change what one means, add a setting or
    a class; do not edit the old.
    """

    def names(self, channels: Sequence[str], rate: float, samples: int) -> list[FeatureName]:
        """One for each column that `extract` gives for windows of this shape."""

    def extract(self, windows: Windows, rate: float) -> Features:
        """Each row depends on its own window alone. Holds the GIL only briefly."""
