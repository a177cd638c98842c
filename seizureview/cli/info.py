"""`seizureview info`: describe a recording."""

import argparse
import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

from seizureview.annotations import Annotation
from seizureview.cli.arguments import add_recording_options, open_as_asked
from seizureview.recording import Recording
from seizureview.timetext import duration_text

JSON_VERSION = 1

_MOST_ROWS = 50
_ANNOTATION_FIELDS = [field.name for field in fields(Annotation) if field.name != "id"]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="the recording")
    parser.add_argument("--json", action="store_true", help="print everything, for a script")
    add_recording_options(parser)


def run(options: argparse.Namespace) -> int:
    recording = open_as_asked(options.file, options)
    if options.json:
        print(json.dumps(_as_json(recording), indent=2))
    else:
        print("\n".join(map(_printable, _lines(recording))))
    return 0


def _as_json(recording: Recording) -> dict[str, Any]:
    return {
        "version": JSON_VERSION,
        "path": str(recording.path),
        "format_name": recording.format_name,
        "start": recording.start.isoformat() if recording.start else None,
        "duration": recording.duration,
        "facts": recording.facts,
        "channels": [asdict(channel) for channel in recording.channels],
        "segments": recording.segments,
        "gaps": recording.gaps_within(0.0, recording.duration),
        "annotations": [
            {name: getattr(annotation, name) for name in _ANNOTATION_FIELDS}
            for annotation in recording.annotations
        ],
        "notices": recording.notices,
    }


def _lines(recording: Recording) -> Iterator[str]:
    length = duration_text(recording.duration)
    if recording.duration >= 60:
        length += f" ({_seconds(recording.duration)})"
    yield from _aligned(
        [
            ("File", str(recording.path)),
            ("Format", recording.format_name),
            ("Start", recording.start.isoformat(" ") if recording.start else "unknown"),
            ("Duration", length),
            *recording.facts.items(),
        ]
    )
    channels = [
        (c.label, c.unit or "no unit", f"{c.rate:g} Hz", "spacer" if c.spacer else "")
        for c in recording.channels
    ]
    gaps = [
        (_seconds(start), "to", _seconds(stop))
        for start, stop in recording.gaps_within(0.0, recording.duration)
    ]
    annotations = [
        (
            _seconds(a.onset),
            f"for {_seconds(a.duration)}" if a.duration else "",
            a.label,
            ", ".join(a.channels),
        )
        for a in recording.annotations
    ]
    yield from _section("Channels", channels, len(channels))
    yield from _section("Gaps", gaps)
    yield from _section("Annotations", annotations)
    yield from _section("Notices", [(notice,) for notice in recording.notices])


def _section(title: str, rows: Sequence[Sequence[str]], most: int = _MOST_ROWS) -> Iterator[str]:
    yield ""
    yield f"{title}: {len(rows) or 'none'}"
    yield from (f"  {line}" for line in _aligned(rows[:most]))
    if len(rows) > most:
        yield f"  and {len(rows) - most:,} more; --json lists them all"


def _aligned(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()


def _seconds(time: float) -> str:
    return f"{round(time, 4):.12g} s"


def _printable(line: str) -> str:
    """A file's text must not steer the terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in line)
