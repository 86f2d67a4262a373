import gzip

import pandas as pd
import pytest

from psnl.errors import PsnlError
from psnl.io.outside import guess_role, limits
from tests.io.files import workbook
from tests.io.outside.evidence import GENES, OBO, gaf, tags

TAGS = {"TP53 repair", "ATM repair", "NEW1 repair", "MDM2 ligase", "TP53 ligase"}
PAIRS = [tag.split() for tag in sorted(TAGS)]
PORTAL = "#Complex ac\tRecommended name\tIdentifiers (and stoichiometry) of molecules in complex\n"


def rows(form):
    return "".join(
        form.format(node=node, term=term, n=n) + "\n" for n, (node, term) in enumerate(PAIRS)
    )


LAYOUTS = {
    "no header": rows("{node}\t{term}"),
    "term first": rows("{term},{node}"),
    "header": "Pathway;Gene symbol\n" + rows("{term};{node}"),
    "any header": "who\twhat\n" + rows("{node}\t{term}"),
    "commented header": "# made by hand\n#gene\tterm\n" + rows("{node}\t{term}"),
    "title rows": "My terms\n\nExported,today\ngene,term\n" + rows("{node},{term}"),
    "row names": '"gene" "term"\n' + rows('"{n}" "{node}" "{term}"'),
    "index": ",gene,term\n" + rows("{n},{node},{term}"),
    "scores": "gene,score,term\n" + rows("{node},0.{n}5,{term}"),
    "joined files": ("gene,term\n" + rows("{node},{term}")) * 2,
    "lists of terms": "TP53\trepair; ligase\nATM\trepair\nNEW1\trepair\nMDM2\tligase\n",
    "lists of nodes": "term\tgenes\nrepair\tTP53, ATM, NEW1\nligase\tMDM2;TP53\n",
    "GMT": "repair\thttp://x/1\tTP53\tATM\tNEW1\nligase\tna\tMDM2\tTP53\t\n",
    "GMT with weights": "repair\t\tTP53,1.0\tATM,1.0\tNEW1,1.0\nligase\t\tMDM2,1.0\tTP53,1.0\n",
    "GMT without descriptions": "repair\tTP53\tATM\tNEW1\nligase\tMDM2\tTP53\n",
    "UTF-16": rows("{node}\t{term}").replace("\n", "\r\n").encode("utf-16"),
    "gzip": gzip.compress(rows("{node} {term}").encode()),
    "workbook": workbook(terms=[["Gene", "Term"], *PAIRS]),
    "frame": pd.DataFrame(PAIRS),
    "indexed frame": pd.DataFrame(PAIRS, columns=["gene", "term"]).set_index("gene"),
    "sets": {"repair": {"TP53", "ATM", "NEW1"}, "ligase": ["MDM2", "TP53"]},
    "tags": {"TP53": ("repair", "ligase"), "ATM": "repair", "NEW1": "repair", "MDM2": "ligase"},
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_terms(genes, add, layout):
    network = add(genes, terms=LAYOUTS[layout])
    assert tags(network) == TAGS and list(network.outside.terms.names) == ["ligase", "repair"]
    (receipt,) = network.outside.receipts
    assert (receipt.names, receipt.by_id, receipt.covered, receipt.warnings) == (4, 3, 3, ())


def test_gaf_leaves_out_what_restates_interactions_and_counts_it(genes, add):
    text = gaf(
        "P04637 TP53 GO:0000002",
        "P04637 TP53 GO:0000003 evidence=IPI",
        "Q00987 MDM2 GO:0005515",
        "Q00987 MDM2 GO:0000004 qualifier=NOT|enables",
        "Q13315 ATM GO:0000001 evidence=ND",
    )
    network = add(genes, terms=text)
    assert tags(network) == {"TP53 GO:0000002"} and network.outside.terms.kinds[0] == "process"
    (receipt,) = network.outside.receipts
    assert list(receipt.left_out.values()) == [1, 1, 1, 1] and "1 row marked NOT" in str(receipt)
    assert list(network.outside.accessions) == ["Q13315", "", "", "Q00987", "P04637"]
    kept = tags(add(genes, terms=text, all_terms=True))
    assert kept == {"TP53 GO:0000002", "TP53 GO:0000003", "MDM2 GO:0005515", "ATM GO:0000001"}


def test_a_gaf_that_was_cut_short_says_so(genes, add):
    network = add(genes, terms=gaf("P04637 TP53 GO:0000002", "Q00987 MDM2 GO:0000003")[:-85])
    assert tags(network) == {"TP53 GO:0000002"}
    assert "not whole GAF rows (1)" in network.receipt.warnings[0]


def test_a_table_with_evidence_is_held_to_the_same_rules(load, add):
    text = (
        "#tax_id\tGeneID\tGO_ID\tEvidence\tQualifier\tGO_term\tPubMed\tCategory\n"
        "9606\t1\tGO:0000002\tIEA\tenables\tmiddle\t-\tFunction\n"
        "9606\t2\tGO:0000003\tIPI\tenables\tpart\t1\tFunction\n"
        "9606\t3\tGO:0000002\tIDA\tNOT enables\tmiddle\t2\tFunction\n"
    )
    network = add(load("1,2\n2,3\n3,9606\n"), terms=text)
    assert tags(network) == {"1 GO:0000002"}
    assert (network.outside.terms.names[0], network.outside.terms.kinds[0]) == (
        "middle",
        "function",
    )


def test_complexes_hold_the_proteins_of_their_parts(load, add):
    text = PORTAL + (
        "CPX-1\tInner\tP00001(2)|CHEBI:29105(1)|P00002-PRO_0000000001(0)\n"
        "CPX-2\tOuter\tCPX-1(1)|[P00003,P00004](1)|URS00006184A9_559292(0)\n"
    )
    network = add(load("P00001,P00002\nP00003,P00004\n"), terms=text)
    assert network.outside.terms.members.sum(axis=0).tolist() == [2, 4]
    assert (
        list(network.outside.terms.names) == ["Inner", "Outer"] and len(network.outside.nodes) == 4
    )


def test_a_catalogue_of_complexes_is_not_read_by_its_sparse_columns(genes, add):
    text = (
        "ORF\tName\tComplex\tPubMed_id\tGO_id\n"
        "Y1\tTP53\tFirst, large\t1\tGO:0000001\nY2\tMDM2\tFirst, large\nY3\tATM\tFirst, large\n"
        "Y4\tCHEK2\tSecond\t2\tGO:0000002\nY5\tBRCA1\tSecond\n"
    )
    terms = add(genes, terms=text).outside.terms
    assert (list(terms.ids), set(terms.kinds)) == (["First, large", "Second"], {"complex"})


def test_one_term_under_two_spellings_is_one(genes, add):
    network = add(genes, terms=["cell division (GO:0051301)\t\tTP53\tATM\n", "MDM2,go_0051301\n"])
    assert list(network.outside.terms.names) == ["cell division"] and len(tags(network)) == 3


def test_a_title_tells_numbered_terms_from_numbered_nodes(load, add):
    network = add(load("1,2\n2,3\n"), terms="cluster,node\n1,3\n2,3\n3,1\n")
    assert tags(network) == {"3 1", "3 2", "1 3"} and not network.outside.receipts[0].warnings


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("TP53,MDM2\nATM,MDM2\nCHEK2,ATM\n", "If it is a network"),
        (
            "gene,family,compartment\nTP53,a,in\nATM,a,out\nMDM2,b,out\n",
            "did not use the column comp",
        ),
        ("term,gene\nrepair,TP53\n,ATM\n,MDM2\n", "2 of the 3 rows"),
        ("TP53,a\nATM,a\nTP53,b\nATM,b\nMDM2,a,b\n", "1 row with more than 2 cells"),
        ('a\tx\tTP53\tATM\tMDM2\tN1\nb\t"one\ntwo"\tATM\nc\t\tATM\tTP53\n', "unclosed quote"),
        ("TP53,a\nX1,a\nX2,a\nX3,b\n", "Only 1 of the 4 names"),
    ],
)
def test_a_doubtful_reading_warns(genes, add, text, words):
    assert words in " ".join(add(genes, terms=text).receipt.warnings)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ("X1,a\nX2,b\n", "matches none.*X1, X2.*ATM, BRCA1.*names="),
        (GENES, "is a network.*hints="),
        ("source,target\nTP53,ATM\n", "is a network"),
        ("gene,fold\nTP53,0.5\nATM,1.5\n", "measurements"),
        ("gene,a,b\nTP53,0,1\nATM,1,0\n", "measurements"),
        ("TP53\nATM\n", "two columns"),
        (gaf("P04637 TP53 GO:0005515"), "no terms that count.*all_terms="),
        (OBO, "holds an ontology.*ontology="),
        (">TP53\nMEEP\n", "holds sequences"),
        (5, "cannot be a"),
    ],
)
def test_what_is_no_terms_is_refused(genes, add, given, words):
    with pytest.raises(PsnlError, match=words):
        add(genes, terms=given)


