import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import psnl
from psnl.errors import PsnlError
from psnl.evaluation.tuning import pruning, sampling, tpe
from psnl.evaluation.tuning.search import best_trial, run_trial, tune
from psnl.evaluation.tuning.trial import Trial
from psnl.executor import open_executor
from psnl.models.psnl.model import PSNL
from psnl.models.space import Parameter
from psnl.splits import split_edges
from tests.networks import planted


@pytest.fixture(scope="module")
def data(communities):
    split = split_edges(communities)
    return split.train, split.validation


def untimed(trials):
    return [replace(trial, seconds=0) for trial in trials]


def test_the_search_starts_from_the_defaults_and_improves_on_poor_ones(data):
    trials = tune(PSNL(lam=0.08), *data, trials=16)
    assert trials[0].settings == {"lam": 0.08, "gamma": 0.02, "mu": 0.6, "eta": 1, "start": 0.1}
    best = best_trial(trials)
    assert best.rmse < 0.8 * trials[0].rmse
    assert PSNL(**best.settings).fit(*data).validation_rmse_ == pytest.approx(best.rmse)


def test_threads_stopping_and_resuming_do_not_change_the_search(data):
    whole = tune(PSNL(), *data, trials=10, seed=2)
    heard = []
    with open_executor(threads=3) as executor:
        ask = {"trials": 10, "seed": 2, "executor": executor, "on_trial": heard.append}
        part = tune(PSNL(), *data, **ask, should_stop=lambda: len(heard) >= 4)
        assert 4 <= len(part) < 10
        resumed = tune(PSNL(), *data, **ask, done=part)
    assert untimed(resumed) == untimed(whole)
    assert sorted(trial.number for trial in heard) == list(range(10))
    assert untimed(tune(PSNL(), *data, trials=12, seed=2, done=whole))[:10] == untimed(whole)


def test_a_diverged_trial_fails_and_the_search_goes_on(data):
    wild = PSNL(order="paper", gamma=1e-3, mu=0.01, lam=3e-4, patience=300, iterations=300)
    space = [Parameter("gamma", "γ", low=1e-3, high=1e6)]
    trials = tune(wild, *data, trials=12, space=space)
    assert (trials[0].state, trials[0].rmse) == ("failed", None)
    assert len(trials) == 12
    assert best_trial(trials).state != "failed"


def test_a_hopeless_trial_is_cut_but_the_leaders_twin_is_not(data):
    leader = run_trial(data, PSNL(patience=200), 0, {})
    poor = [run_trial(data, PSNL(patience=200), 1, {"lam": 0.1}, goal) for goal in (leader, None)]
    assert [trial.state for trial in poor] == ["pruned", "complete"]
    assert poor[0].iterations < poor[1].iterations
    assert run_trial(data, PSNL(patience=200), 2, {}, leader).rmse <= leader.rmse * 1.002


def test_tpe_closes_in_on_a_minimum_where_random_search_does_not():
    space = [
        Parameter("x", "x", low=1e-3, high=1e3),
        Parameter("k", "k", kind="choice", choices=("a", "b")),
    ]

    def search(sampler):
        past = []
        for number in range(40):
            settings = tpe.suggest(space, {"x": 1, "k": "a"}, past, number, sampler)
            loss = abs(np.log10(settings["x"]) - 1.5) + (settings["k"] == "a")
            past.append(Trial(number, settings, "complete", loss, 1, 0))
        return past

    found, blind = search("tpe"), search("random")
    late = [np.median([trial.rmse for trial in past[20:]]) for past in (found, blind)]
    assert late[0] < late[1] / 2
    values, good, bad = tpe.densities(space[0], 1, found)
    assert 10 < values[np.argmax(good / bad * (good > 0.5))] < 100


def test_too_many_trials_are_refused(data):
    with pytest.raises(PsnlError, match="trials"):
        tune(PSNL(), *data, trials=10**9)


def test_only_a_large_dense_network_is_sampled(monkeypatch):
    split = split_edges(planted(1000, inside=0.8, outside=0.2))
    assert sampling.tuning_sample(split.train, split.validation, 4, 0) is None
    monkeypatch.setattr(sampling, "SAMPLE_EDGES", 20_000)
    few, held = sampling.tuning_sample(split.train, split.validation, 4, 0)
    assert few.n_edges == pytest.approx(20_000, rel=0.25)
    assert (split.validation.rows_of(held.source, held.target) >= 0).all()
    assert sampling.tuning_sample(split.train, split.validation, 64, 0) is None


@pytest.fixture(scope="module")
def human():
    split = split_edges(psnl.read("human"))
    return PSNL.suited_to(split.network), split.train, split.validation


@pytest.mark.slow
def test_a_quick_search_finds_a_distant_setting_in_few_iterations_on_any_threads(human):
    model, *data = human
    trials = tune(model, *data, trials=20)
    assert max(trial.iterations for trial in trials) <= pruning.horizon(data[0].n_edges) == 43
    assert sum(trial.iterations for trial in trials) < 400
    tuned = model.with_settings(**best_trial(trials).settings).fit(*data)
    assert tuned.lam > 2 * model.lam
    assert tuned.validation_rmse_ < 0.95 * model.fit(*data).validation_rmse_
    with open_executor(threads=3) as executor:
        resumed = tune(model, *data, trials=10, done=trials[:2], executor=executor)
    assert untimed(resumed) == untimed(trials[:10])


def test_a_search_that_began_with_long_trials_goes_on_with_them(human, monkeypatch):
    model, *data = human
    monkeypatch.setattr(pruning, "horizon", lambda _: 3)
    whole = run_trial(
        data, model, 0, {each.name: getattr(model, each.name) for each in model.space}
    )
    assert tune(model, *data, trials=2)[1].iterations == 3
    assert tune(model, *data, trials=2, done=[whole])[1].iterations > 3


def test_the_quick_settings_do_not_overshoot_where_all_weights_are_the_largest(human):
    network = replace(human[1], weight=np.ones(human[1].n_edges))
    model = PSNL.suited_to(network, clip=False, iterations=4).fit(network, track_training=True)
    assert model.momentum > 0.5
    assert max(point.train_rmse for point in model.history_[1:]) < 0.1


@pytest.mark.slow
def test_tuning_leaves_scipy_s_statistics_unloaded_and_hyperopt_whole():
    code = (
        "import sys, psnl.evaluation.tuning.tpe, hyperopt\n"
        "assert 'scipy.stats' not in sys.modules and callable(hyperopt.atpe.suggest)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
