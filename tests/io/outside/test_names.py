"""Which node a file means, and who the newcomers are."""

import json

import pytest

from psnl.errors import PsnlError
from psnl.io.outside import accessions_of
from psnl.io.read import read_quietly
from psnl.lookup import finder_for
from psnl.outside import Matching
from tests.io.outside.evidence import gaf, hinted, sequences, tags, who

INFO = """#string_protein_id\tpreferred_name\tprotein_size\tannotation
1.a\tfnr\t10\tFirst
1.b\tfpr\t10\tSecond
1.c\ttwin\t10\tThird
1.d\ttwin\t10\tFourth
1.e\tloner\t10\tWithout edges
1.f\tidle\t10\tWithout anything
"""
ALIASES = """#string_protein_id\talias\tsource
1.a\tP00001\tUniProt_AC
1.a\tP00009\tRefSeq_xref
1.b\tFNR\tSynonym
1.b\tloner\tSynonym
1.b\tP00000\tUniProt_AC
1.b\tQ00002\tUniProt_AC
1.b\tQ00002\tEnsembl_UniProt
1.c\tP00003\tUniProt_AC
1.d\tP00003\tUniProt_AC
1.e\tP00005\tUniProt_AC
1.e\thermit\tSynonym
"""


@pytest.fixture
def tables(save):
    return [save(INFO, "info.txt"), save(ALIASES, "aliases.txt")]


@pytest.fixture
def named(load, tables):
    return load("1.a,1.b,1\n1.b,1.c,2\n1.c,1.d,3\n", names=tables)


def test_a_name_comes_before_an_alias_and_an_ambiguous_one_is_not_guessed(named, add):
    network = add(named, terms={"x": ["c", "FNR", "Q00002", "twin", "stranger"]})
    assert tags(network) == {"1.c x", "1.a x", "1.b x", "stranger x"}
    (receipt,) = network.outside.receipts
    assert receipt.sentence == (
        "the table of terms gives terms to 3 of the 4 nodes. Of its 5 names, 1 matched by id, 1 "
        "matched by name, 1 matched by alias, 1 could be several nodes and 1 was not in the "
        "network."
    )
    assert "(twin)" in network.receipt.warnings[0] and "FNR → fnr" in str(receipt)
    assert Matching.from_json(json.loads(json.dumps(receipt.to_json()))) == receipt


def test_a_protein_that_two_genes_make_counts_for_both(named, load, add):
    network = add(named, sequences={"P00003": "MK", "P00001": "ML"})
    assert sequences(network) == {"1.c": "MK", "1.d": "MK", "1.a": "ML"}
    assert "counted for each" in str(network.outside.receipts[0])
    by_locus = add(load("Y1,Y2\n"), terms=gaf("P00003 HHT1 GO:0000001 synonyms=Y1|Y2"))
    assert tags(by_locus) == {"Y1 GO:0000001", "Y2 GO:0000001"}


def test_an_edgeless_protein_is_one_newcomer_under_all_its_names(named, add, tables):
    network = add(
        named,
        terms={"x": ["loner", "fnr"]},
        sequences=">sp|P00005|LONE_X\nMK\n>1.a\nML\n",
        hints="hermit,fpr\n",
        names=tables,
    )
    nodes = network.outside.nodes
    assert who(network, "e", "loner", "HERMIT", "P00005") == ["1.e"] * 4 and len(nodes) == 5
    assert (nodes.labels[4], nodes.descriptions[4]) == ("loner", "Without edges")
    assert "1.e x" in tags(network) and hinted(network) == {("1.b", "1.e")}
    assert finder_for(nodes).find("idle").status == "no edges"
    assert list(network.outside.accessions) == ["P00001", "Q00002", "P00003", "P00003", "P00005"]
    assert who(add(named, terms={"x": ["loner", "fnr"]}), "loner") == ["loner"]


def test_a_symbol_overrules_an_alias_that_is_a_neighbours_accession(named, add):
    text = ">sp|P00009|YNB_X A neighbour OS=X GN=ynb\nMKKKKK\n>sp|P00001|FNR_X OS=X GN=fnr\nML\n"
    network = add(named, sequences=text)
    assert sequences(network) == {"1.a": "ML", "P00009": "MKKKKK"}
    assert who(network, "ynb", "P00009") == ["P00009"] * 2


def test_one_genes_synonym_never_takes_anothers_node(genes, add):
    text = gaf(
        "P04637 TP53 GO:0000001",
        "A0A000 TP53 GO:0000002",
        "P00001 OTHER GO:0000003 synonyms=TP53",
        "Q13315 RENAMED GO:0000004 synonyms=ATM",
        "P00002 ONE GO:0000005 synonyms=MDM2",
        "P00003 TWO GO:0000005 synonyms=MDM2",
    )
    found = tags(add(genes, terms=text))
    ours = {"TP53 GO:0000001", "TP53 GO:0000002", "ATM GO:0000004"}
    assert found == ours | {"OTHER GO:0000003", "ONE GO:0000005", "TWO GO:0000005"}


