"""The source's samples, a few records at a time."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from seizureview.formats.export.edf.layout import Layout, Run
from seizureview.progress import Progress
from seizureview.recording import Recording, Samples

_BLOCK_SAMPLES = 2**19


@dataclass(frozen=True)
class Block:
    run: Run
    records: range
    """Numbered within the run."""
    rows: list[Samples]
    """By channel, in its unit."""


def blocks(recording: Recording, layout: Layout, progress: Progress) -> Iterator[Block]:
    by_rate: dict[int, list[int]] = {}
    for index, per_beat in enumerate(layout.per_beat):
        by_rate.setdefault(per_beat, []).append(index)
    beats = layout.record_beats
    step = max(_BLOCK_SAMPLES // (beats * sum(layout.per_beat)), 1)
    done, total = 0, layout.records
    for run in layout.runs:
        records = range((run.count + run.padding) // beats)
        for first in records[::step]:
            progress(done / total)
            chunk = records[first : first + step]
            rows: dict[int, Samples] = {}
            for per_beat, indices in by_rate.items():
                low, high, end = (
                    (run.first + at) * per_beat
                    for at in (chunk.start * beats, chunk.stop * beats, run.count)
                )
                # A block of nothing but padding needs the last stored value too.
                values = recording.source.read(
                    indices, min(low, end - 1), min(high, end), np.float64
                )
                if high > end:
                    values = np.pad(values, ((0, 0), (0, high - low - values.shape[1])), "edge")
                rows.update(zip(indices, values, strict=True))
            yield Block(run, chunk, [rows[index] for index in range(len(rows))])
            done += len(chunk)
