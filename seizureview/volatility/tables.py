"""Sweeps as a spreadsheet."""

import math
from collections.abc import Iterable, Iterator
from pathlib import Path

from seizureview.formats.spreadsheet import write_csv
from seizureview.volatility.sweep import Sweep

Cell = str | int | float | None

SWEEP_HEADER = (
    "recording",
    "channel",
    "onset_s",
    "setting",
    "period",
    "offset",
    "group_start_s",
    "group_end_s",
    "latency_s",
    "rank",
)


def figure(value: float | None) -> float | None:
    """A number fit for a cell: without rounding noise, and None in place of NaN."""
    return None if value is None or math.isnan(value) else round(float(value), 6) + 0.0


def write_sweeps(path: Path, rows: Iterable[tuple[str, str, Sweep]]) -> None:
    """A line for each setting of each (recording name, channel label, sweep)."""
    write_csv(path, SWEEP_HEADER, (line for row in rows for line in _lines(*row)))


def _lines(recording: str, channel: str, sweep: Sweep) -> Iterator[list[Cell]]:
    for index in range(len(sweep.grid)):
        yield [
            recording,
            channel,
            figure(sweep.labelled),
            index + 1,
            int(sweep.periods[index]),
            int(sweep.offsets[index]),
            figure(sweep.group_starts[index]),
            figure(sweep.group_ends[index]),
            figure(sweep.latencies[index]),
            None if sweep.labelled is None else int(sweep.ranks[index]),
        ]
