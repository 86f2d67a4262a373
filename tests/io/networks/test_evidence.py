"""What a file says besides its pairs: organisms, kinds of evidence, years and channels."""

import datetime

import pytest

from psnl.errors import PsnlError
from psnl.io.build import merging
from psnl.lookup import finder_for
from tests.io.files import edges_of, tallies, workbook


def by_pair(network, values):
    return dict(zip(edges_of(network), values.tolist(), strict=True))


def biogrid(a, b, taxa, system, kind, year):
    cells = ["1", *"-" * 6, a, b, "-", "-", system, kind, f"Lee K ({year})", "-", *taxa.split()]
    return "\t".join([*cells, "Low", "-", "x"]) + "\n"


BIOGRID = (
    biogrid("CDC42", "PAK1", "9606 9606", "Two-hybrid", "physical", 2005)
    + biogrid("PAK1", "CDC42", "9606 9606", "Affinity Capture-MS", "physical", 1999)
    + biogrid("CDC42", "WAS", "9606 9606", "Negative Genetic", "genetic", 2015)
    + biogrid("CDC42", "STE20", "559292 559292", "Two-hybrid", "physical", 1995)
    + biogrid("CDC42", "WAS", "559292 9606", "Two-hybrid", "physical", 2001)
)
YEAST = "CDC42 (Saccharomyces cerevisiae)"


def test_biogrid_keeps_organisms_apart_and_counts_them(load):
    network = load(BIOGRID)
    assert by_pair(network, network.facts.year) == {
        ("CDC42", "PAK1"): 1999,
        ("CDC42", "WAS"): 2015,
        (YEAST, "STE20"): 1995,
        (YEAST, "WAS"): 2001,
    }
    kinds = network.receipt.kinds
    assert kinds["organism"] == {"Homo sapiens (9606)": 4, "Saccharomyces cerevisiae (559292)": 2}
    assert kinds["interaction_type"] == {"physical": 4, "genetic": 1}
    assert "two meet in 1 row" in network.receipt.warnings[1] and "3 Two-hybrid" in str(
        network.receipt
    )


@pytest.mark.parametrize("yeast", ["yeast", 559292, "4932", "S. cerevisiae", YEAST[7:-1]])
def test_an_organism_goes_by_any_of_its_names(load, yeast):
    network = load(BIOGRID, organism=yeast)
    assert list(edges_of(network)) == [("CDC42", "STE20")] and tallies(network)["organism"][0] == 4


def test_filters_combine_and_a_wrong_word_is_refused(load):
    network = load(BIOGRID, organism="human", interaction_type="physical", system="-two hybrid")
    assert by_pair(network, network.facts.year) == {("CDC42", "PAK1"): 1999}
    assert {reason: count for reason, (count, _) in tallies(network).items()} == {
        "organism": 2,
        "interaction_type": 1,
        "system": 1,
    }
    with pytest.raises(PsnlError, match=r"no system 'Y2H'.*Two-hybrid"):
        load(BIOGRID, system="Y2H")


def mitab(a, b, names=("-", "-"), taxa=(9606, 9606), kind="association", expansion="-"):
    aliases = [name if name == "-" else f"uniprotkb:{name}(gene name)" for name in names]
    ends = [end if ":" in end else f"uniprotkb:{end}" for end in (a, b)]
    cells = [*ends, "-", "-", *aliases, 'psi-mi:"MI:0018"(two hybrid)', "Lee et al. (2007)", "-"]
    cells += [f"taxid:{taxon}(short)|taxid:{taxon}(Long {taxon})" for taxon in taxa]
    cells += [f'psi-mi:"MI:0914"({kind})', "-", "-", "intact-miscore:0.5", expansion]
    return "\t".join([*cells, *"-" * 19, "false"]) + "\n"


