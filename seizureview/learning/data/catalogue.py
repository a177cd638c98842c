"""The files of a data set, with their patients and labels."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from seizureview.errors import SeizureViewError
from seizureview.formats.folders import recordings_in
from seizureview.formats.patients import corrected_patients
from seizureview.learning.data.entries import Entry, KnownTraces, describe
from seizureview.learning.data.fingerprint import file_state
from seizureview.progress import Progress, unwatched


@dataclass(frozen=True)
class DataSet:
    entries: tuple[Entry, ...]
    """Those with a problem too."""
    rate: float | None = None
    """For files that store none."""

    @property
    def usable(self) -> list[Entry]:
        return [entry for entry in self.entries if not entry.problem]

    @property
    def problems(self) -> list[str]:
        """A line for each file that is left out."""
        return [entry.problem for entry in self.entries if entry.problem]

    @property
    def patients(self) -> list[str]:
        return list(dict.fromkeys(entry.patient for entry in self.usable))

    def with_patients(self, names: Mapping[Path, str]) -> "DataSet":
        """A blank name changes nothing."""
        given = {os.path.realpath(path): name.strip() for path, name in names.items()}
        entries = (
            replace(entry, patient=name, patient_known=True)
            if given and (name := given.get(os.path.realpath(entry.path)))
            else entry
            for entry in self.entries
        )
        return replace(self, entries=tuple(entries))

    def only(self, paths: Iterable[Path]) -> "DataSet":
        wanted = set(map(os.path.realpath, paths))
        kept = (entry for entry in self.entries if os.path.realpath(entry.path) in wanted)
        return replace(self, entries=tuple(kept))

    def refreshed(self, progress: Progress = unwatched) -> "DataSet":
        """With the files and labels as they are now. Patients stay as they were."""
        entries, known = [], KnownTraces()
        for number, old in enumerate(self.entries):
            progress(number / len(self.entries))
            # Opening thousands of clips again would take as long as their features do.
            contest_clip = old.clip_class and old.path.suffix.lower() == ".mat"
            if contest_clip and old.state == file_state(old.path):
                entries.append(old)
            else:
                new = describe(old.path, old.folders, self.rate, known)
                entries.append(replace(new, patient=old.patient, patient_known=old.patient_known))
        return replace(self, entries=tuple(entries))


def scan(
    paths: Sequence[Path], rate: float | None = None, progress: Progress = unwatched
) -> DataSet:
    """Files, and folders with their subfolders. A bad file is an entry with a problem."""
    found: dict[str, tuple[Path, tuple[str, ...]]] = {}
    patients: dict[Path, str] = {}
    for chosen in map(Path, paths):
        is_folder = os.path.isdir(chosen)  # noqa: PTH112  (Path.is_dir raises on an overlong name)
        top = chosen if is_folder else chosen.parent
        files = recordings_in(chosen, progress) if is_folder else [chosen]
        if not files:
            raise SeizureViewError(
                f"{chosen} holds no EDF, BDF or MATLAB recording. Choose a folder that does."
            )
        patients |= corrected_patients(top, files)
        top_name = Path(os.path.abspath(top)).name  # noqa: PTH100  (a link keeps its own name)
        for file in files:
            folders = (top_name, *file.relative_to(top).parts[:-1])
            found.setdefault(os.path.realpath(file), (file, folders))
    entries, known = [], KnownTraces()
    for number, (file, folders) in enumerate(found.values()):
        progress(number / len(found))
        entries.append(describe(file, folders, rate, known))
    progress(1.0)
    return DataSet(tuple(entries), rate).with_patients(patients)