def test_terms_pass_up_is_a_and_part_of_in_whatever_order_they_come(genes, add):
    own = {"TP53": "GO:0000003", "ATM": "GO:0000012", "MDM2": ["GO:0000005", "GO:0000006", "mine"]}
    own["CHEK2"] = "GO:0000007"
    ups = {"TP53": (1, 2, 3), "ATM": (1, 2), "MDM2": (4,), "CHEK2": (1, 7)}
    wanted = {f"{node} GO:000000{n}" for node in ups for n in ups[node]} | {"MDM2 mine"}
    network = add(genes, terms=own, ontology=OBO)
    early = add(genes, ontology=OBO)
    assert "nothing to describe" in early.receipt.warnings[0]
    for each in (network, add(add(genes, terms=own), ontology=OBO), add(early, terms=own)):
        assert tags(each) == wanted and not each.receipt.warnings
    terms = network.outside.terms
    assert list(terms.names[1:3]) == ["middle, with a comma", "part"]
    assert list(terms.kinds[1:3]) == ["process", "component"]
    assert "5 of the 6 terms" in str(network.outside.receipts[1])


def test_a_second_ontology_adds_to_the_first_and_may_run_in_a_circle(genes, add):
    circle = "[Term]\nid: A\nis_a: B\n\n[Term]\nid: B\nis_a: A\nis_a: C\n"
    network = add(genes, terms={"TP53": "A", "ATM": "GO:0000012"}, ontology=[OBO, circle])
    assert tags(network) == {"TP53 A", "TP53 B", "ATM GO:0000001", "ATM GO:0000002"}
    assert "lacks 1 term that it names as parents (C)" in network.receipt.warnings[0]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"graphs": []}', "not an ontology in OBO"),
        ("[Term]\nid: HP:1\n", "none of the nodes' terms"),
        ("".join(f"[Term]\nid: {n}\nis_a: {n + 1}\n" for n in range(300)), "200 terms deep"),
    ],
    ids=["JSON", "another", "deep"],
)
def test_an_ontology_that_cannot_serve_is_refused(genes, add, text, words):
    with pytest.raises(PsnlError, match=words):
        add(genes, terms={"TP53": "0"}, ontology=text)


