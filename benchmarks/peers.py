"""PSNL's speed against cmfrec and LIBMF: the same split and rank, one thread, one run.

    python benchmarks/peers.py NETWORK [NETWORK ...]

Each model tries nine settings. Its best RMSE is the lowest of their long runs. The common target
lies 0.5% above the worse of two models' best, and a model's time is that of its quickest setting
at the fewest iterations that reach the target. A time is the CPU time of the whole `fit` call,
from edges in memory. The peers get both directions of each edge, and their answers are averaged.

PSNL is also timed with two single settings that are not chosen by their result here: those of
`PSNL.suited_to`, which `psnl train` starts from, and those of `PSNL()`. Whether a fit ends below a
target this near to the best depends on its random start, so the first is tried from five.
"""

import argparse
import itertools
import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import scipy.sparse as sp
from cmfrec import CMF
from libmf import mf
from threadpoolctl import threadpool_limits

import psnl
from psnl.evaluation.metrics import rmse
from psnl.models.base import Diverged
from psnl.models.numerics.factors import Factors
from psnl.splits import Split, split_edges

RANK = 20
PENALTIES = (0.006, 0.009, 0.013)
QUICK = {"momentum": 0.6, "gamma": 0.012, "mu": 0.1, "start": 0.02}
VARIANTS = {"plain": {}, "quick-2": QUICK | {"sweeps": 2}, "quick-3": QUICK | {"sweeps": 3}}


