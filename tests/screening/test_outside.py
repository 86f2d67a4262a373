"""Terms, sequences and further networks as sources, newcomers, and the replay of the past."""

from dataclasses import replace

import numpy as np
import pytest

from psnl.network import EdgeFacts
from psnl.nodes import Nodes, text_array
from psnl.outside import Earlier, Links, Outside, Terms, marks
from psnl.screening.features.outside.hints import HintVotes
from psnl.screening.features.outside.terms import TermVotes
from psnl.screening.features.source import Given
from psnl.screening.fitting.replay import past_of, replay_past
from psnl.screening.graph import Graph
from psnl.screening.storage.screens import read_screen, write_screen
from psnl.screening.work import Work
from tests.networks import from_arrays
from tests.screening.fits import absent_pairs, fit

SIZE, NEW, KINDS = 600, 20, 40
KIND = np.arange(SIZE + NEW) % KINDS


@pytest.fixture(scope="module")
def locks():
    """Each kind of node binds the next kind. So few edges are known that they hardly show it."""
    source, target = np.triu_indices(SIZE, 1)
    fits = KIND[source] ^ 1 == KIND[target]
    lots = np.random.default_rng(0).random(len(source))
    known = np.where(fits, lots < 0.25, lots < 0.004)
    return from_arrays(SIZE, source[known], target[known], np.ones(known.sum()))


def with_evidence(network, what, kind=KIND):
    rng, count = np.random.default_rng(1), len(kind)
    outside = Outside(Nodes(text_array(f"n{i}" for i in range(count))))
    if what == "terms":
        names, rows = text_array(map(str, range(100))), np.tile(np.arange(count), 2)
        members = marks(rows, np.append(kind, rng.integers(KINDS, 100, count)), (count, 100))
        outside = replace(outside, terms=Terms(names, names, names, members))
    elif what == "sequences":
        domains, rest = (rng.choice(list("ACDEFGHIKLMNPQRSTVWY"), (n, 60)) for n in (KINDS, count))
        outside = replace(outside, sequences=text_array(map("".join, np.c_[domains[kind], rest])))
    else:
        source, target = (end.astype(np.int32) for end in np.triu_indices(count, 1))
        near = (kind[source] == kind[target]) & (rng.random(len(source)) < 0.6)
        outside = replace(outside, hints=(Links("hint", source[near], target[near], near[near]),))
    return replace(network, outside=outside)


def right(ranked):
    return np.mean(KIND[ranked.source] ^ 1 == KIND[ranked.target])


@pytest.fixture(scope="module")
def bare(locks):
    return fit(locks)


@pytest.mark.slow
@pytest.mark.parametrize("what", ["terms", "sequences", "hints"])
def test_evidence_finds_more_and_serves_nodes_without_edges(locks, bare, what, tmp_path):
    network = with_evidence(locks, what)
    fitted = fit(network)
    write_screen(fitted, tmp_path)
    screen = read_screen(tmp_path, network, fitted.model)
    for by in ("product", "recovery"):
        assert right(screen.top(2500, by)) > right(bare.top(2500, by)) + 0.1
    far = tuple(end[::50] for end in absent_pairs(network))
    fresh = screen.learned.scorer.estimate(*far, Work(1))["product"]
    np.testing.assert_allclose(fitted.score(*far), fresh, atol=1e-3)

    card = screen.scorecard
    (added,) = (each for each in card.contributions if each.source == what)
    assert all(added.used.values())
    together = card.edges_alone["product"] + added.gain["product"]
    assert together == pytest.approx(card.overall["product"].r_precision, abs=0.003)
    assert card.newcomers.precision > 3 * card.newcomers.hubs
    partners = screen.newcomers.each(np.arange(SIZE, SIZE + NEW), 5, Work(1))
    assert len(partners) == 5 * NEW
    assert right(partners) > 0.8


