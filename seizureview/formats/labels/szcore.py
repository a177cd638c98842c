"""SzCORE and BIDS `_events.tsv` files."""

import csv
import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from seizureview.annotations import SEIZURE, Annotation
from seizureview.errors import SeizureViewError
from seizureview.formats.labels.textfile import read_label_text
from seizureview.formats.limits import MAX_LABELS
from seizureview.formats.spreadsheet import restore_text
from seizureview.formats.text import counted, listed, parse_number
from seizureview.recording import Labels, Recording

BACKGROUND = "bckg"
MISSING = "n/a"

_LABEL_COLUMNS = ("eventtype", "trial_type", "value")
_UNNAMED = "event"
_LINE = re.compile(r"([^\r\n]*)(?:\r\n?|\n|\Z)")


def szcore_beside(recording: Path) -> list[Path]:
    """The names that such a file can have, the more specific first. BIDS drops `_eeg`."""
    stems = dict.fromkeys([recording.stem, re.sub(r"_i?eeg$", "", recording.stem)])
    return [recording.with_name(f"{stem}_events.tsv") for stem in stems]


def seizure_code(label: str) -> str:
    """A seizure's label as SzCORE spells it."""
    code = label.lower().replace("-", "_")
    return SEIZURE if code == "seizure" else code


def read_szcore(path: Path, recording: Recording) -> Labels:
    """Every event but the background."""
    rows = _rows(read_label_text(path))
    columns = [name.lower() for name in next(rows, (0, []))[1]]
    if "onset" not in columns or "duration" not in columns:
        raise SeizureViewError(
            f"{path.name} is not a SzCORE or BIDS events file. Its first line must name "
            "the columns onset and duration, separated by tabs."
        )
    channels = {channel.label for channel in recording.channels}
    annotations, unreadable = [], []
    for count, (line, cells) in enumerate(rows, 1):
        if count > MAX_LABELS:
            raise SeizureViewError(
                f"{path.name} has over {MAX_LABELS:,} rows, which is the limit. Split the file."
            )
        row = {
            name: cell
            for name, cell in zip(columns, cells, strict=False)
            if cell and cell.lower() != MISSING
        }
        try:
            if (annotation := _annotation(row, channels)) is not None:
                annotations.append(annotation)
        except ValueError as problem:
            unreadable.append(f"line {line} ({problem})")
    notices = [
        f"{counted(len(unreadable), 'row')} of {path.name} could not be read: {listed(unreadable)}."
    ]
    return Labels(tuple(annotations), tuple(notices if unreadable else ()))


def _rows(text: str) -> Iterator[tuple[int, list[str]]]:
    """Line by line, so that a stray quotation mark cannot swallow the rows after it."""
    for number, found in enumerate(_LINE.finditer(text), 1):
        line = found[1]
        if line.strip():
            cells = line.split("\t")
            if '"' in line:
                with suppress(csv.Error):
                    cells = next(csv.reader([line], delimiter="\t", strict=True))
            yield number, [cell.strip() for cell in cells]


def _annotation(row: dict[str, str], channels: Collection[str]) -> Annotation | None:
    label = next((row[name] for name in _LABEL_COLUMNS if name in row), _UNNAMED)
    if label.lower() == BACKGROUND:
        return None
    onset = _seconds("onset", row.get("onset", MISSING))
    duration = _seconds("duration", row.get("duration", "0"))
    if duration < 0:
        raise ValueError("the duration is negative")
    annotation = Annotation(
        onset,
        duration,
        label,
        _channels(restore_text(row.get("channels", row.get("channel", ""))), channels),
        confidence=parse_number(row.get("confidence", "")),
    )
    return replace(annotation, label=seizure_code(label)) if annotation.is_seizure else annotation


def _seconds(name: str, cell: str) -> float:
    if (value := parse_number(cell)) is None:
        raise ValueError(f"the {name} {cell[:40]!r} is not a number")
    return value


def _channels(cell: str, known: Collection[str]) -> tuple[str, ...]:
    """Commas separate the names, except within a name that the recording has."""
    if cell.lower() == "all" and cell not in known:
        return ()
    parts, names, first = cell.split(","), [], 0
    most = 1 + max((name.count(",") for name in known), default=0) if len(parts) > 1 else 1
    while first < len(parts):
        joined = {n: ",".join(parts[first : first + n]).strip() for n in range(most, 0, -1)}
        count = next((n for n, name in joined.items() if name in known), 1)
        names.append(joined[count])
        first += count
    return tuple(filter(None, names))
