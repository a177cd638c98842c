import csv
import json

import pytest

from seizureview.cli import main
from tests.learning import synthetic_sets

QUICK = ("--method", "linear-measures", "--set", "window=5")


@pytest.fixture
def data(tmp_path):
    return str(synthetic_sets.recordings(tmp_path / "data", patients=2, files=1))


def rows(path):
    return list(csv.reader(path.read_text("utf-8-sig").splitlines()))


def test_tables_agree_with_the_json_and_carry_the_mark(data, tmp_path, capsys):
    out = tmp_path / "new" / "tables"
    asked = ("--analysis", "confusion", "importance", "--out", str(out))
    assert main(["evaluate", data, *QUICK, "--split", "paper", "--json", *asked]) == 0
    printed = capsys.readouterr()
    scores, (_, seizure, background) = json.loads(printed.out), rows(out / "confusion.csv")
    assert float(seizure[1]) == scores["true_positives"] > 0
    assert float(background[2]) == scores["true_negatives"] > 0
    assert rows(out / "importance-band.csv")[1][-1] == "optimistic"
    assert "confusion.csv: Confusion matrix. Optimistic" in printed.err


def test_a_saved_model_has_its_scores_by_patient(data, tmp_path):
    model = str(tmp_path / "model.onnx")
    assert main(["train", data, *QUICK, "--out", model]) == 0
    asked = ("--analysis", "scores", "--out", str(tmp_path))
    assert main(["evaluate", data, "--model", model, *asked]) == 0
    assert [row[0][:2] for row in rows(tmp_path / "scores-by-patient.csv")[1:]] == ["p1", "p2"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ((*QUICK, "--analysis", "roc"), "go together"),
        ((*QUICK, "--analysis", "pairs", "--out", "o"), "no analysis 'pairs'. Choose from scores"),
        ((*QUICK, "--analysis", "methods", "--out", "o", "--shuffle-labels"), "true labels"),
        ((*QUICK, "--analysis", "roc", "--out", "file"), "Could not write"),
        (("--model", "m.onnx", "--analysis", "splits", "--out", "o"), "A saved model has no"),
    ],
)
def test_mistakes_are_named_before_any_data_is_read(words, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "file").touch()
    assert main(["evaluate", "absent", *words]) == 2
    assert message in capsys.readouterr().err
