"""Comparing a model file's answers with those of the classifier that it was made from."""

from collections.abc import Callable
from typing import Any

import numpy as np

from seizureview.features.extractor import Features
from seizureview.learning.fitted import Fitted, scaler_terms

_PROBES = 128


def largest_difference(fitted: Fitted, width: int, answer: Callable[..., Any]) -> float:
    """In probability, over synthetic features. `answer` takes those and gives the file's."""
    probes = _probes(fitted, width)
    differences = np.abs(answer(probes) - fitted.probability(probes))
    return float(differences[~_is_tied(fitted, probes)].max(initial=0))


def _probes(fitted: Fitted, width: int) -> Features:
    """Around the training data, at distances from slight to far out."""
    random = np.random.default_rng(0)
    count = len(fitted.columns)
    noise = random.normal(size=(_PROBES, count)) * np.geomspace(0.01, 30, _PROBES)[:, None]
    landmarks = _landmarks(fitted.classifier, count)
    rows = random.choice(landmarks, _PROBES) + noise * (landmarks.std(axis=0) + 0.1)
    if fitted.scaler is not None:
        mean, scale = scaler_terms(fitted.scaler)
        rows = rows * scale + mean
    probes = random.normal(size=(_PROBES, width)).astype(np.float32)
    largest = float(np.finfo(np.float32).max)
    probes[:, fitted.columns] = rows.clip(-largest, largest)
    return probes


def _landmarks(classifier: Any, count: int) -> Any:
    """Points that tell where the training data lay, as far as the classifier remembers."""
    for name in ("support_vectors_", "_fit_X", "theta_"):
        if hasattr(classifier, name):
            return getattr(classifier, name)
    landmarks = np.zeros((_PROBES, count))
    for n, estimator in enumerate(np.ravel(getattr(classifier, "estimators_", [])[:_PROBES])):
        branch = estimator.tree_.feature >= 0
        landmarks[n:, estimator.tree_.feature[branch]] = estimator.tree_.threshold[branch]
    return landmarks


def _is_tied(fitted: Fitted, probes: Features) -> Any:
    """Where equally near neighbours compete for the last place, so that either answer is right."""
    neighbours = fitted.classifier
    if not hasattr(neighbours, "kneighbors") or neighbours.n_neighbors >= len(neighbours._fit_X):
        return np.zeros(len(probes), bool)
    distances, _ = neighbours.kneighbors(fitted.inputs(probes), neighbours.n_neighbors + 1)
    return np.isclose(distances[:, -1], distances[:, -2], rtol=1e-9, atol=0)
