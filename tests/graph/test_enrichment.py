from dataclasses import replace

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.stats import false_discovery_control, fisher_exact

import psnl
from psnl.graph.enrichment import enrichment
from psnl.graph.naming import name_modules
from psnl.nodes import text_array
from psnl.outside import Outside, Terms
from tests.networks import from_arrays


def annotated(network, terms, newcomers=0):
    members = np.zeros((network.n_nodes + newcomers, len(terms)), bool)
    for column, nodes in enumerate(terms.values()):
        members[list(nodes), column] = True
    names = text_array(terms)
    made = Terms(names, names, text_array([""] * len(terms)), sp.csr_array(members))
    return replace(network, outside=Outside(network.nodes, made))


def test_p_and_fdr_agree_with_scipy_against_the_annotated_nodes_of_the_network(communities):
    rng = np.random.default_rng(0)
    pool = np.r_[0:100, 120:130]  # 100 to 119 have no term, and the last ten have no edge
    terms = {f"t{n}": set(rng.choice(pool, rng.integers(1, 40), False)) for n in range(60)}
    terms |= {"planted": set(range(12)), "only newcomers": {125}}
    chosen = {*range(10), 50, 110}
    table = enrichment(annotated(communities, terms, 10), np.array([*chosen, 3]), fold=False)

    everyone = set().union(*terms.values()) & set(range(120))
    inside, p = chosen & everyone, {}
    for name, nodes in terms.items():
        if nodes := nodes & everyone:
            rows = [[len(side & nodes), len(side - nodes)] for side in (inside, everyone - inside)]
            p[name] = fisher_exact(rows, "greater").pvalue
    fdr = dict(zip(p, false_discovery_control(list(p.values())), strict=True))
    assert set(table["term"]) == {name for name in terms if terms[name] & chosen}
    assert table["p"].tolist() == pytest.approx(
        [p[name] for name in table["term"]], abs=0, rel=1e-9
    )
    assert table["fdr"].tolist() == pytest.approx(
        [fdr[name] for name in table["term"]], abs=0, rel=1e-9
    )
    assert table["p"].is_monotonic_increasing
    assert table.iloc[0][["term", "count", "size"]].tolist() == ["planted", 10, 12]


def test_near_duplicates_fold_into_the_best_and_strangers_are_named(communities):
    terms = {"twin": range(11), "best": range(10), "wider": range(30), "all": range(120)}
    with pytest.warns(psnl.PsnlWarning, match="nobody"):
        table = psnl.enrich(annotated(communities, terms), ["n1", "N2", "n3", "nobody"])
    assert table["term"].tolist() == ["best", "wider", "all"]
    assert table.loc[0, ["similar", "nodes"]].tolist() == ["twin", "n1; n2; n3"]


def test_terms_whose_p_rounds_to_zero_are_still_in_order():
    network = from_arrays(9000, np.arange(8999), np.arange(1, 9000), np.ones(8999))
    terms = {"loose": range(1500), "exact": range(1000), "all": range(9000)}
    table = enrichment(annotated(network, terms), np.arange(1000))
    assert table["term"].tolist()[:2] == ["exact", "loose"] and table["p"].iloc[1] == 0


def test_a_module_is_named_by_its_best_term_or_else_its_leaders(communities):
    of = np.arange(120) % 4
    terms = {
        "first": np.flatnonzero(of == 0)[:25],
        "both": np.flatnonzero((of == 1) | (of == 2)),
        "too few": np.flatnonzero(of == 3)[:4],
        "all": range(120),
    }
    found = name_modules(annotated(communities, terms), of)
    leaders = [communities.nodes.ids[found.members(module)] for module in range(4)]
    twins = [f"both ({leaders[module][0]})" for module in (1, 2)]
    assert found.names == ["first", *twins, ", ".join(leaders[3][:3])]
    inside = communities.adjacency[of == 3][:, of == 3].sum(axis=1)
    assert found.members(3)[0] == np.flatnonzero(of == 3)[inside.argmax()]
