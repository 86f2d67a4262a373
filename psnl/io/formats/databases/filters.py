"""Count and filter a database's rows by organism, interaction type and experimental system."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np
import pyarrow as pa

from psnl.io.build.collect import Collector
from psnl.io.options import ChoiceNeeded
from psnl.io.string.organisms import COMMON, Organism
from psnl.io.tabular import arrow, vocabulary
from psnl.io.tabular.grid import Batch
from psnl.wording import counted, listed, shown

# The databases file these species under a strain, and STRING under another id.
_STRAINS = {"559292": "4932", "83333": "511145", "316407": "511145", "316385": "511145"}
_COMMON = {str(organism.taxon): organism for organism in COMMON}


def _common(taxon: str) -> Organism | None:
    return _COMMON.get(_STRAINS.get(taxon, taxon))


class Filters:
    """Each row has some kinds under each option. A word keeps a kind, and `-word` leaves it out.

    A row stays if one of its types or systems is kept, or if all of its organisms are.
    """

    def __init__(self, found: Collector) -> None:
        self.found = found
        self.organisms: dict[str, str] = {}  # taxon id to name
        self._crossing = 0  # rows that join two organisms
        self._kept: Counter[str] = Counter()  # rows of each organism that passed its filter

    def organism(self, taxon: str, name: str = "") -> tuple[str, ...]:
        """An end's organism as a kind. A small molecule has none."""
        if not taxon.isdecimal():
            return ()
        if taxon not in self.organisms:
            common = _common(taxon)
            self.organisms[taxon] = name.strip("- ") or (common.name if common else "taxon")
        return (f"{self.organisms[taxon]} ({taxon})",)

    def apply(
        self, batch: Batch, **options: tuple[Callable[..., Iterable[str]], Sequence[pa.Array]]
    ) -> Batch:
        """The rows that stay. Each option has a function of a row's cells, and their columns."""
        alive = np.ones(len(batch.lines), bool)
        for option, (kinds_of, columns) in options.items():
            distinct, rows = arrow.encode_rows(columns)
            counts, stays = self.found.kinds.setdefault(option, Counter()), []
            for cells, count in zip(distinct, np.bincount(rows).tolist(), strict=True):
                kinds = list(dict.fromkeys(filter(None, kinds_of(*map(str.strip, cells)))))
                counts.update(dict.fromkeys(kinds, count))
                stays.append(self._stays(option, kinds))
                if option == "organism" and stays[-1]:
                    self._kept.update(dict.fromkeys(kinds, count))
                    self._crossing += count * (len(kinds) > 1)
            dropped = alive & ~np.array(stays, bool)[rows]
            self.found.drop_from(batch, dropped, option)
            alive &= ~dropped
        return batch.only(alive)

    def _stays(self, option: str, kinds: list[str]) -> bool:
        words = getattr(self.found.options, option)
        wanted = [word for word in words if not word.startswith("-")]
        if any(_fits(word, kind) for word in words if word not in wanted for kind in kinds):
            return False
        kept = [any(_fits(word, kind) for word in wanted) for kind in kinds]
        return not wanted or (any(kept) and (option != "organism" or all(kept)))

    def finish(self) -> None:
        """Once all is read: refuse a word that fitted nothing, and say what is mixed."""
        found = self.found
        found.kinds = {option: counts for option, counts in found.kinds.items() if counts}
        for option, counts in found.kinds.items():
            kinds, flag = [kind for kind, _ in counts.most_common()], option.replace("_", "-")
            for word in getattr(found.options, option):
                if any(_fits(word, kind) for kind in kinds):
                    continue
                what = f"{option.replace('_', ' ')} {shown(word.lstrip('-'))!r}"
                lack = f"{shown(found.name)} has no {what}"
                if not word.startswith("-"):
                    raise ChoiceNeeded(
                        f"{lack}. Give --{flag} some of: {listed(kinds)}.", option, kinds
                    )
                found.warnings.append(f"{lack} to leave out. It has {listed(kinds)}.")
        if len(self._kept) > 1 and not found.options.organism:
            found.warnings.append(
                f"The file mixes {len(self._kept)} organisms, and two meet in "
                f"{counted(self._crossing, 'row')}. Most rows are of "
                f"{shown(self._kept.most_common(1)[0][0])}. To keep one, use --organism."
            )
        types = found.kinds.get("interaction_type", Counter())
        if types["genetic"] and types["physical"] and not found.options.interaction_type:
            found.notes.append(
                f"The evidence is genetic in {counted(types['genetic'], 'row')}; "
                "--interaction-type physical leaves such rows out."
            )


def _fits(word: str, kind: str) -> bool:
    if word.endswith(")"):  # in full, as the receipt has it: strains differ only in the brackets
        return word.lstrip("-").casefold() == kind.casefold()
    return vocabulary.key(word) in _spellings(kind)


def _spellings(kind: str) -> set[str]:
    """A kind as it is written; an organism also by taxon id, species and common name."""
    return {vocabulary.key(text) for text in _names(kind)} - {""}


def _names(kind: str) -> Iterator[str]:
    yield kind
    name, _, taxon = kind.removesuffix(")").rpartition(" (")
    if name and taxon.isdecimal():
        genus, *rest = name.split()
        yield from (taxon, name, genus + "".join(rest[:1]), genus[0] + "".join(rest[:1]))
        if common := _common(taxon):
            yield from (str(common.taxon), common.name, *common.other_names)
