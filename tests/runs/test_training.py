import errno
import os
import signal
from dataclasses import replace

import numpy as np
import pytest

import psnl
from psnl.errors import PsnlError
from psnl.evaluation.tuning import sampling
from psnl.models.psnl.model import suited_to
from psnl.runs import options
from psnl.runs.jobs.status import holding, request_stop
from psnl.runs.pipeline import model as pipeline
from psnl.runs.store.folder import RunFolder
from psnl.splits import TEST, split_edges

pytestmark = pytest.mark.slow

PAIRS = [("n0", "n4"), ("n1", "n2"), ("n7", "n50")]


def weights(run):
    return run.predict(PAIRS)[["weight", "psnl_weight"]].to_numpy().tolist()


def at(stage, action):
    """A progress callback that acts once, when the stage is first reported."""
    todo = [action]
    return lambda name, _: name == stage and todo and todo.pop()()


def ctrl_c():
    signal.raise_signal(signal.SIGINT)


def test_nothing_that_is_tuned_or_fitted_sees_the_test_weights(communities, tmp_path):
    tested = split_edges(communities).part == TEST
    other = replace(
        communities, weight=np.where(tested, 5000 - communities.weight, communities.weight)
    )
    first, second = (
        psnl.train(network, tmp_path / name, trials=4, refit=False)
        for name, network in (("a", communities), ("b", other))
    )
    assert [t.curve for t in first.trials()] == [t.curve for t in second.trials()]
    assert weights(first) == weights(second)
    assert second.scores["rmse"]["psnl"] > 10 * first.scores["rmse"]["psnl"]


def test_the_refit_learns_from_all_edges_for_the_best_count(run, communities):
    again = psnl.PSNL(**run.settings | {"iterations": run.scores["best_iteration"]}).fit(
        communities
    )
    assert np.array_equal(run.model.embedding_, again.embedding_)


def test_a_large_network_s_refit_goes_on_from_the_trained_factors(
    run, communities, tmp_path, monkeypatch
):
    monkeypatch.setattr(pipeline, "CONTINUED_EDGES", 0)
    model = psnl.train(communities, tmp_path / "large", trials=4).model
    assert model.iterations < run.model.iterations / 2

    def error(fitted):
        guess = fitted.predict_indices(communities.source, communities.target)
        return np.std(guess - communities.weight)

    assert error(model) < 1.05 * error(run.model)
    assert error(model) < error(model.with_settings().fit(communities))


def test_all_but_a_tiny_network_is_accelerated_and_the_user_can_say_no(communities):
    assert suited_to(4_000, 500_000).momentum > suited_to(400_000, 500_000).momentum > 0
    assert psnl.PSNL.suited_to(communities).settings == psnl.PSNL().settings
    for plain in (
        suited_to(40, 500),
        suited_to(4_000, 5_000),
        suited_to(4_000, 500_000, order="paper"),
        suited_to(4_000, 500_000, momentum=0, sweeps=1),
    ):
        assert (plain.sweeps, plain.momentum) == (1, 0)


def test_a_refit_that_diverges_leaves_the_trained_model(communities, tmp_path, monkeypatch):
    monkeypatch.setattr(pipeline, "CONTINUED_EDGES", 0)
    unstable = psnl.PSNL(momentum=9)
    monkeypatch.setattr(psnl.PSNL, "continued", lambda *_: unstable)
    run = psnl.train(communities, tmp_path, trials=0)
    assert unstable.diverged_
    assert run.model.validation_rmse_ == run.scores["validation_rmse"]


def test_a_huge_network_is_tuned_only_when_asked(communities, tmp_path, monkeypatch):
    monkeypatch.setattr(options, "MOST_TUNED_NODES", communities.n_nodes - 1)
    assert psnl.train(communities, tmp_path / "a").trials() == []
    assert len(psnl.train(communities, tmp_path / "b", trials=2).trials()) == 2


def test_own_validation_edges_leave_no_test_part(communities, tmp_path):
    split = split_edges(communities)
    run = psnl.train(split.train, tmp_path, validation=split.validation, trials=0, refit=False)
    assert (run.scores["part"], run.scores["edges"]) == ("validation", split.validation.n_edges)
    assert run.network.n_edges == split.train.n_edges + split.validation.n_edges
    assert run.trials() == []


def test_equal_weights_are_not_tuned_and_their_scores_are_marked(communities, tmp_path):
    run = psnl.train(replace(communities, weight=np.ones(communities.n_edges)), tmp_path)
    assert (run.trials(), run.scores["meaningful"]) == ([], False)
    assert len(run.candidates(top=5).table) == 5


