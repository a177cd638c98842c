import pytest
from hypothesis import given
from hypothesis import strategies as st

from seizureview.formats.channel_names import unique_labels
from seizureview.formats.units import normalise_unit

SPELLINGS = {
    1.0: ["uV", "UV", " uv ", "µV", "μV", "ÂµV", "\x83\xcaV", "microvolts", "Micro Volt", "[uV]"],
    1e3: ["mV", "MV", "millivolt"],
    1e6: ["V", "Volts"],
    1e-3: ["nV"],
}


@pytest.mark.parametrize("factor", SPELLINGS)
def test_voltages_become_microvolts(factor):
    assert {normalise_unit(text) for text in SPELLINGS[factor]} == {("µV", factor)}


@pytest.mark.parametrize("text", ["", "%", "DegC", "uV/mm", "rev", "uV^2", "m", "?V"])
def test_other_units_stay(text):
    assert normalise_unit(text) == (text, 1.0)


def test_repeats_are_numbered_and_blanks_named():
    labels = unique_labels(["A", "A", " ", "A (2)", "B", "B"])
    assert labels == ["A", "A (3)", "Channel 3", "A (2)", "B", "B (2)"]


@given(st.lists(st.sampled_from(["A", "A (2)", "", "Channel 1", "Channel 2"])))
def test_labels_are_unique_and_first_bearers_keep_theirs(labels):
    unique = unique_labels(labels)
    assert len(set(unique)) == len(labels)
    assert all(unique[labels.index(label)] == label for label in labels if label)
