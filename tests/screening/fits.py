"""Fit screens for tests."""

import numpy as np

from psnl.models.psnl.model import PSNL
from psnl.screening.fitting.finishing import fit_screen
from psnl.screening.work import Work
from psnl.splits import split_edges
from tests.networks import from_arrays


def fit(network, split=None, refit=True, threads=1, progress=lambda *_: None, seed=0, budget=None):
    split = split or split_edges(network)
    model = final = PSNL(rank=6, iterations=30).fit(split.train, split.validation)
    if refit:
        final = model.with_settings(iterations=model.best_iteration_).fit(network)
    return fit_screen(
        split, model, final, refit=refit, seed=seed, work=Work(threads, progress, budget)
    )


def random_network(count, edges, seed=0):
    rng = np.random.default_rng(seed)
    source, target = np.triu_indices(count, 1)
    rows = rng.choice(len(source), edges, replace=False)
    return from_arrays(count, source[rows], target[rows], rng.uniform(1, 9, edges))


def absent_pairs(network):
    source, target = (end.astype(np.int32) for end in np.triu_indices(network.n_nodes, 1))
    absent = network.rows_of(source, target) < 0
    return source[absent], target[absent]


def assert_is_a_list(ranked, network, length):
    assert len(ranked) == len(np.unique(ranked.keys)) == length
    assert (ranked.source != ranked.target).all()
    assert (network.rows_of(ranked.source, ranked.target) < 0).all()
    assert np.isfinite(ranked.score).all()
    assert (np.diff(ranked.score) <= 0).all()
