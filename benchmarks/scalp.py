"""The built-in scalp detector on synthetic noise: its time against MNE's load, and its memory.

python benchmarks/scalp.py
"""

import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import mne
from noise_files import noise_file

from seizureview import open_recording
from seizureview.detection.detector import run_on_all_cores
from seizureview.detection.scalp.detector import ScalpDetector


def detect(path: Path) -> None:
    detector = ScalpDetector()
    detector.events(run_on_all_cores(detector.scan(open_recording(path))), detector.threshold)


def best_of_three(work: Callable[[], object]) -> float:
    times = []
    for _ in range(3):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return min(times)


def main() -> None:
    hour = noise_file()
    theirs = best_of_three(lambda: mne.io.read_raw_edf(hour, preload=True, verbose="error"))
    ours = best_of_three(lambda: detect(hour))
    print(f"1 h: MNE loads in {theirs:.2f} s; detecting takes {ours:.2f} s, {ours / theirs:.1f} x")
    for hours in (1, 24):
        path = noise_file(3600 * hours)
        tracemalloc.start()
        detect(path)
        print(f"{hours} h: arrays peak at {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB")
        tracemalloc.stop()


if __name__ == "__main__":
    main()
