"""What `train`, `compare` and `predict` take from Python, and weights of any size."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import psnl
from psnl.exports.comparison import to_text
from psnl.runs import creation, pipeline

TINY = psnl.Plan(models=("psnl", "nlf", "bias", "mean"), folds=2, starts=1, trials=2, iterations=20)


@pytest.fixture
def frame(communities):
    ids = communities.nodes.ids
    ends = {"source": ids[communities.source], "target": ids[communities.target]}
    return pd.DataFrame(ends | {"weight": communities.weight})


@pytest.mark.slow
def test_a_graph_a_frame_and_numpy_s_numbers_are_trained_on(frame, tmp_path):
    graph = nx.from_pandas_edgelist(frame[100:], edge_attr="weight")
    run = psnl.train(
        graph,
        tmp_path,
        validation=frame[:100],
        trials=np.int64(2),
        rank=np.int32(4),
        seed=np.uint8(3),
        refit=np.False_,
        settings={"lam": np.float32(0.5), "sweeps": np.int16(2), "clip": np.True_},
        min_weight=np.float64(400),
    )
    strong = frame.weight >= 400
    assert (run.network.n_edges, run.scores["edges"]) == (strong.sum(), strong[:100].sum())
    assert (run.options.seed, run.options.settings["lam"], run.settings["sweeps"]) == (3, 0.5, 2)


def test_outside_evidence_is_read_with_the_network_alone(communities, tmp_path, monkeypatch):
    parts = {"big": communities.subset(np.s_[50:]), "small": communities.subset(np.s_[:50])}
    asked = {}

    def read(file, **keywords):
        asked[file] = keywords
        return parts[file]

    monkeypatch.setattr(creation.psnl, "read", read, raising=False)
    monkeypatch.setattr(pipeline, "execute", lambda *_: None)
    psnl.train("big", tmp_path, validation="small", terms="go.gaf", weight="score")
    assert asked == {"big": {"terms": "go.gaf", "weight": "score"}, "small": {"weight": "score"}}


def test_compare_reads_too(frame, tmp_path):
    plan = psnl.Plan(models="mean", folds=np.int64(1), seed=np.int8(2))
    for name, data, edges in (("sample", "lesmis", 157), ("frame", frame, len(frame))):
        found = psnl.compare(data, plan, out=tmp_path / name, min_weight=2)
        assert (found.folder.input.edges, found.plan.seed, found.missing()) == (edges, 2, [])


def test_pairs_may_be_a_frame_or_an_array(run, frame):
    pairs, model = frame[:5], run.model
    weights = model.predict(list(zip(pairs.source, pairs.target, strict=True))).tolist()
    for given in (
        pairs[["weight", "target", "source"]],
        pairs.set_axis(["bait", "prey", "score"], axis=1),
        pairs.to_numpy()[:, :2],
        pairs.to_numpy()[:, :2].astype("S"),
    ):
        assert model.predict(given).tolist() == weights
    for wrong in (pairs[["source"]], pairs.to_numpy(), ("n1", "n2"), 7):
        with pytest.raises(psnl.PsnlError, match="needs two nodes"):
            model.predict(wrong)
    numbered = psnl.PSNL(rank=2).fit(psnl.read(nx.karate_club_graph()))
    assert numbered.predict(np.array([[0.0, 1.0]])) == numbered.predict([("0", "1")])


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("unit", [2.0**-670, 2.0**540, 2.0**1013], ids=["1e-200", "1e160", "1e308"])
def test_errors_scale_with_the_weights(communities, tmp_path, unit):
    scaled = replace(communities, weight=communities.weight * unit)
    usual, found = (
        psnl.compare(network, TINY, out=tmp_path / name)
        for name, network in (("usual", communities), ("scaled", scaled))
    )
    for ours, theirs in zip(found.rows(), usual.rows(), strict=True):
        assert ours.rmse / unit == pytest.approx(theirs.rmse)
        assert ours.rmse_sd / unit == pytest.approx(theirs.rmse_sd)
        assert ours.results[0].starts[0].noise / unit == pytest.approx(
            theirs.results[0].starts[0].noise
        )
    assert to_text(found).splitlines()[-1] == to_text(usual).splitlines()[-1]


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_one_huge_validation_weight_overflows_nothing(communities):
    held = communities.subset(np.s_[:100])
    held = replace(held, weight=np.r_[1e300, held.weight[1:]])
    model = psnl.PSNL(iterations=2).fit(communities.subset(np.s_[100:]), held)
    assert model.validation_rmse_ == pytest.approx(1e299)