@pytest.mark.parametrize("apart", [False, True])
def test_a_file_with_both_names_joins_the_files_that_have_one(genes, add, apart):
    both = gaf("P04637 TP53 GO:0000001", "P00001 NEW1 GO:0000001")
    plain = {"terms": {"x": ["P04637", "P00001", "ATM"]}, "sequences": {"NEW1": "MK", "ATM": "ML"}}
    if apart:
        network = add(add(genes, **plain), terms=both)
    else:
        network = add(genes, terms=[plain["terms"], both], sequences=plain["sequences"])
    assert who(network, "P04637", "P00001", "new1") == ["TP53", "NEW1", "NEW1"]
    assert len(network.outside.nodes) == 6 and sequences(network)["NEW1"] == "MK"
    assert {"TP53 x", "NEW1 x", "NEW1 GO:0000001"} < tags(network)


def test_a_bare_number_of_another_database_is_no_entrez_id(load, add):
    text = gaf("7157 Abc1 GO:0000001", "1 Def1 GO:0000001 synonyms=4193").replace(
        "UniProtKB", "RGD"
    )
    assert {t for t in tags(add(load("7157,4193\n"), terms=text)) if t[0].isdigit()} == {
        "4193 GO:0000001"
    }


def test_a_gene_symbol_is_no_accession(load):
    assert not accessions_of(load("P2RY12,TP53\nTP53,ATM\n").nodes).any()
    assert list(accessions_of(load("sp|P04637|P53_HUMAN,Q00987-11\n").nodes)) == [
        "Q00987-11",
        "P04637",
    ]


HEADERS = [
    "TP53",
    "9606.TP53",
    "tp53 tumour suppressor",
    "sp|P04637|P53_HUMAN Antigen p53 OS=Homo sapiens OX=9606 GN=TP53 PE=1",
    "ENSP00000269305.4 pep gene:ENSG00000141510.19 gene_symbol:TP53",
    "ENSP00000269305.4|ENST00000269305.9|TP53-201|TP53|393",
    "lcl|NC_1_prot_1 [gene=TP53] [locus_tag=b0001]",
    "YAL001C TP53 SGDID:S000000001, Chr I",
]


@pytest.mark.parametrize("header", HEADERS)
def test_a_header_of_any_database_finds_its_node(genes, add, header):
    text = f"; a comment\n>{header}\r\nmeep qsd\r\n  11 PSV*\r\n"
    assert sequences(add(genes, sequences=text)) == {"TP53": "MEEPQSDPSV"}


def test_a_name_with_spaces_is_a_header_too(load, add):
    network = add(load("big one,big two\n"), sequences=">big one\nMK\n>big three\nML\n")
    assert sequences(network) == {"big one": "MK", "big three": "ML"}


def test_of_several_sequences_the_reviewed_one_stays_and_a_later_file_wins(genes, add):
    text = (
        ">tr|A0A000|X GN=TP53\nMKKKKKKK\n>sp|P04637-2|X GN=TP53\nMKKKKK\n>sp|P04637|X GN=TP53\nMK\n"
        ">ATM\nML\n>ATM\nMLL\n>MDM2\n_\n"
    )
    network = add(genes, sequences=text)
    assert sequences(network) == {"TP53": "MK", "ATM": "MLL"}
    assert network.outside.accessions[4] == "P04637" and "(MDM2)" in network.receipt.warnings[0]
    assert "3 further sequences" in str(network.outside.receipts[0])
    later = add(network, sequences=[{"mine": "MY"}, {"TP53": "MW"}])
    assert sequences(later) == {"TP53": "MW", "ATM": "MLL", "mine": "MY"}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (">TP53\n" + "ACGT" * 50, "DNA"),
        ("TP53,MEEP\n", "no sequences"),
        (">X1\nMEEP\n", "matches none"),
    ],
    ids=["DNA", "table", "strangers"],
)
def test_what_is_no_sequences_is_refused(genes, add, text, words):
    with pytest.raises(PsnlError, match=words):
        add(genes, sequences=text)


@pytest.mark.slow
def test_the_files_of_e_coli_cover_its_network(shared, add):
    folder = shared / "networks"
    network = add(
        read_quietly(folder / "511145.protein.physical.links.v12.0.txt.gz"),
        terms=shared / "annotations/goa_ecoli.gaf.gz",
        sequences=shared / "annotations/ecoli_UP000000625.fasta.gz",
        names=sorted(folder.glob("511145.protein.[ai]*")),
    )
    outside, own = network.outside, network.n_nodes
    assert outside.receipts[0].covered > 2900 and outside.receipts[1].covered == own
    stated = network.nodes.annotations["protein_size"]
    assert sum(len(a) == b for a, b in zip(outside.sequences, stated, strict=False)) > 0.98 * own
    assert who(network, "thrL", "b0001", "P0AD86") == ["511145.b0001"] * 3