def test_settings_from_a_sample_must_win_on_the_whole_network(communities, tmp_path, monkeypatch):
    split = split_edges(communities)
    noise = np.random.default_rng(0).permutation
    misleading = tuple(replace(p, weight=noise(p.weight)) for p in (split.train, split.validation))
    monkeypatch.setattr(pipeline, sampling.tuning_sample.__name__, lambda *_: misleading)
    run = psnl.train(communities, tmp_path, trials=8)
    assert min(run.trials(), key=lambda trial: trial.rmse).number != 0
    assert run.folder.manifest.tuning.trial is None
    assert run.settings["lam"] == psnl.PSNL().lam


def test_a_folder_that_is_not_ours_is_left_alone(communities, tmp_path):
    (tmp_path / "manifest.json").write_text('{"name": "my thesis"}')
    for out in (tmp_path, tmp_path / "manifest.json"):
        with pytest.raises(PsnlError, match="left alone"):
            psnl.train(communities, out)
    assert [file.read_text() for file in tmp_path.iterdir()] == ['{"name": "my thesis"}']


def test_a_run_is_replaced_only_by_a_complete_one_and_keeps_its_notes(run, communities):
    before, path = weights(run), run.folder.path
    run.shortlist.keep(run.candidates(top=3), [1], note="ask the lab")
    with pytest.raises(KeyboardInterrupt):
        psnl.train(communities, path, trials=0, rank=4, progress=at("Training", ctrl_c))
    assert (weights(psnl.Run(path)), run.status.state) == (before, "finished")
    new = psnl.resume(path)
    assert new.model.embedding_.shape == (120, 4)
    assert (new.trials(), len(list((path / "results").iterdir()))) == ([], 3)
    assert [pick.note for pick in new.shortlist.read()] == ["ask the lab"]


@pytest.mark.parametrize("stage", ["Tuning", "Training", "Weighing the evidence"])
def test_ctrl_c_keeps_a_usable_model_and_the_same_call_finishes_it(
    run, communities, tmp_path, stage
):
    out = tmp_path / "out"
    with pytest.raises(KeyboardInterrupt):
        psnl.train(communities, out, trials=4, progress=at(stage, ctrl_c))
    stopped = psnl.Run(out)
    assert (stopped.status.state, stopped.scorecard) == ("stopped", None)
    assert np.isfinite(weights(stopped)).all()
    assert len(stopped.candidates(top=3).table) == 3
    assert weights(psnl.train(communities, out, trials=4)) == weights(run)


def test_stop_finishes_the_run_from_the_best_iteration_so_far(communities, tmp_path):
    stop = at("Training", lambda: request_stop(RunFolder(tmp_path)))
    run = psnl.train(communities, tmp_path, trials=0, progress=stop)
    assert (run.status.state, run.folder.manifest.cut_short) == ("finished", "training")
    assert len(run.iterations()) == 1
    assert run.scorecard is not None


def test_a_disk_that_fills_at_any_write_loses_no_finished_run(run, communities, monkeypatch):
    """Each attempt gets a little further than the last, until one has room for everything."""
    before, real, failures = weights(run), os.fsync, 0
    for room in range(1, 100, 3):
        left = iter(range(room))

        def fsync(handle, left=left):
            if next(left, None) is None:
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
            real(handle)

        monkeypatch.setattr(os, "fsync", fsync)
        try:
            new = psnl.train(communities, run.folder.path, trials=2, rank=4)
            break
        except PsnlError as error:
            failures += 1
            assert "No space left" in str(error)
            assert weights(psnl.Run(run.folder.path)) == before
    assert failures >= 3
    assert (new.model.rank, len(new.trials())) == (4, 2)


def test_two_jobs_cannot_write_one_folder(run, communities):
    with holding(run.folder), pytest.raises(PsnlError, match="Another job"):
        psnl.train(communities, run.folder.path)


def test_wrong_requests_leave_no_folder(communities, tmp_path):
    for wrong, words in (
        ({"rank": 0}, "rank"),
        ({"trials": 10**7}, "trials"),
        ({"settings": {"x": 1}}, "'x'"),
    ):
        with pytest.raises(PsnlError, match=words):
            psnl.train(communities, tmp_path / "out", **wrong)
    with pytest.raises(PsnlError, match="too small"):
        psnl.train(communities.subset(np.arange(5)), tmp_path / "out")
    assert not list(tmp_path.iterdir())
