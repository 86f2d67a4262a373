"""A hit rate is what the same query scores on edges that were hidden."""

import numpy as np
import pytest

from psnl.queries.candidates import screen
from psnl.queries.partners import touches
from psnl.queries.rates import MIN_CHECKS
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
    rival = next(key for key in HEURISTICS if in_a_sentence(key) == found.hit_rates.rival)
    assert rival != options.get("ranking", run.screen.method)
    for column, change in (("hit_rate", {}), ("rival_hit_rate", {"ranking": rival})):
        hits = rehearsed(run, top=100, **options | change)
        expected = [hits[:20].mean()] * 20 + [hits[20:50].mean()] * 30 + [hits[50:].mean()] * 50
        np.testing.assert_allclose(found.table[column], expected)
    assert found.table["checks"].tolist() == [20] * 20 + [30] * 30 + [50] * 50


def test_the_rival_is_the_simple_rule_that_does_best_on_this_query(run):
    options = {"nodes": GROUP, "per_node": 2, "top": 20, "ranking": "psnl"}
    best = max(rehearsed(run, **options | {"ranking": by}).sum() for by in HEURISTICS)
    assert screen(run.screen, **options).hit_rates.overall.rival_hit_rate == best / 20


def test_a_rows_rate_does_not_depend_on_how_many_rows_were_asked_for(run):
    few, many = (screen(run.screen, top=top).table["hit_rate"] for top in (3, 500))
    assert few.tolist() == many[:3].tolist()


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


def test_absent_pairs_take_the_rate_of_their_equals_not_of_their_rank(run):
    whole = screen(run.screen, top=2000, ranking="resource_allocation")
    pairs = [whole.pair(5), whole.pair(700), ("n8", "n13")]
    found = screen(run.screen, pairs=pairs, ranking="resource_allocation")
    assert found.table["hit_rate"][:2].tolist() == whole.table["hit_rate"][[5, 700]].tolist()
    assert np.isnan(found.table["hit_rate"][2])
    assert "like score" in found.hit_rates.sentence


def test_a_share_is_not_rounded_to_certainty():
    shares = (0.9999, 1, 0.00004, 0, 0.456, np.nan)
    assert [percent(share) for share in shares] == ["99.9%", "100%", "0.004%", "0%", "46%", "–"]
