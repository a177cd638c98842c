import os
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import edfio
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seizureview import SeizureViewError, open_recording
from tests.edf_files import SINE, Signal, write_edf


@pytest.fixture(
    scope="module",
    params=[(w, *shape) for w in (2, 3) for shape in [(1, 50), (100, 900), (3000, 70), (20000, 3)]],
    ids=str,
)
def noise(request, tmp_path_factory):
    """Five channels with a gain each and another rate among them, and their true values."""
    width, per_record, records = request.param
    top = 2 ** (8 * width - 1)
    counts = np.random.default_rng(1).integers(-top, top, (5, records, per_record))
    signals = [
        Signal(f"C{n}", physical=(-n - 1, 3 * n + 7), digital=(-top, top - 1), counts=rows)
        for n, rows in enumerate(counts)
    ]
    signals.insert(3, Signal("slow", counts=np.arange(7)))
    path = write_edf(
        tmp_path_factory.mktemp("edf") / "a.edf", signals, records=records, width=width
    )
    values = {
        n + (n >= 3): (rows.ravel() + top) / (2 * top - 1) * (4 * n + 8) - n - 1
        for n, rows in enumerate(counts)
    }
    return open_recording(path), values


@given(st.data(), st.sampled_from([(np.float64, 1e-13), (np.float32, 1e-5)]))
def test_any_span_of_any_channels(noise, data, precision):
    recording, values = noise
    indices = data.draw(st.lists(st.sampled_from(sorted(values)), min_size=1, max_size=6))
    count = len(values[0])
    first, stop = sorted(round(data.draw(st.floats(0, 1)) * count) for _ in range(2))
    found = recording.source.read(indices, first, stop, precision[0])
    assert (found.dtype, found.shape) == (precision[0], (len(indices), stop - first))
    error = found - np.array([values[index][first:stop] for index in indices])
    assert np.abs(error).max(initial=0) < precision[1]


def test_threads_do_not_disturb_each_other(noise):
    recording, values = noise
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda index: recording.read(index, 0, 1e9), [*values] * 3))
    for index, row in zip([*values] * 3, found, strict=True):
        assert np.abs(row - values[index]).max() < 1e-13


def test_a_file_by_edfio(tmp_path):
    wave = np.random.default_rng(2).normal(0, 0.05, 2560)
    signal = edfio.EdfSignal(wave, 256, label="Cz", physical_dimension="mV")
    edfio.Edf([signal], annotations=[edfio.EdfAnnotation(1.5, 2, "sz")]).write(tmp_path / "a.edf")
    recording = open_recording(tmp_path / "a.edf")
    assert recording.read(0, 0, 10) == pytest.approx(signal.data * 1000, abs=1e-9)
    assert [(a.onset, a.duration, a.label) for a in recording.annotations] == [(1.5, 2, "sz")]


def test_a_huge_record_is_not_read_whole(tmp_path):
    signals = [Signal(name, counts=np.tile(SINE, 10_000)) for name in "AB"]
    path = write_edf(tmp_path / "a.edf", signals, records=1, duration=10_000)
    tracemalloc.start()
    try:
        page = next(open_recording(path).stretches([0, 1], 5000, 5001))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert page.samples[1] == pytest.approx(SINE / 10, abs=1e-9)
    assert peak < path.stat().st_size / 10


def rewrite(path, records):
    before = path.stat().st_mtime_ns
    write_edf(path, [Signal("Fp1", counts=-SINE), Signal("Fp2")], records=records)
    os.utime(path, ns=(before, before + 2 * 10**9))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda path: os.truncate(path, 2000), "cut short"),
        (lambda path: path.unlink(), "not found"),
        (lambda path: rewrite(path, 10), "replaced"),
        (lambda path: rewrite(path, 20), "replaced"),
    ],
)
def test_a_file_that_changes_while_open(tmp_path, change, cause):
    recording = open_recording(write_edf(tmp_path / "a.edf"))
    change(recording.path)
    with pytest.raises(SeizureViewError, match=cause):
        recording.read(0, 0, 1)
    with pytest.raises(SeizureViewError, match=cause):
        recording.load_labels()


def test_a_file_that_is_still_being_recorded_stays_readable(tmp_path):
    recording = open_recording(write_edf(tmp_path / "a.edf", records=5))
    write_edf(recording.path, records=8)
    assert recording.read(0, 4, 99) == pytest.approx(SINE / 10, abs=1e-9)
