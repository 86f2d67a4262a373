"""Tables of results, as labs write them."""

import csv
import datetime

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from psnl import PsnlError

P, N, U = "positive", "negative", "unclear"
PAIRS = [f"gene{10 + at},gene{101 + at}" for at in range(6)]


def rows(header, *cells):
    return [header] * bool(header) + [f"{p},{c}" for p, c in zip(PAIRS, cells, strict=False)]


@pytest.mark.parametrize(
    ("header", "cells", "options", "wanted"),
    [
        ("source,target,result", ["Positive", "NEG", "unclear", ""], {}, [P, N, U]),
        ("bait,prey,Result", ["1", "0", "1.0", "NA"], {}, [P, N, P]),
        ("a,b,outcome", ["yes", "no", "?", "not tested"], {}, [P, N, U]),
        ("source,target,result", ["+", "-", "+/-", "−", "'+", "++"], {}, [P, N, U, N, P, P]),
        ("source,target,result", ["-", "-"], {}, [N, N]),
        ("source,target,result", ["TRUE", "FALSE"], {}, [P, N]),
        ("source,target,Y2H", ["1", "0"], {}, [P, N]),
        ("", ["positive", "negative"], {}, [P, N]),
        ("", ["1", "0", "0"], {}, [P, N, N]),
        (
            "source,target,result",
            ["3.5", "2", "0.1", "-", "failed"],
            {"threshold": 2},
            [P, P, N, U],
        ),
        (
            "source,target,p",
            ["0.01", "0.4"],
            {"result": "p", "threshold": 0.05, "below": True},
            [P, N],
        ),
        ("source,target,result,score", [",9", ",1", ","], {"threshold": 5}, [P, N]),
        ("source,target,result,score", ["no,9", ",1"], {}, [N]),
        ("source,target,rep1,rep2", ["+,-", "-,"], {}, [P, N, N]),
        ("source,target,Y2H,MAPPIT", ["1,0", "1,1"], {"result": "mappit"}, [N, P]),
    ],
)
def test_spellings(lab, sheet, header, cells, options, wanted):
    lab.record(sheet(*rows(header, *cells)), **options)
    assert list(lab.results()["result"]) == wanted


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (rows("source,target,result", "yes", "perhaps not"), "Line 3 has the result 'perhaps not'"),
        (rows("source,target,result", "1", "0.4"), "0.4 on line 3.*threshold="),
        (rows("source,target,score", "1", "0"), "threshold="),
        (rows("source,target,result", "", ""), "is empty"),
        (rows("source,target,weight", "1", "1"), "no column titled result"),
        (rows("source,target,Y2H,MAPPIT", "1,0", "0,1"), "one of: Y2H, MAPPIT"),
        (rows("source,target,score,psnl_weight", "3.2,1", "2.1,1"), "no column titled result"),
        (rows("source,target,result", '"1,250"', "900"), "thousands"),
        (rows("source,target,result,note", "yes," + "x" * 2001), "note on line 2"),
        (["source,target", *PAIRS], "no results"),
        (["source,target,result"], "no rows"),
        (["source,target,result", "who,what,yes"], "No row"),
    ],
)
def test_a_table_that_is_not_understood_changes_nothing(lab, own_run, sheet, lines, words):
    with pytest.raises(PsnlError, match=words):
        lab.record(sheet(*lines))
    assert not list(own_run.folder.state.glob("lab*.json"))


def test_the_receipt_and_what_each_row_keeps(lab, own_run, sheet):
    edge = own_run.network.nodes.ids[[own_run.network.source[-1], own_run.network.target[-1]]]
    receipt = lab.record(
        sheet(
            "bait,prey,result,assay,replicate,date,score,comment",
            "gene10,GENE101,+,Y2H,1,2026-03-01,7.5,strong",
            "gene101,gene10,-,Y2H,2,,,",
            "gene11,gene102,-,AlphaFold 3,,,0.2,",
            f"{edge[0]},{edge[1]},+,Y2H,,,,",
            "gene12,gene12,+,Y2H,,,,",
            "gene12,loner,-,Y2H,,,,",
            "gene12,gnee103,+,Y2H,,,,",
            "gene12,twin,+,Y2H,,,,",
            "gene13,gene104,,,,,,",
        )
    )
    assert (receipt.new, receipt.left_out, receipt.untested) == (6, 2, 1)
    assert "did you mean gene103" in receipt.unmatched["gnee103"]
    assert "could be any of" in receipt.unmatched["twin"]
    assert [set(pair.split("–")) for pair in receipt.disagreements] == [{"gene10", "gene101"}]
    assert "1 computed result, 1 known edge and 1 self pair" in str(receipt)
    first, second = lab.results().iloc[:2].to_dict("records")
    kept = [first[name] for name in ("source_name", "assay", "replicate", "date", "score", "note")]
    assert kept == ["gene10", "Y2H", "1", "2026-03-01", 7.5, "strong"]
    assert (second["source_name"], second["result"]) == ("gene101", N)
    overall = lab.hit_rates().overall
    assert (overall.positive, overall.pairs) == (1, 2)


