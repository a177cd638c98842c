from datetime import datetime

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seizureview import SeizureViewError, open_recording
from tests.edf_files import SINE, Signal, note, write_edf

START = datetime(2020, 3, 2, 10)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "é t é.edf"


def notices(recording):
    return " ".join(recording.notices)


@pytest.mark.parametrize(
    "oddity",
    [
        {},
        {"padding": b"\0"},
        {"patient": "any words at all"},
        {"time": "10:00:00"},
        {"date": "02/03/20", "recording": ""},
        {"date": "2.3.20", "time": "10.0.0", "recording": "Startdate X"},
        {"date": "02.03.yy"},
        {"version": "1"},
        {"stated_records": "10.0", "duration": "1.000000"},
        {"width": 3},
        {"signals": [Signal(unit=b"\xb5V"), Signal("Fp2", unit="µV")]},
        {"signals": [Signal(unit="UV"), Signal("Fp2", physical=("-3276,8", "3276,7"))]},
        {"signals": [Signal(unit="mV", physical=(-3.2768, 3.2767))]},
    ],
)
def test_harmless_oddities_change_nothing(path, oddity):
    recording = open_recording(write_edf(path, notes={5: note(5, "seizure", 2)}, **oddity))
    assert (recording.start, recording.segments, recording.notices) == (START, [(0, 10)], [])
    assert [(a.onset, a.duration, a.label) for a in recording.annotations] == [(5, 2, "seizure")]
    for index, channel in enumerate(recording.channels):
        assert (channel.unit, channel.rate) == ("µV", 100)
        assert recording.read(index, 0, 10) == pytest.approx(np.tile(SINE, 10) / 10, abs=1e-9)


@pytest.mark.parametrize("encoding", ["utf-8", "latin-1"])
def test_text_is_utf8_or_else_latin1(path, encoding):
    text = "Zoé Müller".encode(encoding)
    recording = open_recording(write_edf(path, patient=text, notes={0: note(0, text)}))
    assert recording.facts["Patient"] == recording.annotations[0].label == "Zoé Müller"


@pytest.mark.parametrize(
    ("fields", "start", "notice"),
    [
        ({"date": "01.01.85"}, START, "two dates"),
        ({"date": "00.00.00", "recording": "Startdate X"}, None, "unknown"),
        ({"time": "25.61.00"}, None, "unknown"),
        ({"date": "01.01.85", "time": "00.00.00", "recording": "Startdate X"}, None, ""),
        ({"date": "01.01.85", "recording": "Startdate X"}, datetime(1985, 1, 1, 10), "removed"),
        ({"date": "31.12.84", "recording": ""}, datetime(2084, 12, 31, 10), ""),
        ({"recording": "Startdate 31-DEC-9999"}, None, "unknown"),
    ],
)
def test_start(path, fields, start, notice):
    recording = open_recording(write_edf(path, **fields))
    assert recording.start == start
    assert notice in notices(recording) if notice else not recording.notices


@pytest.mark.parametrize(
    ("fields", "cut", "duration", "notice"),
    [
        ({"stated_records": -1}, 0, 10, "number of records"),
        ({"tail": b"x" * 33}, 0, 10, "33 bytes"),
        ({"tail": b"x" * 3000}, 0, 10, "3,000 bytes"),
        ({}, 100, 9, "9 of 10"),
        ({"stated_records": 4}, 0, 10, "says 4"),
        ({"stated_records": 99999999}, 0, 10, "10 of 99,999,999"),
        ({"header_bytes": 256}, 0, 10, "its own size"),
    ],
)
def test_all_whole_records_are_read(path, fields, cut, duration, notice):
    content = write_edf(path, **fields).read_bytes()
    path.write_bytes(content[: len(content) - cut])
    recording = open_recording(path)
    assert recording.duration == duration
    assert notice in notices(recording)
    assert recording.read(1, duration - 1, 99) == pytest.approx(SINE / 10, abs=1e-9)


def test_padding_after_the_header_is_skipped(path):
    content = write_edf(path, header_bytes=1030).read_bytes()
    path.write_bytes(content[:1024] + b" " * 6 + content[1024:])
    assert open_recording(path).read(0, 0, 1) == pytest.approx(SINE / 10, abs=1e-9)


