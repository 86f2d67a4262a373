"""A small protein network with every kind of outside evidence."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import psnl
from tests.networks import planted

STEMS = ("RPL", "MED", "NUP", "CDC", "PSMA", "TAF")


def gene(node):
    return f"{STEMS[node % 6]}{node // 6 + 1}"


@pytest.fixture(scope="session")
def proteins(trained_once, tmp_path_factory):
    """Each stem is a complex with a term. The nodes numbered 41 have terms and no edges.

    RPL1 and MED1 have one sequence, and a hint has every tenth pair of the MEDs.
    """
    rng, edges = np.random.default_rng(0), planted(240, 6, inside=0.45, outside=0.01)
    table = pd.DataFrame({"source": map(gene, edges.source), "target": map(gene, edges.target)})
    table["weight"] = edges.weight
    terms = {f"{stem} complex": list(map(gene, range(at, 246, 6))) for at, stem in enumerate(STEMS)}
    terms |= {"rare": ["NUP1", "NUP2", "NUP3"], "all": list(map(gene, range(246)))}
    sequences = {
        gene(n): "".join(rng.choice(list("ACDEFGHIKLMNPQRSTVWY"), 300)) for n in range(240)
    }
    sequences["MED1"] = sequences["RPL1"]
    pairs = [(f"MED{a}", f"MED{b}") for a in range(1, 41) for b in range(1, a)][::10]
    hint = tmp_path_factory.mktemp("proteins") / "pulldown.csv"
    pd.DataFrame(pairs, columns=["source", "target"]).to_csv(hint, index=False)
    names = pd.DataFrame({"id": list(map(gene, range(240)))})
    names["description"] = names["id"] + " subunit; it has a second clause."
    names["alias"] = "old-" + names["id"]
    network = psnl.read(table, names=names, terms=terms, sequences=sequences, hints=hint)
    return trained_once("proteins", replace(network, name="complexes"), trials=0)
