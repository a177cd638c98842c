from datetime import datetime
from pathlib import Path

import pytest

from seizureview.formats.labels.attaching import read_label_file
from tests.in_memory import recording_of


@pytest.fixture
def read(tmp_path):
    """Reads text or bytes as the labels of a synthetic recording, by default 23:00 to 01:00."""

    def read(content, *, name="night.edf", start=datetime(2020, 3, 2, 23), hours=2):
        path = tmp_path / "labels"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        span = [(0.0, hours * 3600.0)]
        recording = recording_of({"Fp1": [0]}, 256, segments=span, start=start, path=Path(name))
        return read_label_file(path, recording)

    return read


@pytest.fixture
def spans(read):
    def spans(content, **recording):
        labels = read(content, **recording)
        assert not labels.unread
        return [(mark.onset, mark.duration) for mark in labels.annotations]

    return spans
