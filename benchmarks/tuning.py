"""The default search against 100 plain, sequential Hyperopt trials over the same ranges.

    python benchmarks/tuning.py NETWORK [NETWORK ...]

Both use the same kernel and stop rule. The plain search has log-uniform priors, Hyperopt's own
TPE settings, one thread and no pruning, and runs each trial to its end. Our search's trials may be
short, so its winner is trained in full before it is scored; that fit is part of its time.
Its result depends on its draws, so it runs with five seeds.
"""

import argparse
import math
import time
from typing import Any

import numpy as np
from hyperopt import STATUS_FAIL, STATUS_OK, Trials, fmin, hp, tpe

import psnl
from psnl.evaluation.tuning.search import best_trial, tune
from psnl.executor import open_executor
from psnl.models.psnl.model import suited_to
from psnl.runs.options import default_trials
from psnl.splits import split_edges


def report(path: str) -> None:
    split = split_edges(psnl.read(path))
    data = (split.train, split.validation)
    default = suited_to(split.network.n_nodes, split.network.n_edges)
    psnl.PSNL(iterations=1).fit(*data)  # compile

    def loss(settings: dict[str, float]) -> dict[str, Any]:
        try:
            model = default.with_settings(threads=1, **settings).fit(*data)
        except psnl.PsnlError:
            return {"status": STATUS_FAIL}
        return {"status": STATUS_OK, "loss": model.validation_rmse_}

    space = {
        p.name: hp.loguniform(p.name, math.log(p.low), math.log(p.high)) for p in psnl.PSNL.space
    }
    history, began = Trials(), time.perf_counter()
    fmin(
        loss,
        space,
        tpe.suggest,
        100,
        trials=history,
        rstate=np.random.default_rng(0),
        verbose=False,
    )
    plain_seconds, plain = time.perf_counter() - began, history.best_trial["result"]["loss"]

    print(f"{path}\n  plain: RMSE {plain:.5g} in {plain_seconds:.1f} s")
    count = default_trials(split.network.n_nodes)
    for seed in range(5):
        began = time.perf_counter()
        with open_executor() as executor:
            trials = tune(default, *data, trials=count, seed=seed, executor=executor)
        ours = default.with_settings(**best_trial(trials).settings).fit(*data).validation_rmse_
        seconds = time.perf_counter() - began
        print(
            f"  ours, seed {seed}: RMSE {ours:.5g} ({ours / plain - 1:+.2%}) in "
            f"{seconds / plain_seconds:.3f} of that time, {seconds:.1f} s; "
            f"{sum(trial.state == 'pruned' for trial in trials)} of {count} trials pruned",
            flush=True,
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("networks", nargs="+")
    for network in parser.parse_args().networks:
        report(network)
