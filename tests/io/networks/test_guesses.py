"""Tables that invite a wrong guess, and how the user overrules one."""

import io
import json
import random

import numpy as np
import openpyxl
import pandas as pd
import pytest

import psnl
from psnl.errors import PsnlError
from psnl.io.options import ChoiceNeeded, Options
from psnl.io.preview import preview
from psnl.io.read import read_quietly
from tests.io.files import edges_of, tallies, workbook

ROWS = [("TP53", "MDM2", 0.9), ("TP53", "ATM", 0.8), ("ATM", "NBN", 0.25), ("MDM2", "USP7", 0.5)]
EDGES = {tuple(sorted((a, b))): weight for a, b, weight in ROWS}
PAIRS = dict.fromkeys(EDGES, 1)
GENE = {"TP53": 7157, "MDM2": 4193, "ATM": 472, "NBN": 4683, "USP7": 7874}


def rows(template, *above):
    lines = [
        template.format(a=a, b=b, w=w, n=n, i=GENE[a], j=GENE[b])
        for n, (a, b, w) in enumerate(ROWS)
    ]
    return "\n".join([*above, *lines]) + "\n"


CSV = rows("{a},{b},{w}", "Bait,Prey,Score")
# The content, its edges, and a word of its warning if it must have one.
TABLES = {
    "source of evidence": (
        rows("{a},{b},{w},paper", "Factor,Target,Score,Source"),
        EDGES,
        "Factor",
    ),
    "prey by accession": (rows("{a},P0{j:04},{b},{w}", "Bait,Prey,PreyGene,Score"), EDGES, "Gene"),
    "symbols and ids": (rows("{a}\t{i}\t{b}\t{j}\t{w}"), EDGES, ""),
    "ids and symbols": (rows("{i}\t{a}\t{j}\t{b}"), PAIRS, ""),
    "symbols, then ids": (rows("{a}\t{b}\t{i}\t{j}"), PAIRS, ""),
    "PubMed numbers": (rows("{a},{b},1820031{n}", "TF,Target,Paper"), PAIRS, "PubMed"),
    "PubMed, no header": (rows("{a}\t{b}\tRepression\t1820031{n};999111{n}"), PAIRS, ""),
    "years, no header": (rows("{a} {b} 201{n}"), PAIRS, "year"),
    "times, no header": (rows("{a} {b} 108204096{n}"), PAIRS, "times"),
    "a second table": (
        CSV + "\nTable 2\nGene,Description,Score,x\nATM,kinase,3,4\n",
        EDGES,
        "another",
    ),
    "a total": (CSV + ",,\nTotal,all pairs,2.45\nMean,all pairs,0.6\n", EDGES, "total"),
    "labels": (rows("{a},{b},1", "gene1,gene2,label") + "NBN,USP7,0\n", PAIRS, "not to interact"),
    "labels and their sum": (
        rows("{a},{b},1", "from,to,label") + "A,B,0\nTotal,,4\n",
        PAIRS,
        "not",
    ),
    "labels and scores": (
        rows("{a},{b},yes,{w}", "a,b,Interacts,w") + "X,Y,No,1\n",
        EDGES,
        "not to",
    ),
    "gaps come first": (
        rows("{a},{b},ok,{w}", "Plate 2", "Hook,Catch,Note,Fold", "A,B,ok,n.d.", "C,D,ok,<0.1"),
        EDGES,
        "line 3",
    ),
    "title of two cells": (rows("{a},{b},ok", "Plate:,seven", "Hook,Catch,Note"), PAIRS, "line 2"),
    "dictionaries": (rows("{a};{b};{{'weight': np.float64({w})}}"), EDGES, ""),
    "NumPy's numbers": (rows("{a},{b},np.float64({w})"), EDGES, ""),
    "joined ends": (rows("{a} (pp) {b}\t{w}", "edge\tscore"), EDGES, ""),
    "edge attributes": (rows("{a} (pp) {b} = {w}", "Score"), EDGES, ""),
    "Pajek with a title": (
        rows(
            "{a} {b} {w}",
            "Our screen",
            "*Vertices 5",
            *(f'{n} "{g}"' for n, g in enumerate(GENE, 1)),
            "*Edges",
        ),
        EDGES,
        "",
    ),
    "neighbours": ("TP53;MDM2;ATM\nATM;NBN\nMDM2;USP7\n", PAIRS, "neighbours"),
    "LGL": ("# TP53\nMDM2 0.9\nATM 0.8\n# ATM\nNBN .25\n# MDM2\nUSP7 0.5\n# X\n", EDGES, ""),
    "LGL, no weights": ("#TP53\nMDM2\nATM\n#ATM\nNBN\n#MDM2\nUSP7\n", PAIRS, "every weight"),
    "JSON lines": (rows('{{"from": "{a}", "to": "{b}", "value": {w}}}'), EDGES, ""),
    "tuples": (rows("('{a}', '{b}', {w})", "# ours").replace("\n", "\r"), EDGES, ""),
    "a list of tuples": (str([(a, b, {"weight": np.float64(w)}) for a, b, w in ROWS]), EDGES, ""),
    "three names each": (rows("{a},{i},NP_{i},{b},{j},NP_{j},in vivo"), PAIRS, ""),
    "a list in a cell": ("from,to\nA,B;C\nC,D\n", {("A", "B;C"): 1, ("C", "D"): 1}, "B;C"),
    "JSON rows": (str([list(row) for row in ROWS]).replace("'", '"'), EDGES, ""),
    "edge_index": (
        "0,1,1,2,0\n1,0,2,1,3\n",
        dict.fromkeys([("0", "1"), ("1", "2"), ("0", "3")], 1),
        "column",
    ),
    "comments of one word": ("# one\n1 2\n# two\n2 3\n", {("1", "2"): 1, ("2", "3"): 1}, ""),
}


