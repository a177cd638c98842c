"""Fitted models as one ONNX graph.

It computes in double precision, as scikit-learn does. Trees go straight from their arrays.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from onnx import TensorProto, helper, numpy_helper

from seizureview.learning.fitted import CLIP, LEAST_DOUBT, Fitted, scaler_terms
from seizureview.learning.onnx_rules import INPUT, IR_VERSION, OPERATORS, OPSETS
from seizureview.learning.onnx_trees import boosted_trees, forest_trees, tree_attributes
from seizureview.version import VERSION


class _Graph:
    def __init__(self) -> None:
        self.nodes: list[Any] = []
        self.constants: list[Any] = []

    def add(self, operator: str, *inputs: Any, **attributes: Any) -> str:
        """Inputs are earlier results or numbers. Gives the name of the result."""
        names = [value if isinstance(value, str) else self._constant(value) for value in inputs]
        result = f"step{len(self.nodes)}"
        outputs = [f"{result}_values", result] if operator == "TopK" else [result]
        domain = OPERATORS[operator]
        self.nodes.append(helper.make_node(operator, names, outputs, domain=domain, **attributes))
        return result

    def double(self, values: Any) -> str:
        return self.add("Cast", values, to=TensorProto.DOUBLE)

    def single(self, values: str) -> str:
        return self.add("Cast", values, to=TensorProto.FLOAT)

    def line(self, values: str, slope: float, shift: float) -> str:
        return self.add("Add", self.add("Mul", values, float(slope)), float(shift))

    def weighted_sum(self, values: str, weights: Any) -> str:
        return self.add("MatMul", values, np.asarray(weights, np.float64).reshape(-1, 1))

    def _constant(self, value: Any) -> str:
        name = f"constant{len(self.constants)}"
        self.constants.append(numpy_helper.from_array(np.asarray(value), name))
        return name


def build_graph(width: int, outputs: Mapping[str, Fitted]) -> Any:
    """A ModelProto from `width` features to a probability for each window under each name."""
    graph = _Graph()
    for name, fitted in outputs.items():
        graph.add("Squeeze", _probability(graph, fitted), np.array([1], np.int64))
        graph.nodes[-1].output[0] = name
    body = helper.make_graph(
        graph.nodes,
        "seizureview",
        [helper.make_tensor_value_info(INPUT, TensorProto.FLOAT, ["windows", width])],
        [helper.make_tensor_value_info(name, TensorProto.DOUBLE, ["windows"]) for name in outputs],
        graph.constants,
    )
    return helper.make_model(
        body,
        ir_version=IR_VERSION,
        opset_imports=[helper.make_opsetid(*opset) for opset in OPSETS.items()],
        producer_name="SeizureView",
        producer_version=VERSION,
    )


def _probability(graph: _Graph, fitted: Fitted) -> str:
    inputs = graph.add("Gather", INPUT, np.asarray(fitted.columns, np.int64), axis=1)
    if fitted.scaler is not None:
        mean, scale = scaler_terms(fitted.scaler)
        standard = graph.add("Div", graph.add("Sub", graph.double(inputs), mean), scale)
        inputs = graph.single(graph.add("Clip", standard, -CLIP, CLIP))
    if fitted.is_svm:
        decision = _decision(graph, graph.double(inputs), fitted.classifier)
    else:
        own = _own_probability(graph, inputs, fitted.classifier)
        if fitted.is_plain:
            return own
        own = graph.add("Clip", own, LEAST_DOUBT, 1 - LEAST_DOUBT)
        decision = graph.add("Log", graph.add("Div", own, graph.add("Sub", 1.0, own)))
    return _logistic(graph, graph.line(decision, fitted.slope, fitted.shift))


def _logistic(graph: _Graph, odds: str) -> str:
    # Spelled out, as the runtime's Sigmoid rounds small probabilities to 0 and loses their order.
    against = graph.add("Exp", graph.add("Clip", graph.add("Neg", odds), -700.0, 700.0))
    return graph.add("Div", 1.0, graph.add("Add", against, 1.0))


def _own_probability(graph: _Graph, inputs: str, classifier: Any) -> str:
    kind = type(classifier).__name__
    if kind == "RandomForestClassifier":
        trees = forest_trees(classifier)
        votes = graph.add("TreeEnsembleRegressor", inputs, **tree_attributes(trees))
        return graph.add("Div", graph.double(votes), float(len(trees)))
    if kind in ("GradientBoostingClassifier", "HistGradientBoostingClassifier"):
        trees, start = boosted_trees(classifier)
        steps = graph.add("TreeEnsembleRegressor", inputs, **tree_attributes(trees))
        return _logistic(graph, graph.add("Add", graph.double(steps), start))
    inputs = graph.double(inputs)
    if kind == "KNeighborsClassifier":
        return _neighbours(graph, inputs, classifier)
    if kind == "GaussianNB":
        return _logistic(graph, _bayes_odds(graph, inputs, classifier))
    return _logistic(graph, _decision(graph, inputs, classifier))


def _decision(graph: _Graph, inputs: str, classifier: Any) -> str:
    if getattr(classifier, "kernel", "") == "rbf":
        distances = _squared_distances(graph, inputs, classifier.support_vectors_)
        inputs = graph.add("Exp", graph.add("Mul", distances, -float(classifier._gamma)))
        weights = classifier.dual_coef_
    else:
        weights = classifier.coef_
    intercept = float(np.ravel(classifier.intercept_)[0])
    return graph.add("Add", graph.weighted_sum(inputs, weights), intercept)


def _bayes_odds(graph: _Graph, inputs: str, bayes: Any) -> str:
    scores = []
    for mean, variance, prior in zip(bayes.theta_, bayes.var_, bayes.class_prior_, strict=True):
        away = graph.add("Sub", inputs, mean.astype(np.float64))
        spread = graph.weighted_sum(graph.add("Mul", away, away), 1 / variance)
        scores.append(graph.line(spread, -0.5, np.log(prior) - np.log(variance).sum() / 2))
    return graph.add("Sub", scores[1], scores[0])


def _neighbours(graph: _Graph, inputs: str, neighbours: Any) -> str:
    count = int(neighbours.n_neighbors)
    distances = _squared_distances(graph, inputs, neighbours._fit_X)
    nearest = graph.add("TopK", distances, np.array([count], np.int64), axis=1, largest=0)
    votes = graph.add("Gather", neighbours._y.astype(np.float64), nearest)
    if neighbours.weights == "distance":
        squares = graph.add("Clip", f"{nearest}_values", 1e-100)
        weights = graph.add("Exp", graph.add("Mul", graph.add("Log", squares), -0.5))
        total = graph.weighted_sum(weights, np.ones(count))
        votes = graph.add("Mul", votes, weights)
        return graph.add("Div", graph.weighted_sum(votes, np.ones(count)), total)
    return graph.add("Div", graph.weighted_sum(votes, np.ones(count)), float(count))


def _squared_distances(graph: _Graph, inputs: str, points: Any) -> str:
    # Measured from the points' middle, so that a common offset costs no precision.
    middle = np.median(points, axis=0).astype(np.float64)
    points, inputs = points - middle, graph.add("Sub", inputs, middle)
    own = graph.weighted_sum(graph.add("Mul", inputs, inputs), np.ones(len(middle)))
    crossed = graph.add("MatMul", inputs, -2 * points.T)
    return graph.add("Add", graph.add("Add", crossed, np.sum(points**2, axis=1)), own)
