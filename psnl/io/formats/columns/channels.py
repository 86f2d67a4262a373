"""STRING's evidence channels, and its combined score from a choice of them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from psnl.errors import PsnlError
from psnl.io.build.collect import Collector
from psnl.io.options import ChoiceNeeded
from psnl.io.tabular import arrow, vocabulary
from psnl.io.tabular.numbers import parse, small_whole_numbers
from psnl.io.tabular.table import Table
from psnl.wording import listed, shown

PRIOR = 0.041
# The spellings of the bulk files, the website's export, its API and Cytoscape's stringApp.
_SPELLINGS = {
    "neighborhood": ("neighbourhood", "neighborhoodonchromosome", "nscore"),
    "fusion": ("genefusion", "fscore"),
    "cooccurrence": ("cooccurence", "phylogeneticcooccurrence", "pscore"),
    "coexpression": ("ascore",),
    "experimental": ("experiments", "experimentallydeterminedinteraction", "escore"),
    "database": ("databases", "databaseannotated", "dscore"),
    "textmining": ("automatedtextmining", "tscore"),
}
_TOTALS = ("combined_score", "stringdb::score", "score")


def channel_of(name: str) -> str | None:
    """The channel that a column belongs to. A transferred twin goes with its channel."""
    key = vocabulary.key(name).removeprefix("stringdb").removesuffix("transferred")
    return next((c for c, others in _SPELLINGS.items() if key == c or key in others), None)


def available(table: Table) -> list[str]:
    """The channels of a STRING table, in its order."""
    if table.find(*_TOTALS) is None:
        return []
    found = list(dict.fromkeys(filter(None, map(channel_of, table.header or []))))
    return found if len(found) > 1 else []


@dataclass(frozen=True)
class Channels:
    """The columns of each channel in use. The full files have two for most."""

    columns: dict[str, list[int]]
    scale: float = 1.0  # 1000 in the bulk files

    def read(self, cells: Mapping[int, pa.Array], found: Collector) -> dict[str, np.ndarray]:
        """Each channel's score in thousandths, as uint16."""
        scores = {}
        for name, columns in self.columns.items():
            if len(columns) > 1:
                scores[name] = self._combined([cells[at] for at in columns], found)
            elif self.scale == 1 or (whole := small_whole_numbers(cells[columns[0]])) is None:
                scores[name] = np.round(1000 * self._shares(cells[columns[0]], found))
            else:
                scores[name] = whole
        return {
            name: np.fmin(np.fmax(each, 0), 1000).astype(np.uint16, copy=False)
            for name, each in scores.items()
        }

    def combine(self, cells: Mapping[int, pa.Array], found: Collector) -> np.ndarray:
        """The score in the file's units and to its precision, or 0 where there is no evidence."""
        chosen = [cells[at] for columns in self.columns.values() for at in columns]
        return self._combined(chosen, found) / (1000 / self.scale)

    def _combined(self, cells: Sequence[pa.Array], found: Collector) -> np.ndarray:
        doubt = np.ones(len(cells[0]))
        for column in cells:
            doubt *= 1 - np.clip(self._shares(column, found) - PRIOR, 0, 1 - PRIOR) / (1 - PRIOR)
        thousandths = np.minimum(np.round(1000 * (PRIOR + (1 - PRIOR) * (1 - doubt))), 999)
        return np.where(doubt == 1, 0, thousandths)

    def _shares(self, column: pa.Array, found: Collector) -> np.ndarray:
        whole = small_whole_numbers(column)
        score = (found.numbers.read(column) if whole is None else whole) / self.scale
        if whole is None and not pa.types.is_floating(column.type) and np.isnan(score).any():
            # Cytoscape leaves a channel without evidence empty.
            score[arrow.matches(column, r"^\s*$")] = 0
        return score


def of_table(table: Table, found: Collector) -> Channels:
    """All of the table's channels, or those that `--channels` asks for."""
    present = available(table)
    names = _chosen(present, found) if found.options.channels else present
    titles = [channel_of(name) for name in table.names] if names else []
    columns = {name: [at for at, title in enumerate(titles) if title == name] for name in names}
    totals = table.column(table.find(*_TOTALS) or 0) if names else []
    return Channels(columns, 1000.0 if any(parse(x)[0] > 1 for x in totals) else 1.0)


def _chosen(present: list[str], found: Collector) -> list[str]:
    options = found.options
    if not present:
        raise found.unsupported("channels")
    if options.weight is not None:
        raise ChoiceNeeded("--channels and --weight both set the weight. Use one.", "channels")
    wanted: list[str] = []
    unwanted: list[str] = []
    for word in options.channels:
        name = channel_of(word)
        if name is None or (name not in present and not word.startswith("-")):
            raise found.fault(
                f"has no channel {shown(word)!r}. Give --channels some of: {listed(present)}."
            )
        (unwanted if word.startswith("-") else wanted).append(name)
    names = [name for name in present if name in (wanted or present) and name not in unwanted]
    if not names:
        raise PsnlError(f"--channels leaves no channel, and so no edges. Use {listed(present)}.")
    return names
