"""Each kind of query against a plain statement of it."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import psnl
from psnl.errors import PsnlError
from psnl.queries.candidates import screen, surprising
from psnl.screening.budget import Budget
from psnl.screening.screen import Screen

RA = "weighted_resource_allocation"
GROUP = [f"n{i}" for i in range(8, 168, 8)]


def pairs_of(found):
    return [frozenset(pair) for pair in zip(found.rows.source, found.rows.target, strict=True)]


def every_absent_pair(engine):
    source, target = (end.astype(np.int32) for end in np.triu_indices(engine.network.n_nodes, 1))
    absent = engine.network.rows_of(source, target) < 0
    source, target = source[absent], target[absent]
    score = engine.score(source, target, by=RA)
    order = np.argsort(-score, kind="stable")
    return source[order], target[order], score[order]


@pytest.mark.parametrize(
    "options",
    [{}, {"nodes": "n9"}, {"nodes": GROUP}, {"nodes": GROUP, "within": True}, {"per_node": 1}],
)
def test_rows_are_missing_distinct_and_best_first(run, options):
    found = screen(run.screen, top=30, **options)
    assert len(set(pairs_of(found))) == 30
    assert (run.network.rows_of(found.rows.source, found.rows.target) < 0).all()
    assert found.table["score"].is_monotonic_decreasing
    assert found.table["rank"].tolist() == list(range(1, 31))
    assert found.table["weight"].between(*run.network.weight_range).all()


@pytest.mark.parametrize("subject", ["network", "node", "list", "within", "long list"])
@pytest.mark.parametrize("filtered", [False, True])
def test_rows_are_the_best_that_pass(run, subject, filtered):
    engine, degree = run.screen, run.network.degree
    listed = {"network": [], "node": [9]}.get(subject, [*range(8, 168, 8), 9, 10])
    options = {"nodes": [f"n{i}" for i in listed]} if listed else {}
    source, target, score = every_absent_pair(engine)
    inside = np.isin(source, listed).astype(int) + np.isin(target, listed)
    within = subject in ("within", "long list")
    keep = inside >= (2 if within else bool(listed))
    if subject == "long list":
        engine = replace(engine, budget=Budget(scored_whole=5))
    if filtered:
        options |= {"min_weight": 600, "max_degree": 24, "exclude": ["n17", "n25"]}
        passes = (degree <= 24) & ~np.isin(np.arange(len(degree)), [17, 25])
        passes[listed] |= not within
        keep &= passes[source] & passes[target] & (engine.weight(source, target) >= 600)
    found = screen(engine, top=8, ranking=RA, within=within, **options)
    assert len(found.rows) > 3
    np.testing.assert_allclose(found.rows.score, score[keep][:8], rtol=1e-4)


def test_a_few_nodes_are_found_though_none_is_at_the_head_of_the_list(run):
    engine = replace(run.screen, budget=Budget(query_depth=400))
    source, target, score = every_absent_pair(run.screen)
    small = run.network.degree <= np.quantile(run.network.degree, 0.15)
    keep = small[source] & small[target]
    assert keep[:400].sum() < 5
    found = screen(engine, top=5, ranking=RA, max_degree=run.network.degree[small].max())
    np.testing.assert_allclose(found.rows.score, score[keep][:5], rtol=1e-4)


def test_a_cap_keeps_the_best_rows_that_fit(run):
    used, expected = Counter(), []
    for a, b, score in zip(*every_absent_pair(run.screen), strict=True):
        if max(used[a], used[b]) < 2 and len(expected) < 150:
            used.update((a, b))
            expected.append(score)
    found = screen(run.screen, top=150, per_node=2, ranking=RA)
    np.testing.assert_allclose(found.rows.score, expected, rtol=1e-4)


def test_every_name_is_accounted_for(run):
    found = screen(run.screen, nodes=["GENE9", "n10", "twin", "loner", "gene11x", "gene11x"])
    assert found.query.nodes.tolist() == [9, 10]
    twin, loner, typo = found.unmatched
    assert (twin.status, twin.choices) == ("ambiguous", ("n300", "n301"))
    assert (loner.status, typo.status) == ("no edges", "unknown")
    assert "gene11" in typo.choices


def test_lists_pairs_and_numbers_may_come_from_pandas_and_numpy(run):
    plain = run.candidates(nodes=GROUP, top=12, per_node=3, min_weight=300.0, exclude="n17").table
    numbers = {"top": np.int64(12), "per_node": np.uint8(3), "min_weight": np.float32(300)}
    frame = pd.DataFrame({"fold": np.linspace(1, 2, len(GROUP)), "gene": GROUP})
    for nodes in (np.array(GROUP), pd.Series([*GROUP, None]), pd.Index(GROUP), frame):
        assert run.candidates(nodes=nodes, exclude=np.str_("n17"), **numbers).table.equals(plain)
    ends = plain[["source", "target"]]
    titled = pd.DataFrame({"pair": range(12), "A": ends["source"], "B": ends["target"]})
    for pairs in (plain, titled, ends.to_numpy(), zip(*ends.T.to_numpy(), strict=True)):
        assert run.candidates(pairs=pairs).table[["source", "target"]].equals(ends)


def test_a_pattern_stands_for_the_nodes_that_it_fits(run):
    assert run.candidates(nodes="GENE1?").query.nodes.tolist() == list(range(10, 20))
    found = run.candidates(top=5000, exclude=["gene2*", "[x]*"])
    names = {*found.table["source_name"], *found.table["target_name"]}
    assert "gene30" in names and not any(name.startswith("gene2") for name in names)
    assert found.notes == ("Not found, so not excluded: [x]*.",)


@pytest.mark.parametrize("side", ["within", "between"])
@pytest.mark.parametrize("subject", [{}, {"nodes": "n9"}])
def test_pairs_are_kept_within_or_between_modules(own_run, side, subject):
    module = psnl.modules(own_run).set_index("node")["module"]
    table = own_run.candidates(modules=side, top=10, **subject).table
    same = table["source"].map(module) == table["target"].map(module)
    assert same.tolist() == [side == "within"] * 10


def test_an_ambiguous_contaminant_takes_all_its_nodes(run):
    found = screen(run.screen, top=3000, exclude=["twin", "nobody"])
    assert not {300, 301} & set().union(*pairs_of(found))
    assert "nobody" in found.notes[0]


def test_given_pairs_are_ranked_and_the_rest_counted(run):
    network = run.network
    known = tuple(network.nodes.ids[[network.source[50], network.target[50]]])
    best = screen(run.screen).pair(0)
    found = screen(run.screen, pairs=[("n8", "n13"), best, best[::-1], known, ("n8", "nobody")])
    assert pairs_of(found) == [pairs_of(screen(run.screen))[0], {8, 13}]
    assert "left out 1 known edge, 1 repeat and 1 unusable pair" in found.notes[0]


def test_pairs_below_the_cutoff_are_told_from_absent_ones(run):
    found, below = screen(run.screen, top=300), run.network.below_cutoff
    at = below.rows_of(found.rows.source, found.rows.target)
    assert 0 < (at >= 0).sum() < 300
    assert found.table["status"].tolist() == np.where(at >= 0, "below cutoff", "absent").tolist()
    assert found.table["file_weight"].dropna().tolist() == below.weight[at[at >= 0]].tolist()


def test_partners_are_the_rest_of_the_community(run):
    found = screen(run.screen, nodes=GROUP, by="partner", top=18, exclude=["n200"])
    members = set(range(0, 320, 8)) - set(range(8, 168, 8)) - {200}
    assert set(found.rows.target) <= members
    assert found.table["target"].is_unique
    assert (run.network.rows_of(found.rows.source, found.rows.target) < 0).all()
    for node, row in zip(found.rows.target, found.table.itertuples(), strict=True):
        linked = run.network.rows_of(np.full(20, node), found.query.nodes) >= 0
        assert set(row.known_to.split("; ")) == set(
            run.network.nodes.labels[found.query.nodes[linked]]
        )
        assert row.known_links == linked.sum() > 3 * row.expected_links


def test_a_hub_is_no_partner_for_touching_everything(run):
    network, hub = run.network, 319
    rest = network.subset(network.target != hub)
    everyone = np.arange(hub, dtype=np.int32)
    sticky = replace(
        rest,
        source=np.append(rest.source, everyone),
        target=np.append(rest.target, np.full(hub, hub, np.int32)),
        weight=np.append(rest.weight, np.full(hub, 700.0)),
    )
    table = screen(Screen.plain(sticky, run.model), nodes=GROUP, by="partner").table
    row = table[table["target"] == "n319"].iloc[0]
    assert row["known_links"] == table["known_links"].max() == 20
    assert row["rank"] > 18
    assert row["source"] == ""  # it has no missing edge to the list


def test_a_list_that_belongs_together_is_recovered_and_a_mixed_one_is_not(run):
    together = screen(run.screen, nodes=GROUP, by="partner").recovery
    mixed = screen(run.screen, nodes=[f"n{i}" for i in range(8, 28)], by="partner").recovery
    assert together.tried == mixed.tried == 20
    assert together.found >= 14
    assert mixed.found <= 4


def test_a_run_without_a_ranker_claims_no_hit_rate(run):
    plain = Screen.plain(run.network, run.model)
    found = screen(plain, nodes="n9")
    assert len(found.table) == 20
    assert found.table["hit_rate"].isna().all()
    assert "resume" in found.hit_rates.sentence
    with pytest.raises(PsnlError, match="resume"):
        surprising(plain)


def test_an_unweighted_network_says_that_weights_mean_nothing(run):
    flat = Screen.plain(replace(run.network, weight=np.ones(run.network.n_edges)), run.model)
    assert "no weights" in screen(flat).notes[0]
    with pytest.raises(PsnlError, match="no weights"):
        screen(flat, min_weight=0.5)


@pytest.mark.parametrize("subject", [{}, {"nodes": "n9"}, {"nodes": GROUP, "by": "partner"}])
def test_filters_that_nothing_passes_give_an_empty_table(run, subject):
    found = screen(run.screen, min_degree=1000, **subject)
    assert found.table.empty
    assert found.table.columns[:2].tolist() == ["source", "target"]


def test_surprising_edges_are_known_and_cross_communities(run):
    table = surprising(run.screen, 30)
    index = {node: at for at, node in enumerate(run.network.nodes.ids)}
    source, target = (table[end].map(index).to_numpy() for end in ("source", "target"))
    assert table["file_weight"].tolist() == list(
        run.network.weight[run.network.rows_of(source, target)]
    )
    assert (source % 8 != target % 8).mean() > 0.9


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"top": 0}, "1 or more"),
        ({"top": 2.5}, "whole number"),
        ({"top": "many"}, "whole number"),
        ({"top": 5_000_001}, "holds 5,000,000 rows"),
        ({"per_node": 0}, "1 or more"),
        ({"pairs": ["n8", "n9"]}, "needs two nodes"),
        ({"hide": "hubs"}, "Choose from"),
        ({"modules": "inside"}, "within or between"),
        ({"term": "mitosis"}, "no terms"),
        ({"nodes": "twin"}, "ambiguous"),
        ({"nodes": "loner"}, "no edges"),
        ({"nodes": ["nobody", "nothing"]}, "None of the listed"),
        ({"nodes": []}, "empty"),
        ({"nodes": "n9", "within": True}, "at least two"),
        ({"nodes": "n9", "exclude": ["n9"]}, "also excluded"),
        ({"by": "partner"}, "needs a list"),
        ({"ranking": "luck"}, "no ranking"),
        ({"min_weight": 5, "max_weight": 1}, "Swap"),
        ({"min_weight": float("nan")}, "not a number"),
        ({"pairs": [("a", "b")]}, "No given pair"),
    ],
)
def test_a_bad_query_is_refused_in_one_line(run, options, words):
    with pytest.raises(PsnlError, match=words) as refusal:
        screen(run.screen, **options)
    assert "\n" not in str(refusal.value)
