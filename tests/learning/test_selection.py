import numpy as np
import pytest
from sklearn.base import clone
from sklearn.feature_selection import RFE, f_classif
from sklearn.metrics import balanced_accuracy_score
from sklearn.model_selection import cross_val_predict
from sklearn.pipeline import make_pipeline

from seizureview.learning import selection
from seizureview.learning.classifiers import linear_svm

ROWS = np.arange(90)
LABELS = ROWS % 2 == 0
FOLDS = [(ROWS[fold != ROWS // 30], ROWS[fold == ROWS // 30]) for fold in range(3)]


@pytest.fixture
def table():
    random = np.random.default_rng(1)
    table = random.normal(size=(90, 20)) + np.outer(LABELS, np.linspace(0, 1, 20))
    table[:, 18] = table[:, 19] + 0.05 * random.normal(size=90)
    return table


def test_the_steadiest_are_dropped(table):
    table = table / table.std(axis=0) * np.arange(20, 0, -1)
    assert selection.DropSteadiest(0.3).fit(table, LABELS).columns_.tolist() == list(range(14))


def test_anova_matches_scikit_learn(table):
    expected = f_classif(table[5:], LABELS[5:])[0]
    assert selection.f_values(table[5:], LABELS[5:]) == pytest.approx(expected)
    chosen = selection.BestByAnova(5).fit(table[5:], LABELS[5:]).columns_
    assert chosen.tolist() == np.argsort(-expected)[:5].tolist()


def test_mrmr_matches_its_definition(table):
    relevance = f_classif(table, LABELS)[0]
    relevance /= relevance.max()
    alike = np.abs(np.corrcoef(table.T))
    expected = [int(relevance.argmax())]
    while len(expected) < 6:
        rest = [column for column in range(20) if column not in expected]
        expected.append(max(rest, key=lambda c: relevance[c] - alike[c, expected].mean()))
    assert selection.Mrmr(6).fit(table, LABELS).columns_.tolist() == expected


def test_svm_elimination_matches_scikit_learn(table):
    expected = RFE(linear_svm(), n_features_to_select=5).fit(table, LABELS).support_
    chosen = selection.SvmElimination(5, step=0).fit(table, LABELS)
    assert chosen.get_support().tolist() == expected.tolist()
    assert len(selection.SvmElimination(7, step=0.5).fit(table, LABELS).columns_) == 7


def test_backward_elimination_matches_a_plain_loop(table):
    def score(columns):
        called = cross_val_predict(linear_svm(), table[:, columns], LABELS, cv=FOLDS)
        return balanced_accuracy_score(LABELS, called)

    kept = list(range(20))
    for column in np.argsort(np.abs(linear_svm().fit(table, LABELS).coef_[0])):
        fewer = [other for other in kept if other != column]
        if fewer and score(fewer) >= score(kept) - 1e-12:
            kept = fewer
    assert 1 < len(kept) < 20
    assert selection.BackwardElimination(FOLDS).fit(table, LABELS).columns_.tolist() == kept


@pytest.mark.parametrize(
    "selector",
    [
        selection.DropSteadiest(0.5),
        selection.BestByAnova(2),
        selection.Mrmr(2),
        selection.SvmElimination(2),
        selection.BackwardElimination(FOLDS),
    ],
    ids=lambda selector: type(selector).__name__,
)
def test_in_a_pipeline_constants_lose_and_a_perfect_feature_wins(table, selector):
    table = np.column_stack([np.full(90, 0.1), np.zeros(90), LABELS * 4.0 - 2, table[:, 0]])
    pipeline = make_pipeline(clone(selector), linear_svm()).fit(table, LABELS)
    assert pipeline[0].get_support()[:3].tolist() == [False, False, True]
    assert pipeline.score(table, LABELS) == 1
