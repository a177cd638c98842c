"""Recordings made from arrays, for tests that need no file."""

from pathlib import Path

import numpy as np

from seizureview.recording import Channel, Labels, Recording


class Rows:
    def __init__(self, rows):
        self.rows = rows

    def read(self, indices, first, stop, dtype):
        return np.array([self.rows[index][first:stop] for index in indices], dtype)


def recording_of(signals, rate=100.0, *, segments=None, annotations=(), unit="µV", **more):
    """`signals` maps labels to stored samples; `segments` says where in time they lie."""
    rows = [np.asarray(row, float) for row in signals.values()]
    more.setdefault("path", Path("synthetic.edf"))
    return Recording(
        format_name="synthetic",
        channels=[Channel(label, unit, rate) for label in signals],
        segments=segments or [(0.0, len(rows[0]) / rate)],
        source=Rows(rows),
        load_labels=lambda: Labels(tuple(annotations)),
        **more,
    )
