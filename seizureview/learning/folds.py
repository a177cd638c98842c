"""Which windows each model trains on and is tested on."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from seizureview.errors import SeizureViewError
from seizureview.learning.examples import Examples, Task

Rows = NDArray[np.int64]
Labels = NDArray[np.bool_]
Fold = tuple[Rows, Rows]
"""Rows to train on, and rows to test on."""

MOST_FOLDS = 10
INNER_FOLDS = 3
_PAPER_FOLDS = 5
_TEST_SHARE = 0.3


class CannotSplit(SeizureViewError):
    """There is enough to train on, but not enough to hold some out."""


@dataclass(frozen=True)
class Plan:
    split: str
    folds: list[Fold]
    notices: tuple[str, ...] = ()


def class_names(task: Task) -> tuple[str, str]:
    """Negative, then positive."""
    return ("background", "seizure") if task == Task.DETECT else ("interictal", "preictal")


def has_both(labels: Labels) -> bool:
    return bool(labels.any() and not labels.all())


def require_both_classes(labels: Labels, task: Task) -> None:
    if has_both(labels):
        return
    negative, positive = class_names(task)
    if not len(labels):
        raise SeizureViewError("There is no window to learn from. Add labelled recordings.")
    found, lacking = (positive, negative) if labels.any() else (negative, positive)
    raise SeizureViewError(
        f"The data holds one class only: all {len(labels)} windows are {found}. "
        f"Add {lacking} EEG, or check the labels and the task."
    )


def patients_of(examples: Examples) -> NDArray[np.str_]:
    return np.array([source.patient for source in examples.sources], np.str_)[examples.source]


def plan_folds(examples: Examples, split: str, seed: int) -> Plan:
    rows = np.arange(len(examples.positive))
    random = np.random.default_rng(seed)
    match split:
        case "default":
            return _default(examples, rows)
        case "patient":
            return Plan(split, _by_patient(examples, rows, MOST_FOLDS))
        case "seizure":
            return Plan(split, _by_seizure(examples, rows, MOST_FOLDS))
        case "per-patient":
            return _per_patient(examples)
        case "selection-first":
            return Plan(split, _at_random(rows, examples.positive, rows, MOST_FOLDS, random))
        case "70-30":
            return Plan(split, [_seventy_thirty(examples.positive, random)])
        case _:
            rows = _balanced(examples.positive, random)
            units = examples.segment[rows] if split == "segment" else rows
            folds = _at_random(rows, examples.positive[rows], units, _PAPER_FOLDS, random)
            return Plan(split, folds)


def inner_folds(examples: Examples, rows: Rows, labels: Labels) -> list[Fold]:
    """For choices made within training, as positions in `rows`. None if a class is too small."""
    for way in (_by_patient, _by_seizure):
        try:
            tests = [np.isin(rows, test) for _, test in way(examples, rows, INNER_FOLDS)]
        except CannotSplit:
            continue
        if all(has_both(labels[~test]) for test in tests):
            return [(np.flatnonzero(~test), np.flatnonzero(test)) for test in tests]
    # Of a single seizure, consecutive parts are the best that can be held out.
    positions = np.arange(len(rows))
    count = min(INNER_FOLDS, int(labels.sum()), int((~labels).sum()))
    if count < 2:
        return []
    return _folds(positions, _blocks_of_each_class(labels, positions, positions, count))


def _default(examples: Examples, rows: Rows) -> Plan:
    try:
        return Plan("patient", _by_patient(examples, rows, MOST_FOLDS))
    except CannotSplit:
        folds = _by_seizure(examples, rows, MOST_FOLDS)
    if len(set(patients_of(examples))) == 1:
        return Plan("seizure", folds)
    notice = (
        "Patients could not be held out, as one of the classes comes from a single patient. "
        "The model may be telling patients apart, and the scores say nothing about new ones."
    )
    return Plan("seizure", folds, (notice,))


def _folds(rows: Rows, number: Rows) -> list[Fold]:
    return [(rows[number != one], rows[number == one]) for one in np.unique(number)]


def _by_patient(examples: Examples, rows: Rows, most: int) -> list[Fold]:
    names, patient = np.unique(patients_of(examples)[rows], return_inverse=True)
    windows = np.zeros((len(names), 2))
    np.add.at(windows, (patient, examples.positive[rows].astype(int)), 1)
    if np.count_nonzero(windows, axis=0).min() < 2:
        raise CannotSplit(
            "Holding out patients needs each class from at least two patients. "
            "Add patients, or hold out seizures."
        )
    # Each joins the fold that has least of its classes, so no fold takes all of a class.
    shares = windows / windows.sum(axis=0)
    held = np.zeros((min(most, len(names)), 2))
    fold = np.zeros(len(names), np.int64)
    for one in np.argsort(-shares.sum(axis=1), kind="stable"):
        fold[one] = np.lexsort((held.sum(axis=1), held @ shares[one]))[0]
        held[fold[one]] += shares[one]
    return _folds(rows, fold[patient])


def _by_seizure(examples: Examples, rows: Rows, most: int) -> list[Fold]:
    labels = examples.positive[rows]
    seizures = len(np.unique(examples.seizure[rows][labels]))
    if seizures < 2:
        raise CannotSplit(
            "The data holds one seizure only, so none can be held out to score on. "
            "Add a recording with another seizure."
        )
    count = min(most, seizures, int((~labels).sum()))
    if count < 2:
        raise CannotSplit("There is too little EEG between seizures to hold some out. Add more.")
    segments = examples.segment[rows]
    # A block of background ends where a clip or stretch does, if there are enough of those.
    background = segments if len(np.unique(segments[~labels])) >= 2 * count else rows
    return _folds(rows, _blocks_of_each_class(labels, examples.seizure[rows], background, count))


def _blocks_of_each_class(labels: Labels, positive: Rows, negative: Rows, count: int) -> Rows:
    """Cuts each class's units, in the order in which they appear, into `count` blocks."""
    number = np.zeros(len(labels), np.int64)
    for members, units in ((labels, positive), (~labels, negative)):
        _, first, unit = np.unique(units[members], return_index=True, return_inverse=True)
        place = np.argsort(np.argsort(first))
        number[members] = place[unit] * count // len(first)
    return number


