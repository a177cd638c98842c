"""Joins the labels of a file beside a recording to those inside it."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from os.path import lexists
from pathlib import Path

from seizureview.annotations import SEIZURE, Annotation
from seizureview.errors import SeizureViewError
from seizureview.formats.labels.szcore import read_szcore, seizure_code, szcore_beside
from seizureview.formats.text import counted, listed
from seizureview.recording import Labels, Recording

_SAME_TIME = 0.00501  # label files often round to hundredths of a second


@dataclass(frozen=True)
class LabelFormat:
    beside: Callable[[Path], Sequence[Path]]
    """The names that such a file can have beside a recording."""
    read: Callable[[Path, Recording], Labels]
    """Raises `SeizureViewError` for a file that is not of this format."""


FORMATS = (LabelFormat(szcore_beside, read_szcore),)


def attach_labels(recording: Recording, labels: Path | None) -> None:
    """Adds the file `labels`, which is read at once, or else the one found beside the recording."""
    load_embedded = recording.load_labels
    named = None if labels is None else read_label_file(labels, recording)
    place = recording.path.absolute()

    def load() -> Labels:
        embedded = load_embedded()
        added = _read_beside(place, recording) if named is None else named
        annotations = [*added.annotations, *_not_among(embedded.annotations, added.annotations)]
        annotations.sort(key=lambda annotation: annotation.onset)
        return Labels(tuple(annotations), embedded.notices + added.notices)

    recording.load_labels = load


def label_file_beside(recording: Path) -> Path | None:
    names = (name for form in FORMATS for name in form.beside(recording))
    return next(filter(lexists, names), None)


def read_label_file(path: Path, recording: Recording) -> Labels:
    """By the first format that takes it. Labels outside the recording are kept, with a notice."""
    refusals = []
    for form in FORMATS:
        try:
            labels = form.read(path, recording)
        except SeizureViewError as refusal:
            refusals.append(refusal)
        else:
            return Labels(labels.annotations, labels.notices + _outside(labels, path, recording))
    raise refusals[0]


def _read_beside(place: Path, recording: Recording) -> Labels:
    path = label_file_beside(place)
    try:
        return Labels() if path is None else read_label_file(path, recording)
    except SeizureViewError as error:
        return Labels(notices=(f"The labels beside the recording were not loaded. {error}",))


def _outside(labels: Labels, path: Path, recording: Recording) -> tuple[str, ...]:
    onsets = [a.onset for a in labels.annotations if not 0 <= a.onset <= recording.duration]
    if not onsets or not recording.channels:
        return ()
    return (
        f"{path.name} has {counted(len(onsets), 'label')} outside the recording, at "
        f"{listed([f'{onset:.10g} s' for onset in onsets])}. Check that the two belong together.",
    )


def _not_among(embedded: Sequence[Annotation], added: Sequence[Annotation]) -> list[Annotation]:
    """A label file often repeats the recording's own marks; one seizure must not count as two."""
    by_onset = sorted(added, key=lambda annotation: annotation.onset)
    matched: set[int] = set()
    kept = []
    for own in embedded:
        place = bisect_left(by_onset, own.onset - _SAME_TIME, key=lambda a: a.onset)
        while place < len(by_onset) and by_onset[place].onset <= own.onset + _SAME_TIME:
            if place not in matched and _repeats(by_onset[place], own):
                matched.add(place)
                break
            place += 1
        else:
            kept.append(own)
    return kept


def _repeats(added: Annotation, own: Annotation) -> bool:
    """Whether `added` says all that `own` says."""
    same_seizure = (
        added.is_seizure and own.is_seizure and seizure_code(own.label) in (SEIZURE, added.label)
    )
    return (
        (same_seizure or added.label == own.label)
        and abs(added.duration - own.duration) <= _SAME_TIME
        and (not own.channels or set(own.channels) == set(added.channels))
    )
