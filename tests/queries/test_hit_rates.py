"""A hit rate is what the same query scores on edges that were hidden."""

import networkx as nx
import numpy as np
import pytest

import psnl
from psnl.queries.candidates import screen
from psnl.queries.partners import touches
from psnl.queries.trust.bands import MIN_CHECKS
from psnl.screening.rankings import HEURISTICS
from psnl.screening.scorecard import in_a_sentence
from psnl.wording import percent

GROUP = [f"n{i}" for i in range(8, 248, 8)]


def rehearsed(run, **options):
    rehearsal = run.screen.rehearsal
    rows = screen(rehearsal.screen, **options).rows
    return rehearsal.hidden.rows_of(rows.source, rows.target) >= 0


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"per_node": 1},
        {"max_weight": 450},
        {"ranking": "degree_product"},
        {"nodes": GROUP},
        {"nodes": GROUP, "within": True},
    ],
)
def test_each_row_has_the_rate_of_its_band_of_ranks(run, options):
    found = screen(run.screen, top=100, **options)
    bands = [slice(0, 20), slice(20, 50), slice(50, 100)]

    def rates(**change):
        hits = rehearsed(run, top=100, **options | change)
        return np.repeat([hits[band].mean() for band in bands], [20, 30, 50])

    np.testing.assert_allclose(found.table["hit_rate"], rates())
    rules = {
        in_a_sentence(key): rates(ranking=key)
        for key in HEURISTICS
        if key != options.get("ranking")
    }
    named = [rules[rule][row] for row, rule in enumerate(found.table["rival"])]
    np.testing.assert_allclose(found.table["rival_hit_rate"], named)
    if "max_weight" not in options:
        np.testing.assert_allclose(named, np.max(list(rules.values()), axis=0))
    assert found.table["checks"].tolist() == [20] * 20 + [30] * 30 + [50] * 50


def test_the_rival_is_the_simple_rule_that_does_best_on_this_query(run):
    options = {"nodes": GROUP, "per_node": 2, "top": 20, "ranking": "psnl"}
    best = max(rehearsed(run, **options | {"ranking": by}).sum() for by in HEURISTICS)
    assert screen(run.screen, **options).hit_rates.overall.rival_hit_rate == best / 20


@pytest.mark.parametrize("subject", [{}, {"nodes": GROUP}, {"nodes": "n9"}])
def test_a_rows_rates_do_not_depend_on_how_many_rows_were_asked_for(run, subject):
    columns = ["hit_rate", "rival_hit_rate", "rival"]
    few, many = (screen(run.screen, top=top, **subject).table[columns] for top in (20, 100))
    assert few.equals(many[:20])


def test_one_nodes_rate_is_measured_on_many_like_it(run):
    found = screen(run.screen, nodes="n9")
    assert found.table["checks"].iloc[0] == 80  # one first candidate for each of 320 / 4 nodes
    assert "80 nodes of like degree" in found.hit_rates.basis
    everyone = run.screen.hit_rate("node", np.array([20]))[0]
    assert found.hit_rates.overall.hit_rate == pytest.approx(everyone, abs=0.06)


def test_a_partner_hits_when_it_has_a_hidden_edge_to_the_list(run):
    rehearsal, options = run.screen.rehearsal, {"nodes": GROUP, "by": "partner", "top": 20}
    found = screen(run.screen, **options)
    again = screen(rehearsal.screen, **options).rows.target
    assert (
        found.hit_rates.overall.hit_rate
        == touches(rehearsal.hidden, found.query.nodes)[again].mean()
    )
    assert "count of known links" in found.hit_rates.rival


def test_too_small_a_query_has_no_rate_and_says_why(run):
    found = screen(run.screen, nodes=["n8", "n9", "n10", "n11"], within=True)
    assert len(found.table) < MIN_CHECKS
    assert found.table["hit_rate"].isna().all()
    assert not found.table["checks"].any()
    assert "too few" in found.hit_rates.sentence


def test_pairs_with_known_edges_among_them_are_tested_as_a_list(run):
    pairs = [(a, b) for a in GROUP for b in GROUP if a < b]
    given, within = (
        screen(run.screen, pairs=pairs, top=50),
        screen(run.screen, nodes=GROUP, within=True, top=50),
    )
    assert given.hit_rates.bands == within.hit_rates.bands != ()


def test_a_given_pair_has_the_rate_that_it_has_in_its_nodes_list(run):
    own = screen(run.screen, nodes="n9", top=20)
    rows = [0, 4, 17]
    found = screen(
        run.screen,
        pairs=[*map(own.pair, rows), ("n9", screen(run.screen, nodes="n9", top=290).pair(-1)[1])],
    )
    assert found.table["hit_rate"][:3].tolist() == own.table["hit_rate"][rows].tolist()
    assert own.table["hit_rate"][0] > own.table["hit_rate"][17]
    far = screen(run.screen, pairs=[screen(run.screen, nodes="n9", top=120).pair(-1)]).table
    assert 0 <= far["hit_rate"][0] < own.table["hit_rate"][17] and far["checks"][0] > 1000


@pytest.mark.slow
def test_pairs_that_nothing_joins_get_no_rate_and_a_warning(tmp_path):
    cliques = nx.disjoint_union_all([nx.complete_graph(6)] * 40)
    found = psnl.train(cliques, tmp_path / "run", trials=0).candidates()
    assert len(found.table) == 100
    assert found.table["hit_rate"].isna().all()
    assert "%" not in f"{found.hit_rates.sentence} {found.outlook}"
    assert "joins any of these pairs" in found.outlook.warnings[0]


def test_the_rates_stay_filled_past_the_pairs_that_are_stored(run):
    stored = run.screen.rehearsal.screen.stored_depth("product")
    table = screen(run.screen, top=stored + 50).table
    assert len(table) > stored and table[["hit_rate", "rival_hit_rate"]].notna().all(axis=None)


def test_a_share_is_not_rounded_to_certainty():
    shares = (0.9999, 1, 0.00004, 0, 0.456, np.nan)
    assert [percent(share) for share in shares] == ["99.9%", "100%", "0.004%", "0%", "46%", "–"]


def test_what_programs_read_of_the_first_release_is_still_there(run):
    rates = run.candidates().hit_rates
    assert rates.beside.startswith("against ") and rates.beside in rates.sentence
    assert run.input["edges"] == run.network.n_edges
