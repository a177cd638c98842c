"""Opening and reading synthetic EDF files that the system has cached. Writes 1 GB for a moment.

python -m benchmarks.edf_reading
"""

import statistics
import tempfile
import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.noise_files import noise_file
from seizureview import open_recording
from tests.edf_files import Signal, note, write_edf

DAY = 86_400


def report(name: str, work: Callable[[], object], repeats: int = 21) -> None:
    print(
        f"{name:48}{statistics.median(timeit.repeat(work, number=1, repeat=repeats)) * 1e3:8.2f} ms"
    )


def with_a_gap(path: Path, records: int) -> Path:
    """EDF+ of 23 channels at 256 Hz, with one gap, and an annotation each minute."""
    signals = [Signal(f"E{n}", counts=np.arange(256)) for n in range(23)]
    room = 40
    write_edf(path, signals, stamps=[0], notes={0: bytes(room - 6)}, stated_records=records)
    content = path.read_bytes()
    header, samples = content[: 256 * 25], content[256 * 25 : -room]
    with path.open("wb") as file:
        file.write(header)
        for record in range(records):
            stamp = record + 100 * (record > records / 3)
            lists = note(stamp, "") + (b"" if record % 60 else note(stamp, "spike"))
            file.write(samples + lists.ljust(room, b"\0"))
    return path


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for name, records in (("1 min", 60), ("24 h", DAY)):
            path = with_a_gap(Path(folder, f"{records}.edf"), records)
            recording = open_recording(path)
            assert len(recording.segments) == 2 and len(recording.annotations) == records // 60
            report(f"Open {name} of EDF+ with a gap", partial(open_recording, path))
        report("Read the annotations of 24 h", recording.load_labels, 3)
    for seconds, channels, rate in ((3600, 23, 256), (300, 128, 1024)):
        read = open_recording(noise_file(seconds, channels, rate)).source.read
        for page in (10, 300):
            work = partial(read, range(channels), 7, page * rate, np.float32)
            report(f"{page} s of {channels} channels at {rate} Hz", work)
        work = partial(read, [5], 0, seconds * rate, np.float64)
        report(f"{seconds} s of one of those channels", work)


if __name__ == "__main__":
    main()