@dataclass(frozen=True)
class Contender:
    name: str
    knob: str  # what it varies besides the penalty
    values: tuple[Any, ...]
    long_run: int
    fit: Callable[[float, Any, int | None], tuple[float, float]]  # gives seconds and RMSE

    @property
    def settings(self) -> list[tuple[float, Any]]:
        return list(itertools.product(PENALTIES, self.values))

    def best(self) -> tuple[float, tuple[float, Any]]:
        return min((self.fit(*each, self.long_run)[1], each) for each in self.settings)

    def quickest(self, target: float, settings: list[tuple[float, Any]]) -> tuple[float, str]:
        found = []
        for each in sorted(settings, key=lambda each: self.fit(*each, self.long_run)[1]):
            seconds, error = self.fit(*each, self.long_run)
            low, high = 0, self.long_run
            if found:  # more iterations than this cannot beat the quickest so far
                high = min(high, math.ceil(high * min(found)[0] / seconds))
            if error > target or self.fit(*each, high)[1] > target:
                continue
            while high - low > 1:  # the cheap end first
                middle = low + max(1, (high - low) // 3)
                low, high = (
                    (low, middle) if self.fit(*each, middle)[1] <= target else (middle, high)
                )
            found.append((self.fit(*each, high)[0], each, high))
        if not found:
            return math.inf, "never"
        _, each, most = min(found)
        # An error wavers as it settles, so halving may have passed over its first time below.
        count = next(k for k in range(1, most + 1) if self.fit(*each, k)[1] <= target)
        seconds = min(self.fit.__wrapped__(*each, count)[0] for _ in range(3))
        return seconds, f"λ {each[0]}, {self.knob} {each[1]}, {count} iterations"


def contenders(split: Split) -> list[Contender]:
    train, held = split.train, split.validation
    matrix = sp.coo_matrix(train.adjacency)
    triples = np.column_stack([matrix.row, matrix.col, matrix.data]).astype(np.float32)

    def score(left: np.ndarray, right: np.ndarray) -> float:
        # LIBMF has no row past the last node that it saw, and NaN in the row of an unseen one.
        sides = [
            np.pad(np.nan_to_num(x), ((0, train.n_nodes - len(x)), (0, 0))) for x in (left, right)
        ]
        guess = Factors(*sides).predict(held.source, held.target) * train.scale
        return rmse(held.weight, np.clip(guess, *train.weight_range)) / train.scale

    @cache
    def ours(penalty: float, variant: str, iterations: int | None) -> tuple[float, float]:
        fresh = train.subset(np.arange(train.n_edges))  # so that laying out its rows is timed too
        model = psnl.PSNL(rank=RANK, lam=penalty, iterations=iterations, threads=1)
        chosen = VARIANTS.get(variant)
        if chosen is None:  # "suited-N" is what `psnl train` starts from, with seed N
            chosen = psnl.PSNL.suited_to(split.network, seed=int(variant[-1])).settings
        model = model.with_settings(**chosen | {"iterations": iterations, "threads": 1})
        try:
            return timed(lambda: model.fit(fresh)), score(model.embedding_, model.embedding_)
        except Diverged:
            return math.inf, math.inf

    @cache
    def cmfrec(penalty: float, steps: int, iterations: int) -> tuple[float, float]:
        model = CMF(
            k=RANK, lambda_=penalty, max_cd_steps=steps, niter=iterations, nthreads=1, nonneg=True,
            scale_lam=True, user_bias=False, item_bias=False, center=False,
            precompute_for_predictions=False,
        )  # fmt: skip
        return timed(lambda: model.fit(matrix)), score(model.A_, model.B_)

    @cache
    def libmf(penalty: float, step: float, iterations: int) -> tuple[float, float]:
        model = mf.MF(
            k=RANK, lambda_p2=penalty, lambda_q2=penalty, lambda_p1=0, lambda_q1=0, eta=step,
            nr_iters=iterations, nr_threads=1, do_nmf=True, quiet=True,
        )  # fmt: skip
        return timed(lambda: model.fit(triples)), score(model.p_factors(), model.q_factors())

    return [
        Contender("PSNL", "variant", tuple(VARIANTS), 200, ours),
        Contender("cmfrec", "max_cd_steps", (5, 20, 100), 20, cmfrec),
        Contender("LIBMF", "step", (0.15, 0.3, 0.5), 60, libmf),
    ]


def timed(work: Callable[[], object]) -> float:
    began = time.process_time()
    work()
    return time.process_time() - began


def report(path: str) -> None:
    split = split_edges(psnl.read(path))
    # Only pairs that every model can answer: the peers have no fallback.
    warm = split.train.degree > 0
    usable = warm[split.network.source] & warm[split.network.target]
    ours, *peers = contenders(Split(split.network.subset(usable), split.part[usable]))
    default = psnl.PSNL()
    ours.fit(default.lam, "plain", 1)  # compile
    choices = {"best": ours.settings, "default": [(default.lam, "plain")]}
    penalty = psnl.PSNL.suited_to(split.network).lam
    choices |= {f"suited, seed {seed}": [(penalty, f"suited-{seed}")] for seed in range(5)}
    print(f"\n{path}\nPSNL: best RMSE {ours.best()[0]:.4f}")
    for peer in peers:
        target = 1.005 * max(ours.best()[0], peer.best()[0])
        theirs, how = peer.quickest(target, peer.settings)
        print(f"{peer.name}: best {peer.best()[0]:.4f}; to {target:.4f} in {theirs:.3f} s ({how})")
        for name, choice in choices.items():
            mine, how = ours.quickest(target, choice)
            print(f"  PSNL, {name}: {mine:.3f} s ({how}): {theirs / mine:.1f} times faster")
    whole, error = ours.fit(default.lam, "plain", None)
    cmfrec, their_error = peers[0], peers[0].best()[0]
    good = [each for each in cmfrec.settings if cmfrec.fit(*each, 20)[1] <= 1.001 * their_error]
    setting = min(good, key=lambda each: cmfrec.fit(*each, 20)[0])
    share = whole / cmfrec.fit(*setting, 20)[0]
    print(
        f"A default fit: {whole:.2f} s, {share:.3f} of 20 cmfrec iterations {setting}, "
        f"at RMSE {error:.4f} ({error / their_error - 1:+.1%})",
        flush=True,
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("networks", nargs="+")
    with threadpool_limits(1):
        for network in parser.parse_args().networks:
            report(network)