@pytest.mark.parametrize(
    "fault",
    [
        {"physical": (1, 1)},
        {"digital": (0, 0)},
        {"physical": ("", "nan")},
        {"physical": (0, 1e300)},
    ],
)
def test_an_uncalibrated_channel_shows_counts_and_blocks_nothing(path, fault):
    recording = open_recording(write_edf(path, [Signal("bad", **fault), Signal("good")]))
    assert [(c.unit, c.spacer) for c in recording.channels] == [("", False), ("µV", False)]
    assert np.array_equal(recording.read(0, 0, 1), SINE)
    assert "raw counts: bad" in notices(recording)


def test_spacers_repeats_and_empty_channels(path):
    signals = [Signal("T8"), Signal("-", digital=(0, 0)), Signal("E", counts=SINE[:0])]
    recording = open_recording(write_edf(path, [*signals, Signal("T8", counts=-SINE)]))
    channels = [(c.label, c.spacer) for c in recording.channels]
    assert channels == [("T8", False), ("-", True), ("T8 (2)", False)]
    assert recording.read(2, 0, 1) == pytest.approx(-SINE / 10, abs=1e-9)
    assert "no samples: E" in notices(recording)


def test_each_channel_keeps_its_rate_unit_and_sign(path):
    signals = [Signal(physical=(3276.8, -3276.7)), Signal("T", "degC", counts=np.arange(3))]
    recording = open_recording(write_edf(path, signals, duration=0.1))
    assert [(c.unit, c.rate) for c in recording.channels] == [("µV", 1000), ("degC", 30)]
    assert recording.read(0, 0, 0.1) == pytest.approx(-SINE / 10, abs=1e-9)
    assert recording.read(1, 0.1, 0.2) == pytest.approx([0, 0.1, 0.2], abs=1e-9)


def test_bdf_with_the_version_field_of_edf(path):
    signal = Signal(physical=(-8388608, 8388607), digital=(-8388608, 8388607), counts=SINE * 9999)
    recording = open_recording(write_edf(path, [signal], width=3, version="0"))
    assert np.array_equal(recording.read(0, 3, 4), SINE * 9999)


def test_a_range_that_the_samples_cannot_hold_is_reported(path):
    assert "may be wrong" in notices(open_recording(write_edf(path, [Signal(digital=(0, 65535))])))


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"signal_count": "31 E"}, "signal count"),
        ({"signal_count": 9999}, "ends within"),
        ({"signals": [Signal(stated_samples="many")]}, "sample count"),
        ({"signals": [Signal(stated_samples=99999999)], "duration": 9999}, "holds no samples"),
        ({"duration": 0}, "duration"),
        ({"duration": 0.0001}, "100,000 Hz"),
        ({"duration": 999999}, "limit is 30"),
        ({"stamps": [0, 1, 31 * 86400]}, "limit is 30"),
        ({"signals": [Signal(counts=SINE[:1])] * 2049, "records": 1}, "2,048"),
    ],
)
def test_refusals_name_the_cause(path, fields, cause):
    with pytest.raises(SeizureViewError, match=cause):
        open_recording(write_edf(path, **fields))


WORDS = [b"0", b"-1", b"1e308", b"1e-308", b"nan", b"99999999", b"\0\0", b"\x14", b"+9e99\x14\x14"]


@settings(max_examples=400)
@given(
    st.lists(
        st.tuples(
            st.integers(0, 900) | st.integers(0, 112).map(lambda n: n * 8) | st.just(244),
            st.binary(max_size=3) | st.sampled_from(WORDS).map(lambda word: word.ljust(8)),
        ),
        max_size=4,
    )
)
def test_a_damaged_file_is_read_or_refused_plainly(path, damage):
    write_edf(path, [Signal(counts=SINE[:4])], records=4, notes={1: note(1, "sz@@Fp1", 2)})
    content = bytearray(path.read_bytes())
    for at, replacement in damage:
        content[at : at + len(replacement)] = replacement
    path.write_bytes(content)
    try:
        recording = open_recording(path)
    except SeizureViewError as error:
        assert path.name in str(error) and "\n" not in str(error)
        return
    assert all(np.isfinite(a.end) for a in recording.annotations)
    for index in range(len(recording.channels)):
        for stretch in recording.stretches([index], 0, recording.duration, np.float32):
            assert np.isfinite(stretch.samples).all()
