"""Small generated networks for tests."""

import numpy as np

from psnl.network import Network
from psnl.nodes import Nodes


def from_arrays(count, source, target, weight, name="test"):
    ids = np.array([f"n{i}" for i in range(count)], dtype=object)
    low, high = np.minimum(source, target), np.maximum(source, target)
    weight = np.asarray(weight, float)
    return Network(Nodes(ids), low.astype(np.int32), high.astype(np.int32), weight, name)


def planted(count=120, groups=4, inside=0.45, outside=0.02, seed=0):
    """Communities whose edges are both likelier and stronger inside. Weights run to about 1,000."""
    rng = np.random.default_rng(seed)
    source, target = np.triu_indices(count, 1)
    same = source % groups == target % groups
    keep = rng.random(len(source)) < np.where(same, inside, outside)
    size = rng.uniform(0.7, 1, count)
    weight = np.where(same, 900, 250) * size[source] * size[target] + rng.normal(0, 15, len(same))
    return from_arrays(count, source[keep], target[keep], weight[keep].round(), "planted")
