import json
import shutil
import subprocess
import sys

import pytest

from seizureview.cli import main
from seizureview.learning.model_file import load_model
from seizureview.learning.options import CLASSIFIER
from seizureview.learning.recipes import METHODS
from tests.learning import synthetic_sets

QUICK = ("--method", "linear-measures", "--set", "window=5")


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    return synthetic_sets.recordings(tmp_path_factory.mktemp("data"), patients=2, files=1)


@pytest.fixture
def run(capsys):
    def run(*words):
        status = main([str(word) for word in words])
        return status, *capsys.readouterr()

    return run


def test_evaluate_prints_json(run, data):
    status, out, _ = run("evaluate", data, *QUICK, "--json")
    result = json.loads(out)
    assert (status, result["split"], result["optimistic"]) == (0, "patient", False)
    for key in ("auc", "accuracy", "sensitivity", "specificity", "balanced_accuracy"):
        assert 0.9 < result[key] <= 1
    assert result["true_positives"] + result["false_negatives"] == 16
    _, out, err = run("evaluate", data, *QUICK, "--json", "--shuffle-labels")
    assert json.loads(out)["auc"] < 0.8
    assert "shuffled" in err


def test_a_leaky_split_is_marked_in_text_and_in_the_model(run, data, tmp_path):
    _, out, _ = run("train", data, *QUICK, "--split", "paper", "--out", tmp_path / "m.onnx")
    assert "Windows at random, 5 folds (optimistic):" in out
    assert load_model(tmp_path / "m.onnx").card.scores[0].optimistic


@pytest.mark.parametrize("method", METHODS)
def test_a_trained_model_scores_new_eeg_and_warns_on_its_own(run, data, tmp_path, method):
    model = tmp_path / "m.onnx"
    settings = ("--set", "trees=10", "--set", "keep=5", "--set", "window=4")
    assert run("train", data, "--method", method, *settings, "--out", model)[0] == 0
    assert load_model(model).card.scores[0].values["auc"] > 0.9

    new = synthetic_sets.write_recording(tmp_path / "q1_1.edf", 120, [(20, 70)])
    result = json.loads(run("evaluate", new, "--model", model, "--json")[1])
    assert result["auc"] > 0.9
    assert not result["optimistic"]
    assert ("early_auc" in result) == (method == "spectral-forest")

    shutil.copy(data / "p1_1.edf", tmp_path / "copy.edf")
    _, out, err = run("evaluate", tmp_path, "--model", model)
    assert "trained on 1 file of these (copy.edf)" in err
    assert "Saved model (optimistic)" in out


def test_clips_without_a_rate_can_be_predicted(run, tmp_path):
    folder = synthetic_sets.class_folders(tmp_path, each=4)
    words = ("evaluate", folder, "--method", "linear-measures", "--task", "predict", "--json")
    result = json.loads(run(*words, "--rate", 200)[1])
    assert (result["auc"], result["windows"], result["window_s"]) == (1, 8, 5.12)


def test_one_seizure_trains_unscored(run, data, tmp_path):
    status, _, err = run("train", data / "p1_1.edf", *QUICK, "--out", tmp_path / "m.onnx")
    assert status == 0
    assert "unscored. The data holds one seizure only" in err
    assert load_model(tmp_path / "m.onnx").card.scores == ()


def test_labels_replace_those_beside_a_single_file(run, data, tmp_path):
    synthetic_sets.write_labels(tmp_path / "mine.edf", [(60, 70), (90, 100)], 120)
    labels = ("--labels", tmp_path / "mine_events.tsv")
    result = json.loads(run("evaluate", data / "p1_1.edf", *QUICK, *labels, "--json")[1])
    assert (result["folds"], result["true_positives"] + result["false_negatives"]) == (2, 4)
    assert "single recording" in run("evaluate", data, *QUICK, *labels)[2]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("evaluate {}", "--method or --model"),
        ("evaluate {} --method svm", "wavelet-svm"),
        ("evaluate {} --method pca-variance --set trees", "KEY=VALUE"),
        ("evaluate {} --method pca-variance --set upper=3", "components"),
        ("evaluate {} --model m.onnx --set trees=3", "as it was saved"),
        ("evaluate {} --model {}/p1_1.edf", "not a SeizureView model"),
        ("evaluate {}/p1_1.edf --method pca-variance", "one seizure only"),
        ("train {} --method pca-variance --out {}/none/m.onnx", "does not exist"),
        ("train {} --method pca-variance --out {}", "is a folder"),
        ("train {} --method pca-variance --out {}/p1_1.edf", "left as it is"),
        ("train {} --method pca-variance --out {}/p1_1_events.tsv", "left as it is"),
    ],
)
def test_bad_input_is_one_line_and_changes_nothing(run, data, words, message):
    before = {path: path.read_bytes() for path in data.iterdir()}
    status, out, err = run(*(word.format(data) for word in words.split()))
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err
    assert {path: path.read_bytes() for path in data.iterdir()} == before


def test_one_class_is_a_plain_message(run, tmp_path):
    status, _, err = run("evaluate", synthetic_sets.write_recording(tmp_path / "a.edf"), *QUICK)
    assert (status, err.count("\n")) == (2, 1)
    assert "one class" in err


def test_a_terminal_sees_progress(run, data, monkeypatch):
    assert "%" not in run("evaluate", data, *QUICK)[2]
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "\rScoring  50 %" in run("evaluate", data, *QUICK)[2]


def test_help_lists_every_setting_and_loads_nothing_slow():
    words = [sys.executable, "-X", "importtime", "-m", "seizureview", "evaluate", "--help"]
    done = subprocess.run(words, capture_output=True, text=True, check=True)
    for info in METHODS.values():
        assert all(f"\n  {option.key} " in done.stdout for option in info.options)
    assert "sklearn" not in done.stderr
    assert "PySide6" not in done.stderr


@pytest.mark.parametrize("classifier", CLASSIFIER.choices)
def test_every_classifier_can_be_saved(run, data, tmp_path, classifier):
    model = tmp_path / "m.onnx"
    settings = ("--set", f"classifier={classifier}", "--set", "threshold=equal-errors")
    assert run("train", data, *QUICK, *settings, "--out", model)[0] == 0
    assert json.loads(run("evaluate", data, "--model", model, "--json")[1])["accuracy"] > 0.9
