"""Fits scaling, selection, classifier and threshold, on the given windows and no others."""

import numpy as np
from sklearn.preprocessing import StandardScaler

from seizureview.errors import SeizureViewError
from seizureview.features.extractor import Features
from seizureview.learning import selection
from seizureview.learning.classifiers import (
    LOGISTIC,
    SVMS,
    TREE_BASED,
    equal_error_threshold,
    fit_classifier,
)
from seizureview.learning.examples import Examples
from seizureview.learning.fitted import Fitted, scaled
from seizureview.learning.folds import Labels, Rows, has_both, inner_folds, require_both_classes
from seizureview.learning.recipes import Recipe
from seizureview.progress import Progress, part, unwatched

# An SVM gives no probability. This maps its margins to 0.12 and 0.88.
_SVM_SLOPE = 2.0
# Elimination fits hundreds of SVMs, so it sees an even sample of a larger class.
_MOST_FOR_ELIMINATION = 1500


def fit(
    examples: Examples,
    recipe: Recipe,
    rows: Rows | None = None,
    progress: Progress = unwatched,
    columns: Rows | None = None,
) -> Fitted:
    """On all windows unless `rows` are given. `columns` stand in for the recipe's selection."""
    rows = _indices(examples, rows)
    require_both_classes(examples.positive[rows], recipe.task)
    return _fit(examples, recipe, rows, examples.positive[rows], progress, columns)


def early_labels(examples: Examples, seconds: float) -> tuple[Labels, Labels]:
    """Which windows start within `seconds` of their onset, and of which that is known."""
    early = examples.positive & (examples.since_onset < seconds)
    return early, ~(examples.positive & np.isnan(examples.since_onset))


def early_seconds(examples: Examples, recipe: Recipe) -> float:
    """What counts as early in a seizure; 0 if no such model is wanted or onsets are unknown."""
    seconds = float(recipe.settings.get("early", 0))
    return seconds if seconds and early_labels(examples, seconds)[0].any() else 0.0


def fit_early(
    examples: Examples, recipe: Recipe, rows: Rows | None = None, progress: Progress = unwatched
) -> Fitted | None:
    """The model of a seizure's first seconds against all else, where there can be one."""
    if not (seconds := early_seconds(examples, recipe)):
        return None
    early, known = early_labels(examples, seconds)
    rows = _indices(examples, rows)
    rows = rows[known[rows]]
    return _fit(examples, recipe, rows, early[rows], progress) if has_both(early[rows]) else None


def select(examples: Examples, recipe: Recipe, progress: Progress = unwatched) -> Rows:
    """The columns that the recipe chooses when it sees every window."""
    return _select(examples, recipe, _indices(examples, None), examples.positive, progress)


def _indices(examples: Examples, rows: Rows | None) -> Rows:
    every = np.arange(len(examples.positive))
    return every if rows is None else every[rows]


def _fit(
    examples: Examples,
    recipe: Recipe,
    rows: Rows,
    labels: Labels,
    progress: Progress,
    columns: Rows | None = None,
) -> Fitted:
    progress(0.0)
    if columns is None:
        slow = recipe.word("selector") == "svm-rfe" or recipe.word("backward") == "yes"
        selecting, progress = (
            (part(progress, 0, 2), part(progress, 1, 2)) if slow else (unwatched, progress)
        )
        columns = _select(examples, recipe, rows, labels, selecting)
    features = examples.features[np.ix_(rows, columns)]
    if not np.ptp(features, axis=0).any():
        raise SeizureViewError(
            f"The features of {recipe.method} are the same in every window, as with flat EEG or "
            "too few channels. Choose another method or other recordings."
        )
    kind = recipe.word("classifier")
    scaler = None if kind in TREE_BASED else _scaler(features)
    table = scaled(features, scaler)
    inner = inner_folds(examples, rows, labels) if kind == "l1-logistic" else []
    classifier = fit_classifier(recipe, table, labels, inner, progress)
    threshold = 0.0
    if recipe.word("threshold") == "equal-errors" and kind in (*SVMS, *LOGISTIC):
        threshold = equal_error_threshold(classifier.decision_function(table), labels)
    progress(1.0)
    if kind in SVMS:
        return Fitted(columns, scaler, classifier, _SVM_SLOPE, -_SVM_SLOPE * threshold)
    if threshold:
        classifier.intercept_ = classifier.intercept_ - threshold
    return Fitted(columns, scaler, classifier)


def _scaler(features: Features) -> StandardScaler:
    return StandardScaler().fit(features.astype(np.float64))


def _select(
    examples: Examples, recipe: Recipe, rows: Rows, labels: Labels, progress: Progress
) -> Rows:
    columns = np.arange(examples.features.shape[1])
    keep, way = recipe.whole("keep"), recipe.word("selector")
    filters: list[selection.Selector] = []
    if share := recipe.number("drop") / 100:
        filters.append(selection.DropSteadiest(share))
    if way in ("anova", "mrmr"):
        filters.append(selection.BestByAnova(keep) if way == "anova" else selection.Mrmr(keep))
    for one in filters:
        columns = columns[one.fit(examples.features[np.ix_(rows, columns)], labels).columns_]

    sample = _even_sample(labels)
    rows, labels = rows[sample], labels[sample]
    eliminations: list[selection.Selector] = []
    if way == "svm-rfe":
        eliminations.append(selection.SvmElimination(keep))
    if recipe.word("backward") == "yes":
        eliminations.append(selection.BackwardElimination(inner_folds(examples, rows, labels)))
    for index, one in enumerate(eliminations):
        features = examples.features[np.ix_(rows, columns)]
        one.fit(
            scaled(features, _scaler(features)), labels, part(progress, index, len(eliminations))
        )
        columns = columns[one.columns_]
    return columns


def _even_sample(labels: Labels) -> Rows:
    picks = []
    for members in (np.flatnonzero(labels), np.flatnonzero(~labels)):
        count = min(len(members), _MOST_FOR_ELIMINATION)
        picks.append(members[np.arange(count) * len(members) // count])
    return np.sort(np.concatenate(picks))
