"""Each rival against a plain dense statement of its rule, or against finite differences."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from psnl.models.rivals.adam import Adam
from psnl.models.rivals.autorec import AutoRec
from psnl.models.rivals.lightgcn import LightGCN
from psnl.models.rivals.nlf import NIR, NLF
from psnl.models.rivals.nmfc import NMFC
from psnl.models.rivals.snmf import GSNMF, BetaSNMF
from tests.networks import planted

WHOLE = planted(count=30, groups=3, inside=0.6, outside=0.1)
NETWORK = WHOLE.subset(WHOLE.source != 0)  # node 0 keeps no edge
Y = NETWORK.adjacency.toarray().astype(float)
KNOWN = Y > 0
COUNT = np.maximum(KNOWN.sum(axis=1, keepdims=True), 1)
MEAN = Y[KNOWN].mean()

ranks = pytest.mark.parametrize("rank", [3, 40])  # within one vector, and across two


def start(model):
    return model.solver(NETWORK, np.random.default_rng(0))


def dense(table, rank):
    assert not table[:, rank:].any(), "the padding must stay zero"
    return table[:, :rank].astype(float)


def slope(loss, values, count=25):
    """Central differences at some entries: their indices, and the slopes there."""
    chosen = np.random.default_rng(1).permutation(values.size)[:count]
    steps = np.eye(values.size)[chosen].reshape(-1, *values.shape) * 1e-5
    return chosen, np.array([(loss(values + step) - loss(values - step)) / 2e-5 for step in steps])


@ranks
@pytest.mark.parametrize(("model", "power"), [(NLF(lam=0.05), 1), (NIR(lam=0.05, power=0.3), 0.3)])
def test_nlf_and_nir_follow_the_multiplicative_rule(model, power, rank):
    solver = start(model.with_settings(rank=rank, spread=0.8))
    u, v = dense(solver.u, rank), dense(solver.v, rank)
    penalty = 0.05 * COUNT**power
    for _ in range(8):
        solver.step()
        u = u * (Y @ v) / ((KNOWN * (u @ v.T)) @ v + penalty * u + 1e-12)
        v = v * (Y @ u) / ((KNOWN * (v @ u.T)) @ u + penalty * v + 1e-12)
    assert_allclose(dense(solver.u, rank), u, rtol=1e-4, atol=1e-7)
    assert_allclose(dense(solver.v, rank), v, rtol=1e-4, atol=1e-7)


@ranks
@pytest.mark.parametrize(("fill", "unknown"), [("zero", 0), ("mean", MEAN)])
def test_nmfc_follows_admm_on_the_dense_matrix(fill, unknown, rank):
    solver = start(NMFC(rank=rank, fill=fill, penalty=50 * rank, spread=0.9))
    rho = 50 * rank * 2e-4 * np.linalg.norm(Y) * len(Y) / rank
    w, u, v = (dense(table, rank) for table in (solver.w, solver.u, solver.v))
    z, ridge = np.where(KNOWN, Y, unknown), rho * np.eye(rank)
    left, right = np.zeros_like(u), np.zeros_like(v)
    for _ in range(8):
        solver.step()
        x = (z @ w + rho * u - left) @ np.linalg.inv(w.T @ w + ridge)
        w = (z.T @ x + rho * v - right) @ np.linalg.inv(x.T @ x + ridge)
        z = np.where(KNOWN, Y, x @ w.T)
        u, v = np.maximum(0, x + left / rho), np.maximum(0, w + right / rho)
        left, right = left + 1.618 * rho * (x - u), right + 1.618 * rho * (w - v)
    assert_allclose(dense(solver.u, rank), u, atol=2e-4)
    assert_allclose(dense(solver.v, rank), v, atol=2e-4)


def filled(fill):
    residuals = (KNOWN * (Y - MEAN)).sum(axis=1)
    bias = np.linalg.solve(KNOWN + np.diag(KNOWN.sum(axis=1) + 2.0), residuals)
    return np.where(KNOWN, Y, MEAN + (fill == "biases") * (bias[:, None] + bias))


def snmf_step(h, full, lam, beta):
    """The next H, and whether the safeguard chose it."""
    degree = np.diag(Y.sum(axis=1))

    def loss(h):
        return np.sum((full - h @ h.T) ** 2) / 4 + lam / 2 * np.trace(h.T @ (degree - Y) @ h)

    ratio = (np.maximum(0, full @ h) + lam * Y @ h) / (h @ h.T @ h + lam * degree @ h + 1e-12)
    bold = h * (1 - beta + beta * ratio)
    return (h * np.cbrt(ratio), True) if loss(bold) > loss(h) else (bold, False)


@ranks
@pytest.mark.parametrize("fill", ["mean", "biases"])
@pytest.mark.parametrize(("model", "lam"), [(BetaSNMF(beta=0.6), 0), (GSNMF(beta=0.6, lam=2), 2)])
def test_the_snmf_models_follow_the_damped_rule(model, lam, fill, rank):
    solver = start(model.with_settings(rank=rank, fill=fill))
    h = dense(solver.h, rank)
    for _ in range(6):
        solver.step()
        h, _ = snmf_step(h, filled(fill), lam, 0.6)
    assert_allclose(dense(solver.h, rank), h, rtol=2e-3, atol=1e-6)


def test_the_snmf_safeguard_takes_over_when_a_step_raises_the_objective():
    solver = start(BetaSNMF(rank=3, beta=1.5, fill="mean"))
    h, saved = dense(solver.h, 3), []
    for _ in range(4):
        solver.step()
        h, careful = snmf_step(h, filled("mean"), 0, 1.5)
        saved.append(careful)
    assert any(saved)
    assert_allclose(dense(solver.h, 3), h, rtol=2e-3, atol=1e-6)


@ranks
@pytest.mark.parametrize("layers", [1, 2, 3])
def test_lightgcn_descends_its_loss(layers, rank):
    solver = start(LightGCN(rank=rank, layers=layers, lam=0.2, power=1, offset=0.5))
    solver.step()
    normalised = KNOWN / np.sqrt(COUNT * COUNT.T)
    smooth = sum(np.linalg.matrix_power(normalised, k) for k in range(layers + 1)) / (layers + 1)

    def loss(t):
        errors = KNOWN * (Y - 0.5 * MEAN - smooth @ t @ t.T @ smooth.T)
        return np.sum(errors**2) / 4 + 0.2 / 2 * np.sum(COUNT * t**2)

    t = dense(solver.t, rank)
    assert_allclose(dense(solver.factors().left, rank), smooth @ t, atol=1e-6)
    chosen, expected = slope(loss, t)
    gradient = dense(solver.adam.penalty * solver.t - solver.descent(), rank)
    assert_allclose(gradient.ravel()[chosen], expected, rtol=1e-3, atol=1e-5)


@ranks
def test_autorec_descends_its_loss(rank):
    solver = start(AutoRec(rank=2, width=rank, lam=0.3, rate=0.05))
    solver.step()
    v, wq, p = dense(solver.v, rank), dense(solver.w, rank + 1), solver.p[:rank].astype(float)

    def output(v, wq, p):
        return 1 / (1 + np.exp(-(Y @ v + p))) @ wq[:, :-1].T + wq[:, -1]

    def loss(v, wq, p):
        penalty = 0.3 * (np.sum(v**2) + np.sum(wq[:, :-1] ** 2))
        return (np.sum((KNOWN * (Y - output(v, wq, p))) ** 2) + penalty) / 2

    assert_allclose(solver.h @ solver.w.T, output(v, wq, p), atol=1e-5)
    losses = [lambda x: loss(x, wq, p), lambda x: loss(v, x, p), lambda x: loss(v, wq, x)]
    parts = zip(losses, (v, wq, p), solver.adams, solver.descent(), strict=True)
    for part_loss, values, adam, descent in parts:
        chosen, expected = slope(part_loss, values, count=60)
        gradient = (adam.penalty * adam.values - descent)[..., : values.shape[-1]]
        assert_allclose(gradient.ravel()[chosen], expected, rtol=1e-3, atol=1e-4)


def test_adam_follows_its_definition():
    rng = np.random.default_rng(0)
    values = rng.normal(size=(5, 4)).astype(np.float32)
    adam, expected, first, second = Adam(values, 0.1, 0.3), values.astype(float), 0, 0
    for step in range(1, 20):
        descent = rng.normal(size=values.shape).astype(np.float32)
        adam.step(descent)
        gradient = 0.3 * expected - descent
        first, second = 0.9 * first + 0.1 * gradient, 0.999 * second + 0.001 * gradient**2
        expected -= 0.1 * first / (1 - 0.9**step) / (np.sqrt(second / (1 - 0.999**step)) + 1e-8)
    assert_allclose(values, expected, atol=1e-5)
