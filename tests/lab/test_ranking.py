"""What results do to the lists."""

import numpy as np
import pandas as pd
import pytest
import scipy.optimize

import psnl
from psnl.graph.matching import onto_nodes
from psnl.lab.ranking import belief
from psnl.lab.ranking.steering import Steered
from psnl.lab.results.outcomes import Outcomes
from psnl.runs.lab import Lab, findings_of, results_key, steered
from psnl.screening.rankings import RANKINGS, Ranked
from psnl.screening.screen import Screen


def tell(run, pairs, positive):
    ids = findings_of(run).nodes.ids
    table = pd.DataFrame({"source": ids[pairs.source], "target": ids[pairs.target]})
    return Lab(run).record(table.assign(result=np.asarray(positive, int)))


def test_nothing_changes_until_the_lab_speaks(own_run, lab):
    assert (results_key(own_run), lab.hit_rates().sentence) == ("", "")
    lab.add("gene10", "gene101", "positive", assay="ColabFold")
    assert steered(own_run) is own_run.screen
    key = results_key(own_run)
    lab.add("gene10", "gene101", "positive")
    assert results_key(own_run) != key
    assert "1 of 1 tested candidate" in lab.hit_rates().sentence
    assert steered(own_run) is steered(own_run) is not own_run.screen
    assert steered(own_run, "someone else") is own_run.screen


@pytest.mark.parametrize("by", RANKINGS)
def test_every_list_lacks_tested_pairs_and_set_aside_nodes(own_run, lab, by):
    plain = own_run.screen
    node = plain.top(1, by).source
    tested = Ranked.join([plain.top(40, by), plain.of_nodes(node, 30, by)])
    tell(own_run, tested, np.arange(len(tested)) % 3 == 0)
    aside = np.setdiff1d(plain.top(60, by).target[40:], node)[0]
    lab.set_aside(own_run.network.nodes.ids[aside])
    for screen in (steered(own_run), steered(own_run, original_order=True)):
        lists = {
            100: screen.top(100, by),
            25: screen.of_nodes(np.append(node, aside), 25, by),
            50: screen.touching(node, 50, by),
        }
        for count, found in lists.items():
            assert len(np.unique(found.keys)) == len(found) == count
            assert not np.isin(found.keys, tested.keys).any()
            assert aside not in np.append(found.source, found.target)
            assert (own_run.network.rows_of(found.source, found.target) < 0).all()
            assert (np.diff(found.score) <= 0).all()
            again = screen.score(found.source, found.target, by)
            np.testing.assert_allclose(found.score, again, rtol=1e-3, atol=1e-3)
        assert np.isfinite(screen.score(tested.source, tested.target, by)).all()
    longer = plain.top(400, by)
    assert list(lists[100].keys) == list(
        longer[screen.listable(longer.source, longer.target)].keys[:100]
    )


@pytest.mark.slow
def test_the_whole_list_can_still_be_had(own_run):
    tell(own_run, own_run.screen.top(30), np.arange(30) % 2)
    absent = 320 * 319 // 2 - own_run.network.n_edges
    assert len(np.unique(steered(own_run).top(10**6).keys)) == absent - 30


@pytest.mark.parametrize("positive", [[0] * 8, [1] * 8, [1], [0], [1, 0, 0, 1, 0]])
def test_a_handful_of_results_leaves_the_list_much_as_it_was(own_run, positive):
    before = own_run.screen.top(100 + len(positive))
    tell(own_run, before[: len(positive)], positive)
    stayed = np.isin(steered(own_run).top(100).keys, before.keys).sum()
    assert stayed >= (95 if len(set(positive)) == 1 else 80)


