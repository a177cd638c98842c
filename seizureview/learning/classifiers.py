"""Fits a recipe's classifier, and places its threshold."""

import os
import time
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.ensemble import GradientBoostingClassifier, RandomForestClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier
from sklearn.svm import SVC, LinearSVC

from seizureview.learning.folds import Fold, Labels
from seizureview.learning.recipes import Recipe, make_recipe
from seizureview.progress import Progress

Table = NDArray[np.floating]
"""Windows by features."""
Numbers = NDArray[np.float64]

TREE_BASED = ("forest", "boosting")
SVMS = ("linear-svm", "rbf-svm")
LOGISTIC = ("logistic", "l1-logistic")

_NEIGHBOURS = 5
_STAGES = 100
_L1_STRENGTHS = (0.01, 0.03, 0.1, 0.3, 1.0, 3.0)
_PART_SECONDS = 0.25


def class_weights(labels: Labels, balanced: bool = True, miss_cost: float = 1.0) -> Numbers:
    """A weight for each window."""
    share = float(labels.mean()) if balanced else 0.5
    return np.where(labels, miss_cost * 0.5 / share, 0.5 / (1 - share))


def linear_svm() -> Any:
    # The primal solver draws no random numbers, and converges where the dual one stalls.
    return LinearSVC(C=0.1, dual=False, tol=1e-3, max_iter=10_000)


def fit_classifier(
    recipe: Recipe, table: Table, labels: Labels, inner: Sequence[Fold], progress: Progress
) -> Any:
    weights = class_weights(labels, recipe.word("balanced") == "yes", recipe.number("miss_cost"))
    seed, classes = recipe.whole("seed"), labels.astype(np.int64)
    match recipe.word("classifier"):
        case "forest":
            return _grow_forest(recipe, table, classes, weights, progress)
        case "boosting":
            trees = GradientBoostingClassifier(
                n_estimators=_STAGES, max_features="sqrt", random_state=seed
            )
            return trees.fit(table, classes, weights, lambda stage, *_: progress(stage / _STAGES))
        case "knn":
            return KNeighborsClassifier(min(_NEIGHBOURS, len(labels))).fit(table, classes)
        case "linear-svm":
            classifier = linear_svm()
        case "rbf-svm":
            classifier = SVC(gamma=1 / table.shape[1])
        case "logistic":
            classifier = LogisticRegression(max_iter=10_000)
        case "l1-logistic":
            classifier = _l1_logistic(_l1_strength(table, labels, weights, inner, progress), seed)
        case _:
            classifier = GaussianNB()
    return classifier.fit(table, classes, sample_weight=weights)


def follows_class_share(recipe: Recipe) -> bool:
    """Whether its probabilities rise with the share of positives that it was trained on.

    Weights do little to neighbours, or to trees that grow until each leaf is pure.
    """
    return recipe.word("balanced") == "no" or recipe.word("classifier") in ("forest", "knn")


def ignored_settings(recipe: Recipe) -> list[str]:
    """Notices of settings that have no effect with the others."""
    classifier, notices = recipe.word("classifier"), []
    if recipe.word("threshold") == "equal-errors" and classifier not in (*SVMS, *LOGISTIC):
        notices.append("The threshold was not moved: that takes an SVM or logistic regression.")
    if recipe.number("miss_cost") != 1 and classifier == "knn":
        notices.append("The cost of a miss has no effect on nearest neighbours.")
    usual = make_recipe(recipe.method, recipe.task).settings
    if recipe.settings["keep"] != usual["keep"] and recipe.word("selector") == "none":
        notices.append("All features were kept: the setting keep takes a selector.")
    return notices


def equal_error_threshold(decision: Numbers, labels: Labels) -> float:
    """The threshold nearest 0 at which the miss and false alarm rates are within a tenth of the
    larger, or else as close as they come."""
    values = np.unique(decision)
    candidates = np.append((values[:-1] + values[1:]) / 2, 0.0)
    positive, negative = np.sort(decision[labels]), np.sort(decision[~labels])
    misses = np.searchsorted(positive, candidates) / len(positive)
    alarms = 1 - np.searchsorted(negative, candidates) / len(negative)
    excess = np.maximum(np.abs(misses - alarms) - 0.1 * np.maximum(misses, alarms), 0)
    return float(candidates[np.lexsort((np.abs(candidates), excess))[0]])


def _grow_forest(
    recipe: Recipe, table: Table, classes: NDArray[np.int64], weights: Numbers, progress: Progress
) -> Any:
    """In parts, so that it can be cancelled. Their sizes have no effect on the trees."""
    forest = RandomForestClassifier(
        bootstrap=recipe.word("bootstrap") == "yes",
        max_features=None if recipe.word("split_features") == "all" else "sqrt",
        random_state=recipe.whole("seed"),
        warm_start=True,
        n_jobs=-1,
    )
    wanted, grown, step = recipe.whole("trees"), 0, os.cpu_count() or 1
    while grown < wanted:
        progress(grown / wanted)
        began = time.monotonic()
        grown = min(wanted, grown + step)
        forest.set_params(n_estimators=grown).fit(table, classes, sample_weight=weights)
        if time.monotonic() - began < _PART_SECONDS:
            step *= 2
    # Threads would add the trees' votes in another order each time.
    return forest.set_params(n_jobs=None, warm_start=False)


def _l1_logistic(strength: float, seed: int = 0) -> Any:
    model = LogisticRegression(
        C=strength, solver="liblinear", tol=1e-3, max_iter=10_000, random_state=seed
    )
    # scikit-learn 1.8 replaced `penalty` by `l1_ratio`.
    older = model.get_params().get("penalty") == "l2"
    return model.set_params(**({"penalty": "l1"} if older else {"l1_ratio": 1.0}))


def _l1_strength(
    table: Table, labels: Labels, weights: Numbers, inner: Sequence[Fold], progress: Progress
) -> float:
    """The C with the least log loss on the inner folds."""
    if not inner:
        return 1.0
    losses = np.zeros(len(_L1_STRENGTHS))
    for index, strength in enumerate(_L1_STRENGTHS):
        for train, test in inner:
            progress(index / len(losses))
            model = _l1_logistic(strength).fit(table[train], labels[train], weights[train])
            odds = model.decision_function(table[test])
            losses[index] += weights[test] @ np.logaddexp(0, np.where(labels[test], -odds, odds))
    return _L1_STRENGTHS[int(np.argmin(losses))]
