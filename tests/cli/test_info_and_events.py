import json
import subprocess
import sys

import pytest

from seizureview.cli import main
from tests.edf_files import note, write_edf


@pytest.fixture
def edf(tmp_path):
    notes = {0: note(0.5, "\x1b[2Jawake"), 2: note(12, "sz@@Fp1", 0.5)}
    return write_edf(tmp_path / "a.edf", stamps=[0, 1, 12], notes=notes, reserved="EDF+D")


def test_info_for_a_person(edf, capsys):
    assert main(["info", str(edf)]) == 0
    text = " ".join(capsys.readouterr().out.split())
    for part in ("2020-03-02 10:00:00", "Fp2 µV 100 Hz", "2 s to 12 s", "12 s for 0.5 s sz Fp1"):
        assert part in text
    assert "\x1b" not in text


def test_info_for_a_script(edf, capsys):
    assert main(["info", str(edf), "--json"]) == 0
    info = json.loads(capsys.readouterr().out)
    assert (info["duration"], info["start"]) == (13, "2020-03-02T10:00:00")
    assert (info["segments"], info["gaps"]) == ([[0, 2], [12, 13]], [[2, 12]])
    assert info["channels"][0] == {"label": "Fp1", "unit": "µV", "rate": 100, "spacer": False}
    seizure = {"onset": 12, "duration": 0.5, "label": "sz", "channels": ["Fp1"]}
    assert seizure.items() <= info["annotations"][1].items()
    assert "1 gap" in info["notices"][0]


def test_events_says_what_szcore_leaves_out(edf, capsys):
    out = edf.with_name("out.tsv")
    assert main(["events", str(edf), "--out", str(out)]) == 0
    assert out.read_text().splitlines()[1].startswith("12.00\t0.50\tsz\tn/a\tFp1\t")
    assert "Left out 1" in capsys.readouterr().out


@pytest.mark.parametrize("name", ["a.edf", "a_events.tsv"])
def test_events_keeps_its_sources(edf, name, capsys):
    edf.with_name("a_events.tsv").write_text("onset\tduration\teventType\n1\t0\tspike\n")
    out = edf.with_name(name)
    before = out.read_bytes()
    assert main(["events", str(edf), "--out", str(out)]) == 2
    assert capsys.readouterr().err.count("\n") == 1
    assert out.read_bytes() == before


def test_neither_loads_a_heavy_library(edf):
    script = (
        "import sys; from seizureview.cli import main; file = sys.argv[1];"
        "assert main(['info', file]) == main(['events', file, '--out', file + '.csv']) == 0;"
        "print({'PySide6', 'scipy', 'numba', 'h5py'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", script, edf], capture_output=True, check=True)
    assert done.stdout.splitlines()[-1] == b"set()"
