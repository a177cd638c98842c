"""The stretch of a recording that is analysed around a seizure."""

from collections.abc import Iterable, Sequence

from seizureview.annotations import (
    Annotation,
    accepted_seizures,
    is_from_onset_method,
    is_second_opinion,
)
from seizureview.recording import Recording, Span

MARGIN = 100.0
"""Seconds before the onset and after the end."""


def default_interval(
    recording: Recording, seizures: Sequence[Annotation], seizure: Annotation
) -> Span:
    """The seizure with its margins, clipped to the recording and to the neighbouring seizures."""
    start, stop = seizure.onset - MARGIN, seizure.end + MARGIN
    # A mark that overlaps this one is another opinion on the same seizure, not a neighbour.
    for other in seizures:
        if other.onset < seizure.onset and other.end <= seizure.onset:
            start = max(start, other.end)
        elif other.onset > seizure.onset and other.onset >= seizure.end:
            stop = min(stop, other.onset)
    return min(max(start, 0.0), recording.duration), min(max(stop, 0.0), recording.duration)


def reference_seizures(annotations: Iterable[Annotation]) -> list[Annotation]:
    """The seizures to measure latency from, in time order.

    An onset that was accepted from this method is the same seizure as a label near it. Beside
    that label it would be scored against itself, and cut the label's interval short.
    """
    seizures = accepted_seizures(annotations)
    labels = [s for s in seizures if not is_from_onset_method(s)]
    return [
        mark
        for mark in seizures
        if not any(is_second_opinion(mark, label.onset, label.end) for label in labels)
    ]
