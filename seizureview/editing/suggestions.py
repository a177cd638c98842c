"""Which marks a detector may replace: only its own suggestions, untouched."""

import hashlib
from collections.abc import Iterable
from dataclasses import replace

from seizureview.annotations import Annotation, Status
from seizureview.editing.index import AnnotationIndex

_OPEN_ENDED = 30.0
"""Seconds that a seizure marked without an end is taken to last."""


def sealed(mark: Annotation) -> Annotation:
    """Its id is a hash of its content, so any later edit shows, also after reopening."""
    return replace(mark, id=_seal(mark))


def is_untouched(mark: Annotation) -> bool:
    return mark.status is Status.SUGGESTED and mark.id == _seal(mark)


def undecided(suggested: Iterable[Annotation], marks: AnnotationIndex) -> list[Annotation]:
    """The suggestions about which no person has marked, accepted, rejected or edited anything."""

    def settles(mark: Annotation, suggestion: Annotation) -> bool:
        alike = mark.is_seizure if suggestion.is_seizure else mark.label == suggestion.label
        end = mark.end if mark.duration else mark.onset + _OPEN_ENDED
        related = alike or mark.method.partition(",")[0] == suggestion.method.partition(",")[0]
        return related and end > suggestion.onset and not is_untouched(mark)

    taken = {mark.id for mark in marks.annotations if not is_untouched(mark)}
    return [
        suggestion
        for suggestion in map(sealed, suggested)
        if suggestion.id not in taken
        and not any(
            settles(mark, suggestion)
            for mark in marks.within(suggestion.onset - _OPEN_ENDED, suggestion.end)
        )
    ]


def _seal(mark: Annotation) -> str:
    times = f"{mark.onset:.6f} {mark.duration:.6f}"
    content = (
        times,
        mark.label,
        mark.channels,
        mark.note,
        mark.author,
        mark.method,
        str(mark.status),
    )
    return hashlib.sha256(ascii(content).encode()).hexdigest()[:16]
