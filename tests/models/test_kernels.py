"""The fast kernels against plain NumPy statements of (6a)–(6c)."""

import os
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from psnl.models.numerics.factors import Factors
from psnl.models.psnl import rows
from psnl.models.psnl.model import PSNL
from tests.networks import from_arrays, planted


def rule_6a(model, y, known, x, a, w, m, d):
    near = x[known[m]]
    alpha = model.gamma * len(near)
    others = near @ x[m] - near[:, d] * x[m, d]
    top = (y[m, known[m]] - others) @ near[:, d] + alpha * a[m, d] - w[m, d] + model.mu * x[m, d]
    return top / ((near[:, d] ** 2 + model.lam).sum() + alpha + model.mu)


def rules_6b_6c(model, known, x, a, w, m, d):
    alpha = model.gamma * known[m].sum()
    a[m, d] = max(0, x[m, d] + w[m, d] / alpha)
    w[m, d] += model.eta * alpha * (x[m, d] - a[m, d])


def paper_iteration(model, y, known, x, a, w, phases):
    nodes = np.flatnonzero(known.any(axis=1))
    for d in range(model.rank):
        x[nodes, d] = [rule_6a(model, y, known, x, a, w, m, d) for m in nodes]
        for m in nodes:
            rules_6b_6c(model, known, x, a, w, m, d)


def node_iteration(model, y, known, x, a, w, phases):
    nodes = np.flatnonzero(known.any(axis=1))
    for phase in range(phases):
        before = x.copy()
        for m in nodes[nodes % phases == phase]:
            seen = before.copy()
            for d in list(range(model.rank)) * model.sweeps:
                seen[m, d] = rule_6a(model, y, known, seen, a, w, m, d)
                rules_6b_6c(model, known, seen, a, w, m, d)
            x[m] = seen[m] + model.momentum * (seen[m] - before[m])


def check_against_numpy(model, network, phases):
    y, known = np.zeros((2, network.n_nodes, network.n_nodes))
    for i, j in ((network.source, network.target), (network.target, network.source)):
        y[i, j] = (network.weight - model.background * network.weight.mean()) / network.scale
        known[i, j] = 1
    solver = model.solver(network, np.random.default_rng(1))
    x, a, w = (array.astype(float) for array in (solver.x, solver.a, solver.w))
    iteration = paper_iteration if model.order == "paper" else node_iteration
    for done in range(5):
        solver.step()
        share = min(1, done / model.run_up) if model.run_up else 1
        built_up = model.with_settings(momentum=model.momentum * share)
        iteration(built_up, y, known > 0, x, a, w, phases)
    for fast, plain in ((solver.x, x), (solver.a, a), (solver.w, w)):
        np.testing.assert_allclose(fast, plain, atol=3e-4)
    return w


def ragged():
    """Rows from empty to several vectors long, and an edge of weight 0."""
    rng = np.random.default_rng(0)
    source, target = np.triu_indices(45, 1)
    keep = (rng.random(len(source)) < 0.9**source) & (source != 3) & (target != 3)
    weight = rng.random(keep.sum()) ** 3 * 900
    weight[0] = 0
    return from_arrays(45, source[keep], target[keep], weight)


@pytest.mark.parametrize("rank", [1, 6, 20])
@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"sweeps": 3},
        {"sweeps": 2, "momentum": 0.5},
        {"momentum": 0.5, "run_up": 3},
        {"background": 0.7, "mu": 0},
        {"order": "paper"},
        {"order": "paper", "background": 0.7},
    ],
)
def test_an_iteration_follows_the_equations(rank, settings):
    model = PSNL(rank=rank, gamma=0.15, eta=0.8, start=0.9 / rank**0.5, **settings)
    multipliers = check_against_numpy(model, ragged(), phases=45)
    assert rank == 1 or multipliers.any(), "the constraint never bound, so (6c) went untested"


def test_phases_follow_the_equations(monkeypatch):
    monkeypatch.setattr(rows, "PHASED_EDGES", 0)
    monkeypatch.setattr(rows, "PHASES", 4)
    monkeypatch.setattr(rows, "TASK_ENTRIES", 300)
    check_against_numpy(PSNL(rank=7, gamma=0.1, start=0.4, sweeps=2), ragged(), phases=4)


@pytest.mark.slow
def test_a_processor_without_wide_registers_follows_them_too(tmp_path):
    """The kernels take their number of lanes from the processor."""
    plainest = os.environ | {"NUMBA_CPU_NAME": "generic", "NUMBA_CACHE_DIR": str(tmp_path)}
    test = f"{__file__}::test_phases_follow_the_equations"
    done = subprocess.run([sys.executable, "-m", "pytest", test], env=plainest, capture_output=True)
    assert done.returncode == 0, done.stdout.decode()


def test_any_number_of_threads_gives_the_same_bits():
    network = planted(1100, inside=0.7, outside=0.1)
    held = network.subset(np.arange(70_000))
    fits = [PSNL(threads=n, iterations=8).fit(network, held) for n in (1, 2, 3)]
    assert fits[2].solver(network, np.random.default_rng(0)).team.size == 3
    for other in fits[1:]:
        assert np.array_equal(other.embedding_, fits[0].embedding_)
        assert other.validation_rmse_ == fits[0].validation_rmse_


@given(st.integers(1, 70), st.booleans())
def test_pair_products_at_any_width(width, symmetric):
    rng = np.random.default_rng(width)
    left, right = rng.normal(size=(2, 9, width))
    i, j = rng.integers(0, 9, (2, 30), np.int32)
    full = left @ (left if symmetric else right).T
    found = Factors(left, None if symmetric else right, 0.5).predict(i, j)
    np.testing.assert_allclose(found, (full[i, j] + full[j, i]) / 2 + 0.5, atol=1e-4)


def test_an_index_beyond_the_factors_is_refused_not_read():
    with pytest.raises(IndexError):
        Factors(np.ones((3, 4))).predict(np.array([0]), np.array([3]))
