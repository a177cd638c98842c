"""Tables whose rows are not simply one mark each, and readings that deserve a second look."""

import re
from collections.abc import Iterator, Sequence
from datetime import datetime

from seizureview.formats.labels.columns import AMOUNTS, Header
from seizureview.formats.labels.rows import Row
from seizureview.formats.labels.timing import filled
from seizureview.formats.text import counted, listed

_FLAGS = ("seizure", "isseizure", "hasseizure", "sz", "issz", "ictal", "isictal")
_YES = {"1", "1.0", "true", "yes", "y"}
_NO = {"0", "0.0", "false", "no", "n"}
_PATIENT = re.compile(r"(patient|subject|participant)(id|name)?")
_QUOTED_NUMBER = re.compile(r'"\d+"')
_ORIGIN = re.compile(r"# *orig_time *: *(\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d(?:\.\d+)?)")


def without_row_names(header: Header, rows: list[Row], lines: Sequence[str]) -> list[Row]:
    """R's `write.table` numbers the rows, and gives that column no heading."""
    if not _all_overhang(header, rows):
        return rows
    quoted = all(_QUOTED_NUMBER.match(lines[row.line - 1]) for row in rows)
    counting = all(row.cells[0].strip() == str(n) for n, row in enumerate(rows, 1))
    # Between commas, the extra cell may as well come from a decimal comma.
    if quoted or (counting and header.separator != ","):
        return [Row(row.line, row.cells[1:]) for row in rows]
    return rows


def one_mark_a_row(header: Header, rows: list[Row]) -> list[Row]:
    """A row with `start 1`, `end 1`, `start 2` and `end 2` becomes two."""
    if not header.further:
        return rows
    single = []
    for row in rows:
        single.append(row)
        for places in header.further:
            cells = list(row.cells)
            for role, column in header.times.items():
                cells[column.place] = row.cells[places[role]] if role in places else ""
            if any(filled(row.cells[place]) for place in places.values()):
                single.append(Row(row.line, cells))
    return single


def flagged_as_seizures(header: Header, rows: list[Row]) -> list[Row] | None:
    """The rows that a yes-or-no column such as `is_seizure` affirms; None without one."""
    if "label" in header.places:
        return None
    for place in (place for place, name in enumerate(header.names) if name in _FLAGS):
        answers = [filled(row.cells[place]) for row in rows]
        if _NO.intersection(answers) and set(answers) <= _YES | _NO | {""}:
            return [row for row, answer in zip(rows, answers, strict=True) if answer not in _NO]
    return None


def stated_origin(header: Header, lines: Sequence[str]) -> datetime | None:
    """The moment from which the onsets count, as MNE writes it above the header."""
    found = next(filter(None, map(_ORIGIN.match, lines[: header.line])), None)
    try:
        return datetime.fromisoformat(found[1]) if found else None
    except ValueError:
        return None


def doubts(name: str, header: Header, rows: Sequence[Row]) -> Iterator[str]:
    onset, duration = header.times["onset"], header.times.get("duration")
    if header.further:
        yield f"{name} has {len(header.further) + 1} onset columns. Each gave a mark of its own."
    if _all_overhang(header, rows) and all(row.cells[0].strip().isdecimal() for row in rows):
        yield (
            f"Each row of {name} has a cell more than the header. If the first is a row number, "
            "the times are wrong: give that column a heading."
        )
    if header.names[onset.place] == "latency" and not onset.unit:
        yield (
            f"The latencies in {name} were taken as seconds. If they count samples, as EEGLAB's "
            "do, name the columns 'onset (samples)' and 'duration (samples)'."
        )
    if onset.unit in AMOUNTS and duration and not duration.unit:
        yield (
            f"{name} gives onsets in {onset.unit} and durations with no unit, which were taken "
            f"as seconds. If that is wrong, name the column 'duration ({onset.unit})'."
        )
    for place, heading in enumerate(header.names):
        if "recording" not in header.places and _PATIENT.fullmatch(heading):
            patients = sorted({row.cells[place].strip()[:60] for row in rows} - {""})
            if len(patients) > 1:
                yield (
                    f"{name} has rows of {counted(len(patients), 'patient')}, {listed(patients)}, "
                    "and all were taken. Add a column 'recording' that names each row's file."
                )


def _all_overhang(header: Header, rows: Sequence[Row]) -> bool:
    width = len(header.names) + 1
    return (
        bool(rows)
        and all(len(row.cells) == width for row in rows)
        and any(row.cells[-1].strip() for row in rows)
    )
