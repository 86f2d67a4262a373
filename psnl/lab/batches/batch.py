"""A planned batch with all that its sheet says: wells, names, accessions, lengths and reasons."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from psnl.io.outside import accessions_of
from psnl.lab.batches.planning import PLATE
from psnl.lab.results.notebook import Plan, Well
from psnl.lab.results.outcomes import Findings, sorted_pair
from psnl.queries import candidates
from psnl.wording import counted, in_words

if TYPE_CHECKING:
    import pandas as pd

    from psnl.screening.screen import Screen

PLATE_ROWS = "ABCDEFGH"
TO_FILL_IN = ("result", "assay", "date", "score", "note")
_CONTROLS = {
    "positive control": "A known edge. It shows whether the assay can find a true pair.",
    "negative control": "A random pair with no partner in common. It shows the background.",
}


@dataclass(frozen=True)
class Protein:
    """What is not known of it is "" or None."""

    id: str
    name: str
    accession: str = ""
    length: int | None = None
    description: str = ""
    sequence: str = ""


def position(at: int) -> tuple[int, str]:
    """The plate and the well of a batch's pair, from 0. Wells fill by columns: A1, B1, …"""
    plate, well = divmod(at, PLATE)
    column, row = divmod(well, len(PLATE_ROWS))
    return plate + 1, f"{PLATE_ROWS[row]}{column + 1}"


@dataclass(frozen=True, eq=False, repr=False)
class Batch:
    """Pairs to test together. `table` has a row for each well; docs/lab.md has its columns."""

    plan: Plan
    screen: Screen
    findings: Findings

    def __repr__(self) -> str:
        return f"<{self.sentence}>"

    @property
    def name(self) -> str:
        return self.plan.name

    @property
    def sentence(self) -> str:
        roles = Counter(well.role for well in self.plan.wells)
        parts = in_words([counted(count, role) for role, count in roles.items()])
        return f"{self.name} has {parts}, among {counted(len(self.proteins), 'protein')}."

    @cached_property
    def proteins(self) -> dict[str, Protein]:
        """By id, in the order of their first wells."""
        nodes, outside = self.findings.nodes, self.findings.network.outside
        unknown = np.full(len(nodes), "", object)
        accessions = outside.accessions if outside else None
        accessions = accessions_of(nodes) if accessions is None else accessions
        sequences = unknown if outside is None or outside.sequences is None else outside.sequences
        descriptions = unknown if nodes.descriptions is None else nodes.descriptions
        lengths = _lengths(nodes.annotations, len(nodes))

        def protein(node: str) -> Protein:
            if (at := self.findings.index.get(node)) is None:
                return Protein(node, self.findings.label(node))
            length = len(sequences[at]) or int(lengths[at]) or None
            return Protein(
                node, nodes.labels[at], accessions[at], length, descriptions[at], sequences[at]
            )

        ends = dict.fromkeys(end for well in self.plan.wells for end in (well.source, well.target))
        return {node: protein(node) for node in ends}

    @cached_property
    def table(self) -> pd.DataFrame:
        import pandas as pd

        computed = {
            sorted_pair(row.source, row.target): " ".join(
                filter(
                    None, [row.assay, row.result, "" if row.score is None else f"({row.score:g})"]
                )
            )
            for row in self.findings.notebook.results
            if row.computed
        }
        rows = [self._row(at, well) for at, well in enumerate(self.plan.wells)]
        table = pd.DataFrame(rows).astype({"source_length": "Int64", "target_length": "Int64"})
        said = [computed.get(sorted_pair(w.source, w.target), "") for w in self.plan.wells]
        return table.assign(prediction=said) if any(said) else table

    def _row(self, at: int, well: Well) -> dict[str, Any]:
        ends = {"source": self.proteins[well.source], "target": self.proteins[well.target]}

        def both(fact: str) -> dict[str, Any]:
            return {f"{end}_{fact}": getattr(protein, fact) for end, protein in ends.items()}

        return (
            dict(zip(("plate", "well"), position(at), strict=True))
            | both("name")
            | {"role": well.role}
            | dict.fromkeys(TO_FILL_IN, "")
            | {"reason": self._reason(well), "source": well.source, "target": well.target}
            | both("accession")
            | both("length")
            | both("description")
            | {"batch": self.name}
        )

    def _reason(self, well: Well) -> str:
        if well.role in _CONTROLS:
            return _CONTROLS[well.role]
        if not {well.source, well.target} <= self.findings.index.keys():
            return "One of these nodes is no longer in the run's network."
        return candidates.reason(self.screen, well.source, well.target)


def _lengths(annotations: dict[str, np.ndarray], size: int) -> np.ndarray:
    """From a node table's column, such as STRING's `protein_size`; 0 where it is not known."""
    for title, values in annotations.items():
        if title.lower().replace("_", " ") in ("length", "protein size") and values.dtype != object:
            return np.nan_to_num(values, posinf=0).clip(0, 1e9)
    return np.zeros(size)