@pytest.mark.parametrize("limit", ["MAX_NAMES", "MAX_CELLS", "MAX_TAGS", "MAX_TEXT_BYTES"])
def test_a_file_past_a_limit_is_refused(genes, add, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 3)
    with pytest.raises(PsnlError, match=r"over 3 .*limit"):
        add(genes, terms=LAYOUTS["no header"])


@pytest.mark.parametrize(
    ("content", "role"),
    [
        (gaf("P04637 TP53 GO:0000002"), "terms"),
        (PORTAL + "CPX-1\tOne\tP00001(1)\n", "terms"),
        ("7157\tGO:0000002\n4193\tGO:0000003\n", "terms"),
        (LAYOUTS["workbook"], "terms"),
        ("a\t\tX\nb\tna\tX\tY\nc\tSome words\tX\tY\tZ\n", "terms"),
        (gzip.compress(OBO.encode()), "ontology"),
        (">TP53\r\nMEEP\r\n", "sequences"),
        (GENES, None),
        ("a\tb\nb\tc\td\nc\td\te\tf\n", None),
        ("GO:0000001\tGO:0000002\nGO:0000002\tGO:0000003\n", None),
        ("bait,prey,complex\nA,B,first\n", None),
        ("id,name,group\nA,a,1\n", None),
        (b"\0\1\2", None),
    ],
    ids=lambda value: repr(value)[:20],
)
def test_a_role_is_told_by_content(save, content, role):
    assert guess_role(save(content)) == role


def test_go_terms_are_named_without_an_ontology(load, add):
    text = gaf("P1 A GO:0051301", "P2 B GO:9999999")
    terms = add(load("A,B\nB,C\nC,A\n"), terms=text).outside.terms
    assert list(terms.names) == ["cell division", "GO:9999999"]
