import json

import numpy as np
import pytest
from sklearn.metrics import average_precision_score, ndcg_score

from psnl.screening.rankings import RANKINGS
from psnl.screening.scorecard import Measures
from tests.screening.fits import absent_pairs, fit, random_network


def test_measures_match_scikit_learn():
    hits = np.random.default_rng(0).random(400) < np.linspace(0.9, 0, 400)
    measures, score = Measures.of(hits, int(hits.sum())), -np.arange(400.0)
    assert measures.average_precision == pytest.approx(average_precision_score(hits, score))
    assert measures.ndcg == pytest.approx(ndcg_score([hits], [score]))
    assert measures.r_precision == hits[: hits.sum()].mean()
    assert measures.at(100) == hits[:100].mean()
    assert np.isnan(measures.at(401))


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.slow
def test_a_random_network_scores_at_chance(seed):
    card = fit(random_network(200, 4000, seed)).scorecard
    assert card.chance == pytest.approx(800 / (19_900 - 3200))
    spread = np.sqrt(card.chance / card.hidden)
    assert abs(card.overall["product"].r_precision - card.chance) < 3.5 * spread
    assert card.at_chance
    assert "no better than chance" in card.sentence
    assert card.weight_rmse > 0.95 * 8 / 12**0.5  # the deviation of the weights


def test_the_scorecard_is_what_the_rehearsal_gives_on_all_absent_pairs(screen):
    card, rehearsed, hidden = screen.scorecard, screen.rehearsal.screen, screen.rehearsal.hidden
    source, target = absent_pairs(rehearsed.network)
    low = rehearsed.network.degree <= card.low_degree_limit
    tables = [(card.overall, source >= 0), (card.low_degree, low[source] | low[target])]
    for table, rows in tables:
        assert table.keys() == RANKINGS.keys()
        hits = hidden.rows_of(source[rows], target[rows]) >= 0
        for by in ("product", "psnl", "weighted_resource_allocation", "l3"):
            order = np.argsort(-rehearsed.score(source[rows], target[rows], by))
            expected = hits[order][: hits.sum()].mean()
            assert table[by].r_precision == pytest.approx(expected, abs=0.01)
    assert not card.at_chance
    assert card.shortlist_recall > 0.95
    assert (card.sampled_nodes, card.notes) == (None, [])
    assert json.loads(json.dumps(card.to_json(), allow_nan=False))["sentence"] == card.sentence


def test_hit_rates_are_those_of_the_kind_of_query(screen):
    rehearsed, hidden = screen.rehearsal.screen, screen.rehearsal.hidden
    best, each = rehearsed.top(100), rehearsed.of_nodes(rehearsed.graph.linked, 10, distinct=False)
    whole, own = ((hidden.rows_of(p.source, p.target) >= 0).mean() for p in (best, each))
    assert screen.hit_rate("network", [100]) == pytest.approx(whole)
    assert screen.hit_rate("node", [10]) == pytest.approx(own, abs=0.005)
    assert own < whole
    assert f"{whole:.0%} of the first 100 " in screen.scorecard.sentence
