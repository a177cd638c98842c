"""Which marks say again what others say, so that one seizure never counts as two."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import accumulate

from seizureview.annotations import SEIZURE, Annotation, Status
from seizureview.formats.labels.szcore import seizure_code

SAME_TIME = 0.00501  # label files often round to hundredths of a second
_SAME_ONSET = 1.0  # or to whole seconds


def not_among(marks: Sequence[Annotation], present: Iterable[Annotation]) -> list[Annotation]:
    """The marks that none of `present` repeats. Each of `present` stands for one at most."""
    if not marks:
        return []
    unused: dict[str, list[Annotation]] = defaultdict(list)
    for mark in sorted(present, key=lambda mark: mark.onset):
        unused[_kind(mark)].append(mark)
    kept = []
    # From the end, where taking one off a long list is cheap.
    for mark in reversed(marks):
        alike = unused[_kind(mark)]
        place = bisect_right(alike, mark.onset + SAME_TIME, key=lambda other: other.onset) - 1
        while place >= 0 and alike[place].onset >= mark.onset - SAME_TIME:
            if _says_all(alike[place], mark):
                del alike[place]
                break
            place -= 1
        else:
            kept.append(mark)
    return kept[::-1]


def split_overlapping(
    marks: Iterable[Annotation], present: Iterable[Annotation]
) -> tuple[list[Annotation], list[Annotation]]:
    """The marks that are new, and the seizures that lie on an accepted one of `present`."""
    spans = sorted(map(_reach, filter(_is_accepted_seizure, present)))
    onsets, ends = [s[0] for s in spans], list(accumulate((s[1] for s in spans), max))
    new: list[Annotation] = []
    overlapping: list[Annotation] = []
    for mark in marks:
        before = bisect_left(onsets, _reach(mark)[1]) if spans and _is_accepted_seizure(mark) else 0
        (overlapping if before and ends[before - 1] > mark.onset else new).append(mark)
    return new, overlapping


def _is_accepted_seizure(mark: Annotation) -> bool:
    return mark.status is Status.ACCEPTED and mark.is_seizure


def _reach(mark: Annotation) -> tuple[float, float]:
    return mark.onset, mark.onset + (mark.duration or _SAME_ONSET)


def _kind(mark: Annotation) -> str:
    return SEIZURE if mark.is_seizure else mark.label.casefold()


def _says_all(present: Annotation, mark: Annotation) -> bool:
    end_unknown = mark.is_seizure and not mark.duration
    return (
        (end_unknown or abs(present.duration - mark.duration) <= SAME_TIME)
        and (not mark.channels or set(mark.channels) == set(present.channels))
        and (
            not mark.is_seizure
            or seizure_code(mark.label) in (SEIZURE, seizure_code(present.label))
        )
    )
