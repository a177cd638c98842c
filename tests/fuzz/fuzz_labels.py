"""Fuzzes every label parser: `python tests/fuzz/fuzz_labels.py CORPUS -max_total_time=60`."""

import math
import sys
from datetime import datetime
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["seizureview"]):
    from seizureview.errors import SeizureViewError
    from seizureview.formats.labels.files import parse_labels
    from seizureview.formats.labels.free_text import seizures_in_text
    from seizureview.formats.labels.results import AmbiguousLabels
    from seizureview.recording import Channel, Recording

RECORDINGS = [
    Recording(
        path=Path("night.edf"),
        format_name="synthetic",
        channels=[Channel("Fp1", "µV", 256.0)],
        segments=[(0.0, duration)],
        source=None,
        start=start,
    )
    for duration, start in ((3600.0, None), (200_000.0, datetime(2020, 3, 2, 23, 0, 0, 500_000)))
]


def parse(content):
    for recording in RECORDINGS:
        try:
            results = [parse_labels(Path("labels"), content, recording)]
        except AmbiguousLabels as question:
            results = [reading.labels for reading in question.readings]
            assert len(results) > 1
        except SeizureViewError as error:
            assert "\n" not in str(error)
            return
        for labels in results:
            for mark in [*labels.annotations, *seizures_in_text(labels.annotations)]:
                assert math.isfinite(mark.end) and mark.duration >= 0


if __name__ == "__main__":
    atheris.Setup(sys.argv, parse)
    atheris.Fuzz()