def test_a_table_counts_once_however_often_it_grows(lab, sheet):
    half = sheet(*rows("source,target,result", "yes", "no"), f"{PAIRS[1]},no")
    assert lab.record(half).new == 3  # equal rows in one table are replicates
    assert lab.record(half).entry is None
    whole = sheet(*rows("source,target,result", "1", "0", "0"), name="later.csv")
    assert (lab.record(whole).new, len(lab.results())) == (1, 4)
    assert lab.record(lab.results()).entry is None
    lab.undo(1)
    assert len(lab.results()) == 3
    lab.undo()
    assert lab.results().empty
    with pytest.raises(PsnlError, match="nothing to undo"):
        lab.undo()
    assert lab.undo(1, redo=True).title == "plate.csv"
    assert len(lab.results()) == 3


def test_a_spreadsheet_s_numbers_and_a_score_that_is_none(lab, sheet):
    lab.record(sheet(*rows("source,target,result,replicate,score", "yes,1,2", "no,2,")))
    again = lab.record(
        sheet(*rows("source,target,result,replicate,score", "yes,1.0,2.0", "no,2.0,<0.1"))
    )
    assert again.entry is None and "'<0.1' on line 3" in again.warnings[0]


def test_another_threshold_reads_the_same_tests_again(lab, sheet):
    file = sheet(*rows("source,target,signal", "1.5", "4"))
    lab.record(file, threshold=1)
    lab.record(file, threshold=2)
    assert list(lab.results()["result"]) == [N, P]


def test_a_computed_score_is_known_by_its_title(lab, sheet):
    lab.record(sheet(*rows("source,target,ipTM", "0.9", "0.2")), threshold=0.8)
    assert list(lab.results()["computed"]) == [True, True]
    assert (lab.hit_rates().overall.pairs, lab.hit_rates().sentence) == (0, "")


def test_a_workbook_keeps_the_year_of_its_dates(lab, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["bait", "prey", "result", "date"])
    book.active.append(["gene10", "gene101", True, datetime.date(2025, 3, 9)])
    book.active.append(["gene11", "gene102", 0, "in spring"])
    book.save(tmp_path / "plate.xlsx")
    lab.record(tmp_path / "plate.xlsx")
    assert lab.results()[["result", "date"]].values.tolist() == [
        [P, "2025-03-09"],
        [N, "in spring"],
    ]


def test_data_frames_and_single_results(lab):
    table = pd.DataFrame({"source": ["gene10"] * 3, "target": ["gene101", "gene102", "gene103"]})
    lab.record(table.assign(result=[1, None, 0]))
    lab.record(table.assign(result=[False, True, False]), assay="MAPPIT")
    lab.add("gene20", "gene21", True, score=2)
    assert list(lab.results()["result"]) == [P, N, N, P, N, P]
    for wrong, words in (
        ({"result": "nope"}, "no result"),
        ({"result": P, "score": "1"}, "finite"),
    ):
        with pytest.raises(PsnlError, match=words):
            lab.add("gene20", "gene21", **wrong)


SPELLINGS = [("positive", "negative"), ("1", "0"), ("Yes", "No"), ("+", "-"), ("TRUE", "FALSE")]


@given(
    truth=st.lists(st.tuples(st.booleans(), st.booleans()), min_size=2, max_size=12),
    spelling=st.sampled_from(SPELLINGS),
    order=st.permutations(range(4)),
    mark=st.sampled_from(",;\t"),
    end=st.sampled_from(["\n", "\r\n"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    note=st.text('ab 1,;"é+', max_size=8),
)
def test_any_layout_is_read_as_written(
    run, tmp_path, truth, spelling, order, mark, end, encoding, note
):
    lines = [["bait", "prey", "result", "note"]]
    for at, (positive, turned) in enumerate(truth):
        ends = [f"gene{10 + at}", f"gene{101 + at}"][:: -1 if turned else 1]
        lines.append([*ends, spelling[not positive], note])
    with (tmp_path / "t.csv").open("w", encoding=encoding, newline="") as file:
        writer = csv.writer(file, delimiter=mark, lineterminator=end)
        writer.writerows([line[at] for at in order] for line in lines)
    found = run.lab.record(tmp_path / "t.csv", dry_run=True).results
    label = dict(zip(run.network.nodes.ids, run.network.nodes.labels, strict=True))
    assert [(label[row.source], label[row.target], row.result == P) for row in found] == [
        (*line[:2], positive) for line, (positive, _) in zip(lines[1:], truth, strict=True)
    ]


@settings(max_examples=80)
@given(
    st.lists(st.tuples(st.integers(0, 130), st.integers(0, 9), st.binary(max_size=3)), max_size=4)
)
def test_a_mangled_file_is_read_or_refused_in_words(run, tmp_path, edits):
    data = "\n".join(rows("source,target,result,score,date", *["yes,1.5,2026-01-02", ",0,"] * 2))
    content = bytearray(data.encode())
    for at, length, new in edits:
        content[at : at + length] = new
    (tmp_path / "t.csv").write_bytes(content)
    try:
        receipt = run.lab.record(tmp_path / "t.csv", threshold=1, dry_run=True)
    except PsnlError as error:
        assert edits and "\n" not in str(error)
    else:
        assert receipt.results and {row.result for row in receipt.results} <= {P, N, U}
