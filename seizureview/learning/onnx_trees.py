"""scikit-learn's trees as the attributes of an ONNX tree ensemble."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


class Tree(NamedTuple):
    """Each array has an entry for each node. A branch goes left at or below its threshold."""

    is_leaf: NDArray[np.bool_]
    feature: NDArray[np.integer]
    threshold: NDArray[np.float64]
    left: NDArray[np.integer]
    right: NDArray[np.integer]
    value: NDArray[np.float64]


def forest_trees(forest: Any) -> list[Tree]:
    """Their leaves hold the share of the positive class."""
    trees = (estimator.tree_ for estimator in forest.estimators_)
    return [_tree(t, t.value[:, 0, 1] / t.value[:, 0].sum(axis=1)) for t in trees]


def boosted_trees(boosting: Any) -> tuple[list[Tree], float]:
    """Trees whose leaves add up to log odds, and the log odds that they start from."""
    if hasattr(boosting, "estimators_"):
        stages = [stage.tree_ for stage in boosting.estimators_[:, 0]]
        trees = [_tree(t, boosting.learning_rate * t.value[:, 0, 0]) for t in stages]
        start = boosting._raw_predict_init(np.zeros((1, boosting.n_features_in_)))
    else:
        fields = ("feature_idx", "num_threshold", "left", "right", "value")
        stages = [predictor.nodes for (predictor,) in boosting._predictors]
        trees = [Tree(nodes["is_leaf"] == 1, *(nodes[f] for f in fields)) for nodes in stages]
        start = boosting._baseline_prediction
    return trees, float(start.item())


def tree_attributes(trees: list[Tree]) -> dict[str, Any]:
    """For a TreeEnsembleRegressor that sums the trees."""
    nodes = Tree(*(np.concatenate(column) for column in zip(*trees, strict=True)))
    sizes = [len(tree.is_leaf) for tree in trees]
    tree_ids = np.repeat(np.arange(len(trees)), sizes)
    node_ids = np.concatenate([np.arange(size) for size in sizes])
    leaf = nodes.is_leaf
    return {
        "n_targets": 1,
        "nodes_treeids": tree_ids.tolist(),
        "nodes_nodeids": node_ids.tolist(),
        "nodes_modes": np.where(leaf, b"LEAF", b"BRANCH_LEQ").tolist(),
        "nodes_featureids": np.where(leaf, 0, nodes.feature).tolist(),
        "nodes_values": _rounded_down(np.where(leaf, 0, nodes.threshold)).tolist(),
        "nodes_truenodeids": np.where(leaf, 0, nodes.left).tolist(),
        "nodes_falsenodeids": np.where(leaf, 0, nodes.right).tolist(),
        "target_treeids": tree_ids[leaf].tolist(),
        "target_nodeids": node_ids[leaf].tolist(),
        "target_ids": [0] * int(leaf.sum()),
        "target_weights": nodes.value[leaf].tolist(),
    }


def _tree(tree: Any, value: NDArray[np.float64]) -> Tree:
    left, right = tree.children_left, tree.children_right
    return Tree(left < 0, tree.feature, tree.threshold, left, right, value)


def _rounded_down(thresholds: NDArray[np.float64]) -> NDArray[np.float32]:
    """To single precision, such that every single-precision feature stays on its side."""
    nearest = thresholds.astype(np.float32)
    return np.where(nearest > thresholds, np.nextafter(nearest, np.float32(-np.inf)), nearest)
