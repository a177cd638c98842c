import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from seizureview import SeizureViewError, open_recording
from seizureview.formats.labels import results
from tests.edf_files import note, write_edf

HEADER = "onset\tduration\teventType\tconfidence\tchannels\n"


@pytest.fixture
def edf(tmp_path):
    return write_edf(tmp_path / "sub-1_eeg.edf", notes={5: note(5, "seizure", 2)})


def beside(edf, text, name="sub-1_eeg_events.tsv", encoding="utf-8"):
    edf.with_name(name).write_bytes(text.encode(encoding))
    return edf.with_name(name)


def marks(recording):
    return [(a.onset, a.duration, a.label) for a in recording.annotations]


@pytest.mark.parametrize("name", ["sub-1_eeg_events.tsv", "sub-1_events.tsv"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "latin-1"])
def test_labels_beside_join_the_embedded_in_time_order(edf, name, encoding):
    rows = "8\tn/a\tcafé\r\n0\t10\tbckg\r\n\r\n1,5\t2\tsz-foc-ia\t0.5\tFp1, Fp2"
    beside(edf, HEADER + rows, name, encoding)
    recording = open_recording(edf)
    assert marks(recording) == [(1.5, 2, "sz_foc_ia"), (5, 2, "seizure"), (8, 0, "café")]
    first = recording.annotations[0]
    assert (first.confidence, first.channels, recording.notices) == (0.5, ("Fp1", "Fp2"), [])


def test_plain_bids(edf):
    beside(edf, "onset\tduration\ttrial_type\n1\t0\tspike\n")
    assert marks(open_recording(edf))[0] == (1, 0, "spike")


def test_a_seizure_in_both_places_counts_once(edf):
    beside(edf, HEADER + "5.00\t2.00\tsz\n5\t2\tspike\n")
    assert marks(open_recording(edf)) == [(5, 2, "sz"), (5, 2, "spike")]


def test_a_seizure_marked_differently_inside_is_kept_and_remarked_on(edf):
    beside(edf, HEADER + "4\t5\tsz\n")
    recording = open_recording(edf)
    assert marks(recording) == [(4, 5, "sz"), (5, 2, "seizure")]
    assert "at 5 s differently" in recording.notices[0]


def test_an_onset_inside_adds_nothing_to_the_same_seizure_with_its_end(edf):
    write_edf(edf, notes={5: note(5, "seizure")})
    beside(edf, HEADER + "5\t3\tsz\n")
    assert marks(open_recording(edf)) == [(5, 3, "sz")]


def test_a_named_file_replaces_the_one_beside(edf):
    beside(edf, HEADER + "1\t1\tsz\n")
    named = beside(edf, HEADER + "2\t1\tsz\n", "other.tsv")
    assert [a.onset for a in open_recording(edf, labels=named).annotations] == [2, 5]


def test_a_bad_file_raises_if_named_and_is_a_notice_if_found(edf):
    bad = beside(edf, "shopping list")
    with pytest.raises(SeizureViewError, match="onset and duration"):
        open_recording(edf, labels=bad)
    with pytest.raises(SeizureViewError, match="not found"):
        open_recording(edf, labels=edf.with_name("absent.tsv"))
    recording = open_recording(edf)
    assert marks(recording) == [(5, 2, "seizure")]
    assert bad.name in recording.notices[0]


def test_unreadable_rows_and_rows_outside_are_listed(edf):
    beside(edf, HEADER + 'soon\t1\tsz\n1\t-1\tsz\nnan\t1\tsz\n2\t1\t"open\tn/a\n99\t1\tsz\n')
    recording = open_recording(edf)
    assert marks(recording) == [(2, 1, '"open'), (5, 2, "seizure"), (99, 1, "sz")]
    unreadable, outside = recording.notices
    assert all(f"line {line} " in unreadable for line in (2, 3, 4))
    assert "99 to 100 s" in outside


def test_too_many_rows_are_refused(edf, monkeypatch):
    monkeypatch.setattr(results, "MAX_LABELS", 2)
    with pytest.raises(SeizureViewError, match="limit"):
        open_recording(edf, labels=beside(edf, HEADER + "1\t1\tsz\n" * 3))


def is_a_row(text):
    return text.strip('\0" \t')  # NULs are padding, and "" is an empty cell


@given(st.lists(st.text('019.,-e\t"\0sz ', min_size=1).filter(is_a_row), max_size=5))
def test_no_row_vanishes(edf, rows):
    assume(sum('"' in row for row in rows) <= 1)  # two may rightly enclose a line break
    # A sound row first: a line of units may follow the header, and no readable row is an error.
    text = HEADER + "\n".join(["1\t1\tspike", *rows])
    recording = open_recording(edf, labels=beside(edf, text))
    listed = " ".join(recording.notices).count("line ")
    assert len(recording.annotations) - 2 + listed == len(rows)
