"""Model files: an ONNX graph from features to probabilities, with its card as metadata."""

import hashlib
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seizureview.errors import SeizureViewError, os_reason
from seizureview.features.extractor import Features, Windows
from seizureview.formats.atomic import write_bytes
from seizureview.learning.fitted import Fitted
from seizureview.learning.model_card import (
    FORMAT_VERSION,
    CardScores,
    ModelCard,
    TrainingFile,
    card_from_json,
    card_to_json,
    is_within_limits,
)
from seizureview.learning.onnx_session import start_session
from seizureview.learning.recipes import Recipe, make_recipe

__all__ = ["CardScores", "Model", "ModelCard", "TrainingFile", "load_model", "save_model"]

Probabilities = tuple[NDArray[np.float64], NDArray[np.float64] | None]
"""For each window: of the positive class, and of being early in a seizure if the model tells."""

_VERSION, _CARD, _CHECKSUM = "seizureview.version", "seizureview.card", "seizureview.sha256"
_UNSEALED = b"0" * 64
_PRODUCER = b"SeizureView"
_LARGEST_FILE = 2**30
_TOLERANCE = 1e-3  # The runtime adds up a forest's votes in single precision.


@dataclass(frozen=True, eq=False)
class Model:
    """Made by `load_model`. Safe to use from any thread; the graph runs without the GIL."""

    path: Path
    card: ModelCard
    recipe: Recipe
    feature_count: int
    _session: Any = field(repr=False)

    @property
    def has_early(self) -> bool:
        return len(self._session.get_outputs()) > 1

    def probabilities(self, windows: Windows) -> Probabilities:
        """The windows have the shape of `card.input`."""
        shape = self.card.input
        if windows.shape[1:] != (len(shape.channels), shape.samples):
            raise ValueError(f"Windows of shape {windows.shape} do not fit {shape}")
        if not len(windows):
            return self.from_features(np.zeros((0, self.feature_count), np.float32))
        return self.from_features(self.recipe.extractor().extract(windows, shape.rate))

    def from_features(self, features: Features) -> Probabilities:
        from seizureview.learning.onnx_rules import BATCH, INPUT

        if features.shape[1:] != (self.feature_count,) or not np.isfinite(features).all():
            raise ValueError(f"Each window needs {self.feature_count} finite features")
        found = np.empty((1 + self.has_early, len(features)))
        for start in range(0, len(features), BATCH):
            batch = np.ascontiguousarray(features[start : start + BATCH], np.float32)
            try:
                found[:, start : start + BATCH] = self._session.run(None, {INPUT: batch})
            except Exception as error:  # The runtime's errors have no common base.
                raise _damaged(self.path) from error
        if not (np.abs(found - 0.5) <= 0.5 + _TOLERANCE).all():
            raise _damaged(self.path)
        found = found.clip(0, 1)
        return found[0], found[1] if self.has_early else None

    def was_trained_on(self, fingerprint: str) -> bool:
        return fingerprint in self._fingerprints

    @cached_property
    def _fingerprints(self) -> frozenset[str]:
        return frozenset(file.fingerprint for file in self.card.training)


def save_model(path: Path, card: ModelCard, fitted: Fitted, early: Fitted | None = None) -> None:
    """Writes nothing unless the file's content loads, and answers as scikit-learn does."""
    from seizureview.learning.onnx_graph import build_graph
    from seizureview.learning.onnx_rules import EARLY, PROBABILITY
    from seizureview.learning.probing import largest_difference

    if not is_within_limits(card.input):
        raise _unsaved(path, "its windows are too large. Choose a shorter window or fewer channels")
    outputs = {PROBABILITY: fitted} | ({} if early is None else {EARLY: early})
    width = _feature_count(card, make_recipe(card.method, card.task, card.settings))
    proto = build_graph(width, outputs)
    if sum(len(constant.raw_data) for constant in proto.graph.initializer) > _LARGEST_FILE:
        raise _unsaved(path, "it is over 1 GB. Keep fewer features or less background")
    content = sealed(proto, card_to_json(card))
    unfaithful = "the file would not answer as the trained model does. Choose another classifier"
    try:
        model = _read(content, path)
        differences = [
            largest_difference(part, width, lambda rows, n=n: model.from_features(rows)[n])
            for n, part in enumerate(outputs.values())
        ]
    except SeizureViewError as error:
        raise _unsaved(path, unfaithful) from error
    if not all(difference <= _TOLERANCE for difference in differences):
        raise _unsaved(path, unfaithful)
    write_bytes(path, content)


