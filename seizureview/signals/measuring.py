"""Numbers read off a trace as it is displayed."""

import math

from seizureview.recording import Recording
from seizureview.signals.filters import Filters, read_filtered
from seizureview.signals.traces import Trace


def value_at(recording: Recording, trace: Trace, filters: Filters, time: float) -> float:
    """The nearest sample; NaN in a gap."""
    half = 0.5 / trace.derivation.rate
    found = read_filtered(
        recording, [trace.derivation], trace.filters(filters), time - half, time + half
    )
    return next((float(stretch.samples[0, 0]) for stretch in found), math.nan)
