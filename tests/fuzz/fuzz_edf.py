"""Fuzzes the EDF reader: `python tests/fuzz/fuzz_edf.py CORPUS -max_total_time=60`."""

import math
import sys
import tempfile
import warnings
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["seizureview"]):
    from seizureview.errors import SeizureViewError
    from seizureview.formats.edf.reader import read_edf
    from seizureview.formats.labels.files import parse_label_file

FOLDER = tempfile.TemporaryDirectory()


def read(content):
    path = Path(FOLDER.name, "fuzzed.edf")
    path.write_bytes(content)
    try:
        recording = read_edf(path)
        for index in range(min(len(recording.channels), 4)):
            recording.read(index, 0, 2)
            list(recording.stretches([index], recording.duration - 2, recording.duration))
        for mark in [*recording.annotations, *parse_label_file(path, recording).annotations]:
            assert math.isfinite(mark.end) and mark.duration >= 0
    except SeizureViewError as error:
        assert "\n" not in str(error)


if __name__ == "__main__":
    warnings.simplefilter("error")
    atheris.Setup(sys.argv, read)
    atheris.Fuzz()
