"""Small networks and outside files, and what was attached as plain sets."""

import numpy as np

from psnl.lookup import finder_for

GENES = "TP53,MDM2,5\nMDM2,ATM,4\nATM,CHEK2,3\nCHEK2,BRCA1,2\nBRCA1,TP53,1\n"
OBO = """format-version: 1.2
default-namespace: biological_process

[Term]
id: GO:0000001
name: top

[Term]
id: GO:0000002
name: middle\\, with a comma ! and a comment
alt_id: GO:0000012
is_a: GO:0000001 {source="x"} ! top

[Term]
id: GO:0000003
name: part
namespace: cellular_component
relationship: part_of GO:0000002 ! middle
relationship: regulates GO:0000004

[Term]
id: GO:0000004
name: regulated

[Term]
id: GO:0000005
name: gone
is_obsolete: true

[Term]
id: GO:0000006
is_obsolete: true
replaced_by: GO:0000004

[Term]
id: GO:0005515
name: protein binding
is_a: GO:0000001

[Term]
id: GO:0000007
name: kinase binding
is_a: GO:0005515

[Typedef]
id: part_of
is_a: GO:0000004
"""


def gaf(*rows):
    """Each row is "accession symbol term", and then any of evidence=, qualifier= and synonyms=."""
    lines = ["!gaf-version: 2.2", "!generated-by: nobody, for tests"]
    for row in rows:
        accession, symbol, term, *more = row.split()
        cell = {"qualifier": "enables", "evidence": "IDA", "synonyms": ""}
        cell |= dict(text.split("=") for text in more)
        lines.append(
            f"UniProtKB\t{accession}\t{symbol}\t{cell['qualifier']}\t{term}\tPMID:1\t"
            f'{cell["evidence"]}\t\tP\tThe 5" protein {symbol}\t{cell["synonyms"]}\tprotein\t'
            "taxon:9606\t20200101\tUniProt\t\t"
        )
    return "\n".join(lines) + "\n"


def tags(network):
    """{"node term"}"""
    outside = network.outside
    nodes, terms = outside.terms.members.nonzero()
    return {
        f"{a} {b}" for a, b in zip(outside.nodes.ids[nodes], outside.terms.ids[terms], strict=True)
    }


def sequences(network):
    outside = network.outside
    return {a: b for a, b in zip(outside.nodes.ids, outside.sequences, strict=True) if b}


def hinted(network, at=0):
    ids, hint = network.outside.nodes.ids, network.outside.hints[at]
    return {tuple(sorted(pair)) for pair in zip(ids[hint.source], ids[hint.target], strict=True)}


def who(network, *queries):
    """The ids that these names find among the network's nodes and the newcomers."""
    nodes = network.outside.nodes
    return [nodes.ids[finder_for(nodes).one(query)] for query in queries]


def sound(network):
    """What every user of `Outside` relies on."""
    outside, own = network.outside, network.n_nodes
    count = len(outside.nodes)
    assert list(outside.nodes.ids[:own]) == list(network.nodes.ids)
    assert len(set(outside.nodes.ids)) == count
    assert all(len(x) == count for x in (outside.sequences, outside.accessions) if x is not None)
    if outside.terms is not None:
        members = outside.terms.members
        assert members.shape == (count, len(outside.terms)) and members.dtype == bool
        assert members.has_canonical_format and members.sum(axis=0).all()
    for hint in outside.hints:
        assert hint.source.dtype == hint.target.dtype == np.int32
        assert ((hint.source >= 0) & (hint.source < hint.target) & (hint.target < count)).all()
    for receipt in outside.receipts:
        assert receipt.matched + receipt.ambiguous <= receipt.names and receipt.covered <= own
    return network
