import numpy as np
import pytest

from tests.networks import from_arrays
from tests.screening.fits import fit


@pytest.fixture(scope="session")
def nearby():
    """Points in a square, linked when near, the more strongly the nearer. A fifth is held back."""
    rng = np.random.default_rng(0)
    points = rng.random((260, 2))
    source, target = np.triu_indices(len(points), 1)
    distance = np.linalg.norm(points[source] - points[target], axis=1)
    near = distance < 0.17
    whole = from_arrays(len(points), source[near], target[near], 1000 - 4000 * distance[near])
    held = rng.random(whole.n_edges) < 0.2
    return whole.subset(~held), whole.subset(held)


@pytest.fixture(scope="session")
def screen(nearby):
    return fit(nearby[0])
