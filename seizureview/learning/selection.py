"""Feature selectors, as scikit-learn transformers. Each leaves its choice in `columns_`."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from sklearn.base import BaseEstimator
from sklearn.feature_selection import SelectorMixin

from seizureview.learning.classifiers import Table, class_weights, linear_svm
from seizureview.learning.folds import Fold, Labels, Rows
from seizureview.learning.scores import balanced_accuracy
from seizureview.progress import Progress, unwatched

_ROUNDING = 1e-12


def f_values(table: Table, labels: Labels) -> NDArray[np.float64]:
    """ANOVA F of each column between the classes. 0 for a constant, and always finite."""
    table = np.asarray(table, np.float64)
    between, within = np.zeros((2, table.shape[1]))
    centre = table.mean(axis=0)
    for members in (table[labels], table[~labels]):
        between += len(members) * (members.mean(axis=0) - centre) ** 2
        within += len(members) * members.var(axis=0)
    varies = np.ptp(table, axis=0) > 0
    within = np.where(varies, np.maximum(within, between * 1e-12), 1.0)
    return np.where(varies, between / within * max(len(table) - 2, 1), 0.0)


class Selector(SelectorMixin, BaseEstimator):
    columns_: Rows

    def fit(self, table: Table, labels: Labels, progress: Progress = unwatched) -> Self:
        self.n_features_in_ = table.shape[1]
        self.columns_ = self._choose(table, np.asarray(labels, np.bool_), progress)
        return self

    def _choose(self, table: Table, labels: Labels, progress: Progress) -> Rows:
        raise NotImplementedError

    def _get_support_mask(self) -> Labels:
        return np.isin(np.arange(self.n_features_in_), self.columns_)


class DropSteadiest(Selector):
    """Drops the `share` of features with the least standard deviation, in their own units."""

    def __init__(self, share: float = 0.3) -> None:
        self.share = share

    def _choose(self, table: Table, labels: Labels, progress: Progress) -> Rows:
        order = np.argsort(table.std(axis=0, dtype=np.float64), kind="stable")
        return np.sort(order[int(self.share * len(order)) :])


class BestByAnova(Selector):
    """The best comes first."""

    def __init__(self, keep: int = 10) -> None:
        self.keep = keep

    def _choose(self, table: Table, labels: Labels, progress: Progress) -> Rows:
        return np.argsort(-f_values(table, labels), kind="stable")[: self.keep]


class Mrmr(Selector):
    """Adds the feature whose F, scaled to 0..1, most exceeds its mean absolute correlation with
    those already chosen."""

    def __init__(self, keep: int = 4) -> None:
        self.keep = keep

    def _choose(self, table: Table, labels: Labels, progress: Progress) -> Rows:
        relevance = f_values(table, labels)
        relevance /= relevance.max() or 1.0
        centred = table - table.mean(axis=0, dtype=np.float64)
        # A constant correlates with nothing, and would win for that alone.
        free = np.ptp(table, axis=0) > 0
        unit = centred / np.where(free, np.linalg.norm(centred, axis=0), 1.0)
        redundancy = np.zeros(len(free))
        chosen: list[int] = []
        count = max(1, min(self.keep, int(free.sum())))
        while len(chosen) < count:
            progress(len(chosen) / count)
            merit = relevance - redundancy / max(len(chosen), 1)
            best = int(np.argmax(np.where(free, merit, -np.inf)))
            chosen.append(best)
            free[best] = False
            redundancy += np.abs(unit[:, best] @ unit)
        return np.array(chosen)


class SvmElimination(Selector):
    """Refits a linear SVM, each time without the `step` share of the remaining features that
    weighed least. Takes standardised features."""

    def __init__(self, keep: int = 200, step: float = 0.2) -> None:
        self.keep = keep
        self.step = step

    def _choose(self, table: Table, labels: Labels, progress: Progress) -> Rows:
        columns = np.arange(table.shape[1])
        while len(columns) > self.keep:
            progress(1 - len(columns) / table.shape[1])
            dropped = min(max(1, int(self.step * len(columns))), len(columns) - self.keep)
            columns = np.sort(columns[_weakest_first(table[:, columns], labels)[dropped:]])
        return columns


class BackwardElimination(Selector):
    """Tries each feature once, the weakest first, and drops it unless a linear SVM's balanced
    accuracy on `folds` falls. Takes standardised features."""

    def __init__(self, folds: Sequence[Fold] = ()) -> None:
        self.folds = folds

    def _choose(self, table: Table, labels: Labels, progress: Progress) -> Rows:
        kept = np.ones(table.shape[1], np.bool_)
        if not self.folds:
            return np.flatnonzero(kept)
        best = self._score(table, labels)
        for done, column in enumerate(_weakest_first(table, labels)):
            progress(done / len(kept))
            if kept.sum() == 1:
                break
            kept[column] = False
            if (score := self._score(table[:, kept], labels)) >= best - _ROUNDING:
                best = score
            else:
                kept[column] = True
        return np.flatnonzero(kept)

    def _score(self, table: Table, labels: Labels) -> float:
        called = np.zeros(len(labels), np.bool_)
        for train, test in self.folds:
            svm = _fitted_svm(table[train], labels[train])
            called[test] = table[test] @ svm.coef_[0] + svm.intercept_[0] > 0
        return balanced_accuracy(labels, called)


def _fitted_svm(table: Table, labels: Labels) -> Any:
    return linear_svm().fit(table, labels, sample_weight=class_weights(labels))


def _weakest_first(table: Table, labels: Labels) -> Rows:
    return np.argsort(np.abs(_fitted_svm(table, labels).coef_[0]), kind="stable")
