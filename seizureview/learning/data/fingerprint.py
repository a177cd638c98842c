"""Telling recordings apart: by their samples, and by the state of their files."""

import hashlib
import os
from contextlib import suppress
from pathlib import Path

import numpy as np

from seizureview.errors import SeizureViewError
from seizureview.formats.matlab.beside import file_beside
from seizureview.formats.matlab.remembered import layout_of
from seizureview.recording import Recording

# Model files keep fingerprints, so these two numbers cannot change.
_PROBES = 8
_PROBE_SAMPLES = 256


def fingerprint(recording: Recording) -> str:
    """From a few stretches of samples. The same for a copy, whatever its name, labels or rate."""
    digest = hashlib.sha256()
    signals = {i: channel for i, channel in enumerate(recording.channels) if not channel.spacer}
    seconds = sum(stop - start for start, stop in recording.segments)
    for rate in sorted({channel.rate for channel in signals.values()}):
        indices = [i for i, channel in signals.items() if channel.rate == rate]
        stored = round(seconds * rate)
        digest.update(f"{len(indices)} {stored}".encode())
        for first, stop in _probes(stored):
            samples = recording.source.read(indices, first, stop, np.float64)
            digest.update(np.nan_to_num(samples).astype("<f8").tobytes())
    return digest.hexdigest()[:24]


def _probes(stored: int) -> list[tuple[int, int]]:
    if stored <= _PROBES * _PROBE_SAMPLES:
        return [(0, stored)] if stored else []
    firsts = ((stored - _PROBE_SAMPLES) * n // (_PROBES - 1) for n in range(_PROBES))
    return [(first, first + _PROBE_SAMPLES) for first in firsts]


def file_state(path: Path) -> str:
    """Changes when the file, one that holds its samples or scales, or its chosen layout does."""
    files = [path, *(file_beside(path, path.stem + end) for end in (".dat", ".hea", ".info"))]
    if path.suffix.lower() == ".set":  # it may name any .fdt beside it
        files += sorted(path.parent.glob("*.[fF][dD][tT]"))
    state: list[object] = [os.path.realpath(path)]
    for file in filter(None, files):
        with suppress(OSError):
            status = file.stat()
            state.append((status.st_size, status.st_mtime_ns, status.st_ctime_ns))
    with suppress(SeizureViewError):
        state.append(layout_of(path))
    return ascii(state)