def test_nodes_follow_their_results_and_the_reason_is_told(own_run, lab):
    plain, labels = own_run.screen, own_run.network.nodes.labels
    good, bad = 40, int(plain.top(1).source[0])
    tell(own_run, plain.of_nodes([good], 8), [1] * 8)
    tell(own_run, plain.of_nodes([bad], 1), [0])
    tell(own_run, plain.of_nodes([bad], 20)[8:], [0] * 12)
    tell(own_run, plain.top(330)[300:], np.arange(30) % 3 == 0)
    for screen in (plain, Screen.plain(own_run.network, own_run.model)):  # an unfinished run's too
        lists = (
            Steered.of(screen, findings_of(own_run), p).top(300) for p in (None, belief.PRIORS)
        )
        was, now = (np.bincount(np.append(each.source, each.target), None, 320) for each in lists)
        assert now[good] >= was[good] + 3 and now[bad] <= was[bad]
        own = Steered.of(screen, findings_of(own_run)).belief().own
        assert (own.argmax(), own.argmin()) == (good, bad)
    moves = lab.moves()
    assert len(moves.risen) == len(moves.fallen) > 5
    assert all(move.now <= 100 < move.before for move in moves.risen)
    assert any(move.why.startswith(f"{labels[good]} was positive") for move in moves.risen)
    assert [(each.name, each.kind) for each in lab.suspects()] == [
        (labels[good], "sticky"),
        (labels[bad], "never"),
    ]
    partners = labels[steered(own_run).of_nodes([good], 4).target]
    asked = {"nodes": [*partners], "top": 5}
    filled = own_run.candidates(**asked, exclude=[*set(labels) - {labels[good], *partners}])
    assert "It may be sticky" in filled.outlook.warnings[-1]
    assert "sticky" not in str(own_run.candidates(nodes=labels[good]).outlook)
    lab.set_aside(labels[good])
    assert [each.kind for each in lab.suspects()] == ["never"]
    assert steered(own_run).belief().own[good] == 0
    assert lab.set_aside(labels[good], False) == []


def test_the_fit_is_the_mode_of_the_posterior():
    rng = np.random.default_rng(0)
    source, target = np.array(np.triu_indices(12, 1))[:, rng.permutation(66)[:40]]
    positive, traits = rng.random(40) < 0.4, rng.normal(size=(5, 40)).astype(np.float32)
    profiles = rng.normal(0, 0.25, size=(12, 16)).astype(np.float32)
    priors = belief.Priors(doubt=0, least_trust=1)
    centred, weight = traits - traits.mean(axis=1)[:, None], np.where(positive, 1, priors.negative)

    def odds(x):
        own, liking = priors.own * x[6:18], priors.liking * x[18:].reshape(12, 16)
        both = liking[source] * profiles[target] + liking[target] * profiles[source]
        common = priors.slope * centred[0] + priors.traits * x[1:6] @ centred
        return common + own[source] + own[target] + both.sum(axis=1)

    def loss(x):
        whole = odds(x) + belief.LEVEL * x[0]
        return weight @ (np.logaddexp(0, whole) - positive * whole) + x @ x / 2

    wanted = odds(scipy.optimize.minimize(loss, np.zeros(18 + 12 * 16), method="L-BFGS-B").x)
    fitted = belief.learn(Outcomes(source, target, positive), traits, 0, profiles, 12, priors)
    found = fitted.score(source, target, traits, 0)
    np.testing.assert_allclose(found - found.mean(), wanted - wanted.mean(), atol=0.02)


@pytest.mark.slow
def test_a_later_release_as_the_lab(yeast):
    later = onto_nodes(psnl.read("yeast"), yeast.network.nodes)
    rng, hits = np.random.default_rng(0), {}
    for name in ("true", "shuffled"):
        hits[name] = 0
        for _ in range(6):
            plate = steered(yeast).top(96)
            found = later.rows_of(plate.source, plate.target) >= 0
            hits[name] += found.sum()
            tell(yeast, plate, found if name == "true" else rng.permutation(found))
        (yeast.folder.state / "lab.json").unlink()
    plain = yeast.screen.top(6 * 96)
    without = (later.rows_of(plain.source, plain.target) >= 0).sum()
    assert hits["true"] > 1.2 * without
    assert hits["shuffled"] > 0.9 * without


@pytest.mark.slow
def test_results_on_a_node_without_edges_are_kept_and_used(yeast):
    newcomer = findings_of(yeast).nodes.ids[yeast.network.n_nodes]
    first = yeast.candidates(nodes=newcomer, top=12).rows
    assert tell(yeast, first, np.arange(12) % 2).new == 12
    after = yeast.candidates(nodes=newcomer, top=12).rows
    assert len(after) == 12 and not np.isin(after.keys, first.keys).any()
    own = steered(yeast).belief().own
    assert own[first.target[1::2]].min() > own[first.target[::2]].max()
    assert np.isfinite(steered(yeast).top(50).score).all()
