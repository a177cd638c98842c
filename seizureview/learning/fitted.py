"""A trained classifier with what stands before and after it: what a model file stores."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seizureview.features.extractor import Features

CLIP = 20.0
"""Standard deviations. An artefact far beyond all training data must not outvote the rest."""
LEAST_DOUBT = 1e-6
"""A probability of 0 or 1 has no log odds, so it is first brought this far from either."""


def scaled(features: Features, scaler: Any | None) -> NDArray[np.float64]:
    """What a classifier is given, in training too. `scaler` is a fitted StandardScaler."""
    if scaler is None:
        return np.asarray(features, np.float32).astype(np.float64)
    mean, scale = scaler_terms(scaler)
    standard = np.clip((np.asarray(features, np.float32) - mean) / scale, -CLIP, CLIP)
    # Rounded as in a model file, whose trees compare in single precision.
    return standard.astype(np.float32).astype(np.float64)


def scaler_terms(scaler: Any) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    mean = scaler.mean_ if scaler.with_mean else 0.0
    scale = scaler.scale_ if scaler.with_std else 1.0
    return np.asarray(mean, np.float64), np.asarray(scale, np.float64)


def logistic(odds: NDArray[np.float64]) -> NDArray[np.float64]:
    """From log odds to probability, without overflow."""
    return np.asarray(np.exp(-np.logaddexp(0.0, -odds)))


@dataclass(frozen=True, eq=False)
class Fitted:
    columns: NDArray[np.int64]
    """The chosen features, in the order in which the scaler and the classifier take them."""
    scaler: Any | None
    """A StandardScaler fitted on those columns."""
    classifier: Any
    """From scikit-learn, fitted on `scaled(features[:, columns], scaler)` and two classes, of
    which the second is the positive one."""
    slope: float = 1.0
    shift: float = 0.0
    """The probability is the logistic of `slope * decision + shift`, so a threshold `t` on the
    decision is a shift of `-slope * t`."""

    @property
    def is_svm(self) -> bool:
        return not hasattr(self.classifier, "predict_proba")

    @property
    def is_plain(self) -> bool:
        """The classifier's own probability is used as it is."""
        return not self.is_svm and (self.slope, self.shift) == (1, 0)

    def inputs(self, features: Features) -> NDArray[np.float64]:
        """From all features to what the classifier takes."""
        return scaled(features[:, self.columns], self.scaler)

    def decision(self, features: Features) -> NDArray[np.float64]:
        """An SVM's decision value, or the log odds of another classifier's own probability."""
        if self.is_svm:
            return np.asarray(self.classifier.decision_function(self.inputs(features)), np.float64)
        own = np.clip(self._own_probability(features), LEAST_DOUBT, 1 - LEAST_DOUBT)
        return np.asarray(np.log(own / (1 - own)))

    def probability(self, features: Features) -> NDArray[np.float64]:
        """Of the positive class, from all features. It passes 0.5 at the decision threshold."""
        if not len(features):
            return np.zeros(0)
        if self.is_plain:
            return self._own_probability(features)
        return logistic(self.slope * self.decision(features) + self.shift)

    def _own_probability(self, features: Features) -> NDArray[np.float64]:
        return np.asarray(self.classifier.predict_proba(self.inputs(features))[:, 1], np.float64)
