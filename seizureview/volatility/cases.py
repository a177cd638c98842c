"""What a batch analyses: each seizure of each recording, with its interval."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from seizureview.annotations import Annotation
from seizureview.errors import SeizureViewError
from seizureview.formats.opening import open_recording
from seizureview.formats.patients import patient_of
from seizureview.progress import Progress, part
from seizureview.recording import Recording, Span
from seizureview.volatility.interval import default_interval, reference_seizures

Result = TypeVar("Result")


@dataclass(frozen=True)
class Case:
    path: Path
    name: str
    """The file's name, with as much of its folder as tells it from the others."""
    patient: str
    labelled: float | None
    interval: Span

    @property
    def title(self) -> str:
        if self.labelled is None:
            return self.name
        return f"{self.name} at {round(self.labelled, 2):.10g} s"


@dataclass(frozen=True)
class Problem:
    path: Path
    where: str
    """The recording's name, or the title of one of its cases."""
    message: str
    skipped: bool = field(default=True, kw_only=True)
    """False for a notice about something that is in the results all the same."""

    def __str__(self) -> str:
        return self.message if self.where in self.message else f"{self.where}: {self.message}"


@dataclass(frozen=True)
class Selection:
    """How recordings are opened, and which part of each is analysed."""

    rate: float | None = None
    labels: Path | None = None
    onset: float | None = None
    """Takes the place of the labelled seizures."""
    interval: Span | None = None
    """Takes the place of the default, and leaves out the seizures that begin outside it."""


def cases_of(recording: Recording, name: str, selection: Selection) -> list[Case]:
    """One for each seizure; with none, one without a label over the interval or the whole."""
    seizures = reference_seizures(recording.annotations)
    interval = selection.interval
    if (onset := selection.onset) is not None:
        holding = [s for s in seizures if s.onset <= onset <= s.end]
        chosen = [Annotation(onset, holding[0].end - onset if holding else 0.0)]
        # A label that begins just after a corrected onset is this seizure, not a neighbour.
        seizures = seizures if holding else []
    else:
        inside = (s for s in seizures if not interval or interval[0] <= s.onset < interval[1])
        chosen = list({s.onset: s for s in sorted(inside, key=lambda s: s.end)}.values())
    patient = patient_of(recording.path)
    return [
        Case(
            recording.path,
            name,
            patient,
            seizure.onset,
            interval or default_interval(recording, seizures, seizure),
        )
        for seizure in sorted(chosen, key=lambda s: s.onset)
    ] or [Case(recording.path, name, patient, None, interval or (0.0, recording.duration))]


def analyse_cases(
    paths: Sequence[Path],
    selection: Selection,
    analyse: Callable[[Recording, Case, Progress], Result],
    progress: Progress,
    check: Callable[[Recording], object] = lambda recording: None,
) -> tuple[list[Result], list[Problem]]:
    """A bad file or case is a problem that does not stop the rest. `check` may refuse a file."""
    results: list[Result] = []
    problems: list[Problem] = []
    names = _names(paths)
    for number, (path, name) in enumerate(names.items()):
        of_file = part(progress, number, len(names))
        of_file(0.0)
        try:
            recording = open_recording(path, selection.rate, labels=selection.labels)
            check(recording)
            cases = cases_of(recording, name, selection)
        except SeizureViewError as error:
            problems.append(Problem(path, name, str(error)))
            continue
        problems += [Problem(path, name, notice, skipped=False) for notice in recording.notices]
        for place, case in enumerate(cases):
            try:
                _refuse_onset_outside(recording, case)
                results.append(analyse(recording, case, part(of_file, place, len(cases))))
            except SeizureViewError as error:
                problems.append(Problem(path, case.title, str(error)))
    return results, problems


def _refuse_onset_outside(recording: Recording, case: Case) -> None:
    if case.labelled is not None and not 0 <= case.labelled <= recording.duration:
        raise SeizureViewError(
            f"The onset lies outside the recording, which lasts {recording.duration:g} s. "
            "Give it in seconds from the recording's start."
        )


def _names(paths: Sequence[Path]) -> dict[Path, str]:
    """Each file once, as a seizure counted twice would leak into its own held-out score."""
    unique: dict[str, Path] = {}
    for path in paths:
        unique.setdefault(os.path.realpath(path), path)
    namesakes: dict[str, list[Path]] = {}
    for path in unique.values():
        namesakes.setdefault(path.name, []).append(path.absolute())
    names = {}
    for path in unique.values():
        others, depth = namesakes[path.name], 1
        while len({other.parts[-depth:] for other in others}) < len(others):
            depth += 1
        names[path] = Path(*path.absolute().parts[-depth:]).as_posix()
    return names