def _per_patient(examples: Examples) -> Plan:
    patients = patients_of(examples)
    folds: list[Fold] = []
    left_out = []
    for name in dict.fromkeys(patients.tolist()):
        try:
            folds += _by_seizure(examples, np.flatnonzero(patients == name), MOST_FOLDS)
        except CannotSplit:
            left_out.append(name)
    if not folds:
        raise CannotSplit(
            "No patient has two seizures and EEG between them, so none can be scored alone. "
            "Add recordings, or hold out patients."
        )
    notice = f"Not scored, for lack of two seizures or of background: {', '.join(left_out)}."
    return Plan("per-patient", folds, (notice,) if left_out else ())


def _balanced(labels: Labels, random: np.random.Generator) -> Rows:
    classes = [np.flatnonzero(labels), np.flatnonzero(~labels)]
    size = min(map(len, classes))
    return np.sort(np.concatenate([random.permutation(one)[:size] for one in classes]))


def _at_random(
    rows: Rows, labels: Labels, units: Rows, most: int, random: np.random.Generator
) -> list[Fold]:
    count = min(most, len(np.unique(units[labels])), len(np.unique(units[~labels])))
    if count < 2:
        raise _too_few()
    number = np.zeros(len(rows), np.int64)
    for members in (labels, ~labels):
        distinct, unit = np.unique(units[members], return_inverse=True)
        number[members] = random.permutation(len(distinct))[unit] % count
    return _folds(rows, number)


def _seventy_thirty(labels: Labels, random: np.random.Generator) -> Fold:
    tested = np.zeros(len(labels), np.bool_)
    for members in (np.flatnonzero(labels), np.flatnonzero(~labels)):
        if len(members) < 2:
            raise _too_few()
        tested[random.permutation(members)[: round(_TEST_SHARE * len(members))]] = True
    return np.flatnonzero(~tested), np.flatnonzero(tested)


def _too_few() -> CannotSplit:
    return CannotSplit("There is too little of one class to hold some out. Add more EEG.")
