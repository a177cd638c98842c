import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seizureview import Annotation, SeizureViewError
from seizureview.recording import Labels
from tests.in_memory import recording_of

NAN = np.nan


def ramp(segments, rate=10.0):
    """Each sample's value is its number as stored."""
    count = round(sum(stop - start for start, stop in segments) * rate)
    return recording_of({"A": np.arange(count)}, rate, segments=segments)


@pytest.mark.parametrize(
    ("start", "stop", "expected"),
    [
        (0.1, 0.6, [1, 2, NAN, NAN, 3]),
        (-np.inf, 0.15, [0, 1]),
        (0.6, np.inf, [4]),
        (0.3, 0.5, [NAN, NAN]),
        (0.2, 0.1, []),
        (5, 6, []),
    ],
)
def test_read_is_cut_to_the_recording_with_nan_in_gaps(start, stop, expected):
    np.testing.assert_array_equal(ramp([(0, 0.3), (0.5, 0.7)]).read(0, start, stop), expected)


def test_a_time_means_the_sample_that_it_names():
    recording = ramp([(0, 10)], 100.0)
    assert [recording.read(0, n / 100, (n + 1) / 100).tolist() for n in range(1000)] == [
        [n] for n in range(1000)
    ]


def test_stretches_keep_the_exact_time_of_a_segment_off_the_grid():
    stretches = list(ramp([(0, 0.3), (0.53, 0.83)]).stretches([0], 0.15, 0.7, np.float32))
    assert [s.samples.tolist() for s in stretches] == [[[2]], [[3, 4]]]
    assert [s.start for s in stretches] == pytest.approx([0.2, 0.53])
    assert [stretches[1].index_from(t) for t in (0, 0.53, 0.54, 9)] == [0, 0, 1, 2]


@st.composite
def gapped(draw):
    segments, end = [], 0.0
    for gap in [0.0, *draw(st.lists(st.sampled_from([0.13, 0.25, 0.37, 1.0]), max_size=4))]:
        segments.append((end + gap, end := end + gap + draw(st.integers(1, 20)) / 10))
    return ramp(segments)


@given(gapped(), st.floats(0, 12))
def test_two_pages_hold_every_sample_once(recording, cut):
    stored = recording.source.rows[0]
    pages = [(0, cut), (cut, 99)]
    read = np.concatenate([recording.read(0, *page) for page in pages])
    np.testing.assert_array_equal(read[~np.isnan(read)], stored)
    stretches = [s.samples[0] for page in pages for s in recording.stretches([0], *page)]
    np.testing.assert_array_equal(np.concatenate(stretches), stored)


def test_segments_and_gaps_within():
    recording = ramp([(0, 2), (5, 6), (6, 7), (9, 10)])
    assert recording.segments_within(1, 6.5) == [(1, 2), (5, 6), (6, 6.5)]
    assert recording.gaps_within(-1, 99) == [(2, 5), (7, 9)]
    assert recording.gaps_within(3, 4) == [(3, 4)]
    assert recording.segments_within(2, 5) == []


def test_an_unknown_channel_number():
    with pytest.raises(SeizureViewError, match="no channel number 1"):
        ramp([(0, 1)]).read(1, 0, 1)


def test_labels_load_once_for_all_threads_and_again_after_a_failure():
    recording, calls, together = ramp([(0, 1)]), [], threading.Barrier(4)

    def load():
        calls.append(None)
        if len(calls) == 1:
            raise SeizureViewError("the share is away")
        time.sleep(0.02)  # lets the other threads arrive
        return Labels((Annotation(0.5),), ("odd",))

    def ask(_):
        together.wait()
        return recording.annotations

    recording.load_labels = load
    with pytest.raises(SeizureViewError):
        _ = recording.annotations
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(ask, range(4))) == [[Annotation(0.5)]] * 4
    assert (len(calls), recording.notices) == (2, ["odd"])
