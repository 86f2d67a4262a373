"""Planning a batch, its files, and their way back."""

import io
import json
from collections import Counter
from dataclasses import replace

import openpyxl
import pandas as pd
import pytest

import psnl
from psnl import PsnlError, PsnlWarning
from psnl.exports.lab import structures
from psnl.exports.lab.files import files_of
from psnl.graph.neighbours import shared_partners
from psnl.lookup import finder_for


def pairs(table):
    return [frozenset(pair) for pair in zip(table["source"], table["target"], strict=True)]


def uses(table):
    return Counter([*table["source"], *table["target"]])


def test_a_plate_keeps_to_its_limits_and_has_true_controls(lab, own_run):
    table, network = lab.batch(per_node=3).table, own_run.network
    assert table["role"].value_counts().to_dict() == {
        "candidate": 88,
        "positive control": 4,
        "negative control": 4,
    }
    assert len(set(pairs(table))) == len(set(table["well"])) == 96
    assert max(uses(table).values()) == 3
    assert pairs(table)[:88] == pairs(own_run.candidates(top=88, per_node=3).unrated)
    ends = [finder_for(network.nodes).indices(table[end]) for end in ("source", "target")]
    assert list(network.rows_of(*ends) >= 0) == list(table["role"] == "positive control")
    assert not any(
        len(shared_partners(network, a, b)) for a, b in zip(*(e[-4:] for e in ends), strict=True)
    )
    few = lab.batch(48, max_proteins=30).table
    assert len(uses(few)) <= 30 and (few["role"] == "candidate").sum() == 44 and len(few) == 48


def test_any_query_gives_a_batch_without_tested_pairs(lab):
    listed = [f"gene{8 * n}" for n in range(2, 12)]
    for query in (
        {"nodes": "gene20"},
        {"nodes": listed},
        {"nodes": listed, "within": True},
        {"nodes": listed, "by": "partner"},
        {"ranking": "l3", "max_degree": 24},
    ):
        first = lab.batch(6, **query).table
        lab.record(first.assign(result=[1, 0] * 3))
        assert len(first) == 6 and not {*pairs(first)} & {*pairs(lab.batch(6, **query).table)}
    assert uses(lab.batch(10, nodes="gene30").table).most_common(1)[0][1] == 10


def test_pairs_that_await_results_are_named_or_skipped(lab):
    first = lab.batch(10)
    assert lab.batch(10).name == first.name
    assert "10 pairs of this batch still await results in Batch 1" in lab.batch(11).plan.notes[0]
    lab.discard("Batch 2")
    assert not {*pairs(first.table)} & {*pairs(lab.batch(10, skip_waiting=True).table)}
    lab.record(first.table.assign(result="no"))
    with pytest.raises(PsnlError, match="has results"):
        lab.discard(first.name)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"size": 0}, "size is 0"),
        ({"size": 8, "positive_controls": 8}, "fill all 8 wells"),
        ({"top": 5}, "size="),
        ({"max_proteins": 1}, "from 2 up"),
    ],
)
def test_wishes_that_cannot_be_met(lab, options, words):
    with pytest.raises(PsnlError, match=words):
        lab.batch(**options)


def test_the_workbook_comes_back_as_it_is(lab, awkward, tmp_path):
    batch = lab.batch(100, nodes=awkward)
    with pytest.warns(PsnlWarning) as caught:
        workbook, table = psnl.export_batch(batch, tmp_path / "out")
    assert "has a sequence" in str(caught[0].message)
    book = openpyxl.load_workbook(workbook)
    assert not any(c.data_type == "f" for sheet in book for row in sheet.iter_rows() for c in row)
    for at, cell in ((1, "B3"), (8, "C2"), (96, "B12")):  # B1, A2, and the next plate's A1
        names = batch.table.loc[at, ["source_name", "target_name"]]
        assert book["Plate map"][cell].value.split("\n")[:2] == list(names)
    column = [cell.value for cell in book["Pairs"][1]].index("result") + 1
    for row, role in enumerate(batch.table["role"], 2):
        book["Pairs"].cell(row, column, "+" if "control" in role or row % 4 == 0 else "-")
    book.save(workbook)
    receipt = lab.record(workbook)
    assert (receipt.new, receipt.warnings) == (100, [])
    assert pairs(lab.results()) == pairs(batch.table)
    record = lab.hit_rates()
    assert [(r.title, r.positive, r.pairs) for r in record.batches] == [("Batch 1", 23, 92)]
    assert [(r.positive, r.pairs) for r in record.controls] == [(4, 4), (4, 4)]
    assert "92 pairs" in lab.moves().sentence
    with pytest.raises(PsnlError, match="exists"):
        psnl.export_batch(batch, tmp_path / "out")

    filled = pd.read_csv(table, dtype=str, keep_default_na=False).assign(result="no", assay="LuTHy")
    filled.to_csv(table, index=False)
    assert lab.record(table).new == 100