@pytest.mark.slow
def test_shuffled_terms_do_no_harm(locks, bare):
    screen = fit(with_evidence(locks, "terms", np.random.default_rng(0).permutation(KIND)))
    for by in ("product", "recovery"):
        np.testing.assert_array_equal(screen.top(2500, by).keys, bare.top(2500, by).keys)
    (terms,) = (each for each in screen.scorecard.contributions if each.source == "terms")
    assert not any(terms.used.values())


def test_votes_match_their_dense_statement(locks):
    network = with_evidence(locks, "terms")
    source = TermVotes.fit(Graph(network), Given(), Work(1))
    held = network.outside.terms.members.toarray()[:SIZE]
    profiles = held * np.log(SIZE / np.maximum(held.sum(axis=0), 1))
    profiles /= np.linalg.norm(profiles, axis=1, keepdims=True)
    alike = np.square(profiles @ profiles.T) * (1 - np.eye(SIZE))
    np.testing.assert_allclose(source.look_alikes["terms"].toarray(), alike, atol=1e-5)

    i, j = (end[::97] for end in absent_pairs(network))
    found, linked = source.describe(i, j, Work(1))(slice(None)), network.adjacency.toarray()
    floor = alike[alike > 0].mean()
    lift = (alike @ linked + floor) / (np.outer(alike.sum(axis=1), network.degree / SIZE) + floor)
    np.testing.assert_allclose(found["terms.both"], np.log(lift[i, j] * lift[j, i]) / 2, atol=0.1)
    theirs = alike @ network.degree
    chance = np.outer(theirs, theirs) / network.degree.sum()
    between = np.log((alike @ linked @ alike.T + floor**2) / (chance + floor**2))
    np.testing.assert_allclose(found["terms.between"], between[i, j], atol=0.15)


def test_paths_through_a_further_network_match_their_dense_statement(locks):
    network = with_evidence(locks, "hints")
    source = HintVotes.fit(Graph(network), Given(), Work(1))
    links = source.look_alikes["hints.0.edges"].toarray()
    links = np.maximum(links, links.T)
    steps = network.adjacency.toarray() / np.sqrt(network.degree + 1)[:, None]
    i, j = (end[::97] for end in absent_pairs(network))
    paths = (steps @ links @ steps.T)[i, j] / (0.1 * links[links > 0].mean())
    found = source.describe(i, j, Work(1))(slice(None))["hints.0.edges.bridged"]
    assert paths.max() > 1
    np.testing.assert_allclose(found, np.log1p(paths), atol=0.1)


@pytest.mark.slow
def test_the_past_is_replayed_from_years_or_from_an_earlier_release(nearby):
    known = nearby[0]
    year = np.random.default_rng(0).choice(
        [0, 2001, 2005, 2010], known.n_edges, p=[0.05, 0.4, 0.3, 0.25]
    )
    dated = past_of(replace(known, facts=EdgeFacts(year=year.astype(np.int16))))
    assert dated.words == "the edges known before 2010"
    assert dated.edges.n_edges == np.isin(year, [2001, 2005]).sum()

    old, order = dated.edges, np.random.default_rng(1).permutation(known.n_nodes).astype(np.int32)
    ends = np.sort(np.argsort(order)[[old.source, old.target]], axis=0).astype(np.int32)
    earlier = Earlier(Links("v1", *ends, old.weight), order)
    past = past_of(replace(known, outside=Outside(known.nodes, earlier=earlier)))
    assert past.later.n_edges == dated.later.n_edges + dated.undecided.n_edges

    replay = replay_past(past, 0, Work(1))
    assert (replay.past, replay.depths) == ("v1", [100, 1000])
    assert replay.chance == pytest.approx(past.later.n_edges / len(absent_pairs(old)[0]), rel=0.05)
    assert 10 * replay.chance < replay.found["product"][0] / 100 < 0.8  # a fifth was never given
    assert past_of(known) is None