@pytest.mark.parametrize("kind", TABLES)
def test_a_misleading_table_is_read_as_meant(load, kind):
    content, expected, word = TABLES[kind]
    network = load(content)
    assert edges_of(network) == expected
    assert word in " ".join(network.receipt.warnings)


def test_a_short_row_with_a_spaced_name_keeps_its_tabs(load):
    content = "source\ttarget\tweight\tnote\nA\tB\t1\tx\ncyclin D\tC\t2\n"
    assert edges_of(load(content)) == {("A", "B"): 1, ("C", "cyclin D"): 2}


AB = {"source": "A", "target": "B"}
BY_PLACE = [{"source": 1, "target": 0, "value": 2}]
JSON = {
    "D3": {"nodes": [{"name": "A"}, {"name": "B"}], "links": BY_PLACE},
    "NetworkX 1": {"nodes": [{"id": "A"}, {"id": "B"}], "links": BY_PLACE},
    "vis.js": {
        "nodes": [{"id": 7, "label": "A"}, {"id": 9, "label": "B"}],
        "edges": [{"from": 7, "to": 9, "value": 2}],
    },
    "JGF": {"graph": {"nodes": {"A": {}, "B": {}}, "edges": [AB | {"metadata": {"score": 2}}]}},
    "D3 at rest": {"links": [{"source": {"id": "A", "x": 1}, "target": {"id": "B"}, "weight": 2}]},
    "adjacency": {"nodes": [{"id": "A"}, {"id": "B"}], "adjacency": [[{"id": "B", "w": 2}], []]},
    "pandas": {"source": {"0": "A"}, "target": {"0": "B"}, "weight": {"0": 2}},
    "pandas, split": {"columns": ["from", "to", "score"], "data": [["A", "B", 2]]},
    "partners": {"A": {"B": {"weight": 2}}, "B": {"A": {"weight": 2}}},
    "lists": {"nodes": ["A", "B"], "edges": [["A", "B", 2]]},
    "elements": [{"data": {"id": "A"}}, {"data": {"id": "B"}}, {"data": AB | {"weight": 2}}],
    "CX2 with a default": [
        {"CXVersion": "2.0"},
        {"attributeDeclarations": [{"edges": {"weight": {"v": 2}}}]},
        {"nodes": [{"id": 1, "v": {"name": "A"}}, {"id": 2, "v": {"name": "B"}}]},
        {"edges": [{"s": 1, "t": 2}]},
    ],
}


@pytest.mark.parametrize("dialect", JSON)
def test_the_dialects_of_json(load, dialect):
    plain, spread = json.dumps(JSON[dialect]), json.dumps(JSON[dialect], indent=1)
    for content in (plain, f"// ours\n{spread}", f"```json\n{plain}\n```"):
        assert edges_of(load(content)) == {("A", "B"): 2}


@pytest.mark.parametrize("dialect", JSON)
def test_json_of_any_shape_gives_a_network_or_one_line(load, dialect):
    rng, outcomes = random.Random(dialect), set()

    def changed(value):
        if rng.random() < 0.08:
            return rng.choice([None, True, 3, "\ud800", [], {}, [[]], [value], {"data": value}])
        if isinstance(value, dict):
            return {key: changed(each) for key, each in value.items()}
        return list(map(changed, value)) if isinstance(value, list) else value

    for _ in range(40):
        try:
            outcomes.add(load(json.dumps(changed(JSON[dialect]))).n_edges)
        except PsnlError as error:
            assert "\n" not in str(error)
            outcomes.add("refused")
    assert len(outcomes) > 1