def test_controls_are_known_without_their_column(lab):
    lab.record(lab.batch(24).table[["target", "source"]].assign(result="yes"))
    assert lab.hit_rates().overall.pairs == 22


@pytest.mark.slow
def test_inputs_for_structure_prediction(yeast):
    batch = yeast.lab.batch(150)
    files, notes = files_of(batch, 2_000)
    made, table = {file.name: file.content() for file in files}, batch.table
    fits = table["source_length"] + table["target_length"] <= 2_000
    assert 100 < fits.sum() < 150 and table["source_accession"].str.fullmatch(r"\w{6,10}").all()
    assert all(f"{r.source_name}–{r.target_name}" in notes[0] for r in table[~fits].itertuples())
    chains = [
        [batch.proteins[end].sequence for end in (row.source, row.target)]
        for row in table[fits].itertuples()
    ]
    colabfold = pd.read_csv(io.BytesIO(made["batch-1-colabfold.csv"]))
    assert list(colabfold.columns) == ["id", "sequence"] and colabfold["id"].is_unique
    assert colabfold["sequence"].str.split(":").tolist() == chains
    first, second = (json.loads(made[f"batch-1-alphafold-server-{n}.json"]) for n in (1, 2))
    assert (len(first), len(first + second)) == (100, len(chains))
    assert first[0] == {
        "name": colabfold["id"][0],
        "modelSeeds": [],
        "sequences": [{"proteinChain": {"sequence": each, "count": 1}} for each in chains[0]],
        "dialect": "alphafoldserver",
        "version": 1,
    }

    scores = pd.read_csv(io.BytesIO(made["batch-1-structures.csv"]))
    scores.loc[:1, "ipTM"] = [0.85, 0.2]
    assert [row.computed for row in yeast.lab.record(scores, threshold=0.8).results] == [True] * 2
    assert yeast.lab.planned(batch.name).table["prediction"][0] == "ipTM positive (0.85)"
    assert pairs(yeast.candidates(top=1).unrated) == pairs(table)[:1]

    one, other = table["source"][0], table["target"][0]
    for sequence, words in (("MUSE", "Server's file (a residue is none"), ("", "is missing")):
        batch.proteins[one] = replace(batch.proteins[one], sequence=sequence, accession="")
        told = structures.omissions(structures.jobs_of(batch))
        assert words in told[0] and batch.proteins[other].name in told[0]
        assert "accession is missing" in told[-1]
    batch.proteins[one] = replace(batch.proteins[one], sequence="A" * 2000)
    assert "free GPU" in " ".join(structures.omissions(structures.jobs_of(batch)))


@pytest.mark.parametrize(
    ("positive", "told"),
    [
        ("positive control", []),
        ("candidate", ["0 of 3 positive controls"]),
        ("control", ["3 of 3 negative controls"]),
    ],
)
def test_failed_controls_are_pointed_out(lab, positive, told):
    table = lab.batch(12, positive_controls=3, negative_controls=3).table
    lab.record(table.assign(result=table["role"].str.contains(positive).astype(int)))
    warnings = lab.hit_rates().warnings
    assert [text.split(": ")[1].split(" came")[0] for text in warnings] == told
