import json

from seizureview import Annotation
from seizureview.mark_types import SEIZURE_TYPES, TYPES, label_of, type_name


def test_every_type_has_a_name_of_its_own():
    assert [label_of(type_name(code)) for code in TYPES] == list(TYPES)
    assert all(Annotation(0, label=code).is_seizure for code in SEIZURE_TYPES)
    assert label_of(type_name("eyes closed")) == "eyes closed"


def test_the_seizure_types_are_those_of_szcore(real_data):
    described = json.loads((real_data / "formats/labels/events.json").read_text("utf-8"))
    levels = described["Levels"]
    assert set(SEIZURE_TYPES) == set(levels) - {"bckg"}