def test_merged_cells_and_two_rows_of_titles(load):
    book = openpyxl.Workbook()
    for row in [
        [None, "Bait", None, "Prey", None, "Score"],
        [None, "Accession", "Gene", "Accession", "Gene"],
        [None, "P1", "TP53", "P2", "MDM2", 0.5],
        [None, None, None, "P3", "ATM", 2],
    ]:
        book.active.append(row)
    for cells in ("B1:C1", "D1:E1", "F1:F2", "B3:B4", "C3:C4"):
        book.active.merge_cells(cells)
    book.save(data := io.BytesIO())
    network = load(data.getvalue())
    assert edges_of(network) == {("P1", "P2"): 0.5, ("P1", "P3"): 2}
    assert list(network.nodes.labels) == ["TP53", "MDM2", "ATM"]


def test_where_two_columns_are_plausible_the_user_is_asked(load):
    twice = rows("x,{a},{b},{n},{w}", "Batch,Protein,Protein,Value,Value")
    sparse = rows("{a},{b},3,{w}", "Hook,Catch,Runs,Fold") + "A,B,3,skipped\n" * 9
    for content, choices in ((twice, 2), (sparse, 2)):
        with pytest.raises(ChoiceNeeded) as asked:
            load(content)
        assert (asked.value.option, len(asked.value.choices)) == ("weight", choices)
    with pytest.raises(ChoiceNeeded, match="number of one: 4, 5"):
        load(twice, weight="value")
    assert edges_of(load(twice, weight=5)) == edges_of(load(sparse, weight=np.int8(4))) == EDGES
    assert "0 or 1" in load("A,B,1\nB,C,0\n").receipt.warnings[0]


def test_the_user_overrules_each_guess(load, save):
    content = "a; b; c\n" * 300 + rows("{n},{b},{w},{a}", "1,2,3,4")
    told = {"header_row": 301, "source": "column 4", "target": 2, "weight": 3}
    assert edges_of(load(content, **told)) == EDGES
    seen = preview(save(content), Options.of(**told))
    assert (seen.rows[1], seen.rows[302]) == (["a", "b", "c"], ["0", "MDM2", "0.9", "TP53"])
    assert (seen.header_row, seen.columns) == (301, ["1", "2", "3", "4"])
    sheet = workbook(S=[["X", "Y", 3], [], ["P", "Q", "R"], *ROWS])
    assert edges_of(load(sheet, header_row=3)) == EDGES
    with pytest.raises(PsnlError, match="nothing in row 2"):
        load(sheet, header_row=2)
    assert ("Bait", "Prey") in edges_of(load(CSV, header_row=0, weight="none"))
    assert load(TABLES["labels"][0], label="none").n_edges == 5
    assert load(TABLES["a total"][0], layout="edges").n_edges == 6
    assert load(TABLES["years, no header"][0], weight=3).weight_range == (2010, 2013)
    with pytest.raises(PsnlError, match="nothing for organism="):
        load(CSV, organism="human")


def test_a_second_table_is_found_far_down(load):
    content = "Bait,Prey\n" + "".join(f"A{n},B{n}\n" for n in range(900))
    network = load(content + "\nGene,Type,Name\nA1,protein,a\n")
    assert network.n_edges == 900 and tallies(network) == {"other_table": (2, [903, 904])}


def test_weights_at_the_ends_of_the_scale(load):
    assert load("A,B,1.5e-200\nB,A,2.5e-200\nB,C,?\n").weight.tolist() == [2.5e-200]
    with pytest.raises(PsnlError, match=r"as large as 1e\+305.*logarithm"):
        load("A,B,1e305\nB,C,1\n")


def test_a_cutoff_in_other_units_is_named(load):
    content = "A,B,150\nB,C,999\n"
    assert "removes nothing" in load(content, min_weight=0.7).receipt.warnings[0]
    assert load(CSV, min_weight=np.float32(0.8)).n_edges == 2


def test_rows_added_to_string_give_no_negative_count():
    pairs = [(f"A{n}", f"B{n}", 500) for n in range(1200)]
    mirrored = [(b, a, weight) for a, b, weight in pairs[:1100]] + [("A1", "A1", 1)] * 900
    frame = pd.DataFrame(pairs + mirrored, columns=["protein1", "protein2", "combined_score"])
    assert "at least 100 pairs" in read_quietly(frame).receipt.warnings[0]
    assert psnl.Network.from_pandas(frame[:1200]).n_edges == 1200


def test_a_header_below_a_title_as_wide_is_at_least_named(load):
    content = "Plate,seven\ngene1,gene2\nA,B\nB,C\n"
    assert "--header-row 2" in load(content).receipt.warnings[-1]
