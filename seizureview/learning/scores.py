"""How well probabilities match labels, window by window."""

from dataclasses import asdict, dataclass

import numpy as np
from numpy.typing import NDArray

THRESHOLD = 0.5


@dataclass(frozen=True)
class Scores:
    """Shares are 0 to 1, and at a probability of `THRESHOLD`."""

    auc: float
    accuracy: float
    sensitivity: float
    specificity: float
    balanced_accuracy: float
    true_positives: int
    false_negatives: int
    false_positives: int
    true_negatives: int
    early_auc: float | None = None
    """Of the first seconds of a seizure against all else, where a recipe trains for that."""

    def as_dict(self) -> dict[str, float]:
        return {key: value for key, value in asdict(self).items() if value is not None}


def area_under_roc(labels: NDArray[np.bool_], probability: NDArray[np.float64]) -> float:
    """The chance that a positive window outranks a negative one. A tie counts half."""
    negative, positive = np.sort(probability[~labels]), probability[labels]
    below = np.searchsorted(negative, positive) + np.searchsorted(negative, positive, "right")
    return float(below.mean() / (2 * len(negative)))


def balanced_accuracy(labels: NDArray[np.bool_], called: NDArray[np.bool_]) -> float:
    return float(called[labels].mean() + (~called[~labels]).mean()) / 2


def score(
    labels: NDArray[np.bool_], probability: NDArray[np.float64], early_auc: float | None = None
) -> Scores:
    """Of the windows whose probability is not NaN. Both classes must be among them."""
    tested = ~np.isnan(probability)
    labels, probability = labels[tested], probability[tested]
    called = probability >= THRESHOLD
    return Scores(
        auc=area_under_roc(labels, probability),
        accuracy=float((called == labels).mean()),
        sensitivity=float(called[labels].mean()),
        specificity=float((~called[~labels]).mean()),
        balanced_accuracy=balanced_accuracy(labels, called),
        true_positives=int((called & labels).sum()),
        false_negatives=int((~called & labels).sum()),
        false_positives=int((called & ~labels).sum()),
        true_negatives=int((~called & ~labels).sum()),
        early_auc=early_auc,
    )