def test_mitab_tells_namesakes_apart_and_filters(load):
    content = (
        mitab("Q00987", "P60953", ("MDM2", "CDC42"))
        + mitab("Q00987-11", "P60953", ("MDM2", "CDC42"), expansion='psi-mi:"MI:1060"(spoke)')
        + mitab("P19073", "P60953", ("CDC42", "CDC42"), (559292, 9606), "synthetic lethality")
        + mitab("Q00987", 'chebi:"CHEBI:15422"', taxa=(9606, -2))
    )
    network = load(content)
    assert {"CDC42", "CDC42 (Long 559292)", "MDM2", "MDM2 (isoform 11)"} < {*network.nodes.labels}
    assert network.nodes.ids[finder_for(network.nodes).one("MDM2")] == "Q00987"
    assert set(network.facts.year) == {2007}
    assert load(content, organism="9606").n_edges == 3
    plain = load(content, interaction_type="physical, -expanded, -small molecule")
    assert list(edges_of(plain)) == [("P60953", "Q00987")]


def test_biogrids_mitab_shows_symbols(load):
    gene = "entrez gene/locuslink:"
    cells = [gene + "6416", gene + "2318", f"biogrid:1|{gene}MAP2K4", f"biogrid:2|{gene}FLNC"]
    cells += [gene + "MEK4(gene name synonym)", *"-" * 10]
    assert list(load("\t".join(cells)).nodes.labels) == ["FLNC", "MAP2K4"]


def test_a_pairs_earliest_year_outlasts_merging_and_the_cutoff(load):
    content = "a,b,Date,w\nA,B,2011-05-01,3\nB,A,3/4/2009,1\nA,B,,2\nB,C,,5\nA,C,43900,1\n"
    network = load(content, min_weight=2)
    assert by_pair(network, network.facts.year) == {("A", "B"): 2009, ("B", "C"): 0}
    assert network.below_cutoff.facts.year.tolist() == [2020]
    assert load(content, year="none").facts.year is None
    with pytest.raises(PsnlError, match="no years in w"):
        load(content, year="w", weight="none")
    sheet = workbook(S=[["source", "target", "seen"], ["A", "B", datetime.date(2018, 3, 1)]])
    assert load(sheet, year=3).facts.year.tolist() == [2018]
    graph = load('{"edges": [{"source": "A", "target": "B", "year": 1998}]}')
    assert (graph.facts.year.tolist(), graph.weight.tolist()) == ([1998], [1])


def test_strings_channels_stay_with_their_edges(load, monkeypatch):
    monkeypatch.setattr(merging, "_ROWS_AT_ONCE", 2)
    content = (
        "protein1 protein2 experiments experiments_transferred textmining combined_score\n"
        "C B 0 0 400 400\nB A 500 500 0 739\nA B 500 500 90 760\nA C 0 200 0 200\n"
    )
    network = load(content, min_weight=300)
    channels = {name: by_pair(network, values) for name, values in network.facts.channels.items()}
    assert channels == {
        "experimental": {("A", "B"): 739, ("B", "C"): 0},
        "textmining": {("A", "B"): 90, ("B", "C"): 400},
    }
    chosen = load(content, channels="-textmining")
    assert list(chosen.facts.channels) == ["experimental"]
    assert chosen.facts.channels["experimental"].tolist() == chosen.weight.tolist() == [739, 200]
    website = load(
        "#node1\tnode2\tcoexpression\tdatabase_annotated\tcombined_score\nA\tB\t0.062\t\t0.4\n"
    )
    assert [values.tolist() for values in website.facts.channels.values()] == [[62], [0]]


def test_mitabs_columns_go_by_their_titles(load):
    titles = ["ID(s) interactor A", "ID(s) interactor B", "Alt. ID(s) A", "Alt. ID(s) B"]
    titles += ["Alias(es) A", "Alias(es) B", "Interaction detection method(s)", "First author"]
    titles += ["Publication", "Taxid A", "Taxid B", "Interaction type(s)", "a", "b", "Confidence"]
    cells = mitab("P1", "P2", ("one", "two")).split("\t")[:15]
    network = load("\t".join(titles[::-1]) + "\n" + "\t".join(cells[::-1]))
    assert edges_of(network) == {("P1", "P2"): 0.5} and list(network.nodes.labels) == ["one", "two"]
