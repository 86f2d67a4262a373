"""STRING's evidence channels, and its combined score from a choice of them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from psnl.errors import PsnlError
from psnl.io.build.collect import Collector
from psnl.io.tabular import arrow, vocabulary
from psnl.io.tabular.numbers import parse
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
    names: list[str]
    columns: list[int]
    scale: float  # 1000 in the bulk files, and 1 elsewhere

    def combine(self, cells: Sequence[pa.Array], found: Collector) -> np.ndarray:
        """The score in the file's units and to its precision, or 0 where there is no evidence."""
        doubt = np.ones(len(cells[0]))
        for column in cells:
            score = found.numbers.read(column) / self.scale
            if np.isnan(score).any() and not pa.types.is_floating(column.type):
                # Cytoscape leaves a channel without evidence empty.
                score[arrow.matches(column, r"^\s*$")] = 0
            doubt *= 1 - np.clip(score - PRIOR, 0, 1 - PRIOR) / (1 - PRIOR)
        thousandths = np.minimum(np.round(1000 * (PRIOR + (1 - PRIOR) * (1 - doubt))), 999)
        return np.where(doubt == 1, 0, thousandths / (1000 / self.scale))


def chosen(table: Table, found: Collector) -> Channels | None:
    """What `--channels` asks for: the channels named, or all but those named with a minus."""
    options, present = found.options, available(table)
    if not options.channels:
        return None
    if not present:
        raise no_channels(found)
    if options.weight is not None:
        raise PsnlError("--channels and --weight both set the weight. Use one of them.")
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
    columns = [at for at, name in enumerate(table.names) if channel_of(name) in names]
    totals = table.column(table.find(*_TOTALS) or 0)
    return Channels(names, columns, 1000.0 if any(parse(x)[0] > 1 for x in totals) else 1.0)


def no_channels(found: Collector) -> PsnlError:
    return found.fault(
        "has no STRING evidence channels for --channels to choose from. "
        "Use a detailed or full links file, or the website's export."
    )