def load_model(path: Path) -> Model:
    try:
        # Before opening, which would wait for ever on a pipe.
        if path.stat().st_size > _LARGEST_FILE or not path.is_file():
            raise _foreign(path)
        content = path.read_bytes()
    except OSError as error:
        raise SeizureViewError(
            f"Could not read {path}: {os_reason(error)}. Check the model's name and permissions."
        ) from error
    return _read(content, path)


def sealed(proto: Any, card: str, version: int = FORMAT_VERSION) -> bytes:
    """The file's content. It ends with its SHA-256, taken with zeros in that place."""
    del proto.metadata_props[:]
    for key, value in ((_VERSION, str(version)), (_CARD, card), (_CHECKSUM, _UNSEALED.decode())):
        proto.metadata_props.add(key=key, value=value)
    body: bytes = proto.SerializeToString().removesuffix(_UNSEALED)
    return body + _checksum(body)


def _checksum(body: bytes | memoryview) -> bytes:
    digest = hashlib.sha256(body)
    digest.update(_UNSEALED)
    return digest.hexdigest().encode()


def _read(content: bytes, path: Path) -> Model:
    from seizureview.learning.onnx_rules import runnable

    proto, card = _unsealed(content, path)
    if not is_within_limits(card.input):
        raise _damaged(path)
    try:
        recipe = make_recipe(card.method, card.task, card.settings)
        width = _feature_count(card, recipe)
    except SeizureViewError as error:  # A method or a setting that came later.
        raise _newer(path) from error
    try:
        session = start_session(runnable(proto.graph, width))
    except ValueError as error:
        raise _damaged(path) from error
    model = Model(path, card, recipe, width, session)
    model.from_features(np.zeros((1, width), np.float32))  # To fail now, not in the midst of work.
    return model


def _unsealed(content: bytes, path: Path) -> tuple[Any, ModelCard]:
    from google.protobuf.message import DecodeError
    from onnx import ModelProto

    is_ours = _PRODUCER in content[:32] or _CHECKSUM.encode() in content[-128:]
    try:
        proto = ModelProto.FromString(content)
        metadata = {entry.key: entry.value for entry in proto.metadata_props}
        if int(metadata[_VERSION]) > FORMAT_VERSION:
            raise _newer(path)
        if not content.endswith(_checksum(memoryview(content)[: -len(_UNSEALED)])):
            raise _damaged(path)
        return proto, card_from_json(metadata[_CARD])
    except (DecodeError, KeyError, ValueError) as error:
        raise (_damaged if is_ours else _foreign)(path) from error


def _feature_count(card: ModelCard, recipe: Recipe) -> int:
    return len(recipe.extractor().names(card.input.channels, card.input.rate, card.input.samples))


def _damaged(path: Path) -> SeizureViewError:
    return SeizureViewError(
        f"The model file {path} is damaged or was altered. Copy it again, or train the model anew."
    )


def _foreign(path: Path) -> SeizureViewError:
    return SeizureViewError(
        f"{path} is not a SeizureView model. Choose a file saved by the Model Lab or by train."
    )


def _newer(path: Path) -> SeizureViewError:
    return SeizureViewError(f"{path} comes from a newer SeizureView. Update SeizureView to use it.")


def _unsaved(path: Path, reason: str) -> SeizureViewError:
    return SeizureViewError(f"The model was not saved as {path}: {reason}.")
