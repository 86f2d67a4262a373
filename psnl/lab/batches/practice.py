"""Results to practise with, for a sample that has a later release."""

from __future__ import annotations

from psnl.io.read import read
from psnl.io.samples import SAMPLES
from psnl.lab.batches.planning import waiting
from psnl.lab.results.outcomes import Findings, sorted_pair

ASSAY = "STRING v12 (practice)"
NOTE = "No experiment: positive means that STRING v12.0 has the pair"
_OLDER, _LATER = SAMPLES["yeast-v11"], SAMPLES["yeast"]


def has_practice(title: str) -> bool:
    return title == _OLDER.title


def practice_sheet(findings: Findings) -> tuple[str, bytes]:
    """A file's name and content: for the batches that await results, or else the sample's own."""
    if not (names := set(waiting(findings).values())):
        sheet = _OLDER.files("results")[0]
        return sheet.name, sheet.read_bytes()
    later = read(_LATER.path)
    known = set(map(sorted_pair, later.nodes.ids[later.source], later.nodes.ids[later.target]))
    lines = ["source,target,result,batch,assay,note"] + [
        f"{well.source},{well.target},{sorted_pair(well.source, well.target) in known},"
        f"{plan.name},{ASSAY},{NOTE}"
        for plan in findings.notebook.plans
        for well in plan.wells * (plan.name in names)
    ]
    return "practice.csv", "\n".join(lines).encode()
