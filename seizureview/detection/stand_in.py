"""What label files are read and written against, where the recording itself is not open."""

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from seizureview.recording import Recording


class _NoSamples:
    def read(self, indices: Sequence[int], first: int, stop: int, dtype: DTypeLike) -> NDArray[Any]:
        return np.empty((0, stop - first), dtype)


def stand_in(path: Path, duration: float, start: datetime | None = None) -> Recording:
    """A recording with a name, a length and a start, and no channels."""
    return Recording(
        path=path,
        format_name="",
        channels=(),
        segments=[(0.0, duration)],
        source=_NoSamples(),
        start=start,
    )
