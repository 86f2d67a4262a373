"""The shortlist: pairs that a user ticked, with their notes, kept in the run folder."""

from __future__ import annotations

import hashlib
import json
import math
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING

from filelock import FileLock, Timeout

from psnl.errors import PsnlError
from psnl.runs.store.files import saving, write_atomically
from psnl.runs.store.folder import RunFolder

if TYPE_CHECKING:
    from psnl.queries.candidates import Candidates

MAX_PICKS, MAX_NOTE = 2_000, 2_000


@dataclass(frozen=True)
class Pick:
    """A pair of node ids, and what the query that found it said at the time."""

    source: str
    target: str
    note: str = ""
    query: str = ""
    unmatched: tuple[str, ...] = ()
    basis: str = ""  # how the hit rate on hidden edges was measured, or why it was not
    rank: int | None = None
    hit_rate: float | None = None
    checks: int = 0
    rival: str = ""
    rival_hit_rate: float | None = None
    reason: str = ""  # of a partner, which is about the whole list; a pair's is found on export
    aliases: str = ""  # which names of the query were aliases, as a sentence

    @property
    def pair(self) -> frozenset[str]:
        return frozenset((self.source, self.target))


def _pick(found: Candidates, rank: int, note: str, rated: bool) -> Pick:
    if not 1 <= rank <= len(found.rows):
        raise PsnlError(f"There is no rank {rank}: the query has {len(found.rows):,} rows.")
    if (line := found.unrated.iloc[rank - 1])["status"] == "known":
        raise PsnlError(
            f"{line['target_name']} already has an edge to every listed node, so it has no missing "
            "edge for the shortlist. Choose another row."
        )
    pick = Pick(
        *found.pair(rank - 1),
        note=note,
        query=found.description,
        unmatched=tuple(str(each) for each in found.unmatched),
        rank=int(rank),
        aliases=found.alias_note,
        reason=found.partner_reason(rank - 1),
    )
    if not rated:
        return pick
    line = found.table.iloc[rank - 1]
    ours, theirs = (
        None if math.isnan(line[name]) else float(line[name])
        for name in ("hit_rate", "rival_hit_rate")
    )
    pick = replace(pick, basis=found.hit_rates.basis, hit_rate=ours, checks=int(line["checks"]))
    return replace(pick, rival=line["rival"], rival_hit_rate=theirs)


def _checked(note: str) -> str:
    if len(note) > MAX_NOTE:
        raise PsnlError(f"The note has {len(note):,} characters. Keep it to {MAX_NOTE:,}.")
    return note


class Shortlist:
    """One person's picks. Each change touches only its own pairs, so two windows lose nothing.

    On a shared server each visitor (`owner`) has a list of their own, even on a shared run.
    """

    def __init__(self, folder: RunFolder, owner: str | None = None) -> None:
        whose = f"-{hashlib.sha256(owner.encode()).hexdigest()[:24]}" if owner else ""
        self._file = folder.state / f"shortlist{whose}.json"

    def read(self) -> list[Pick]:
        """The picks, in the order in which they were added.

        >>> import psnl
        >>> run = psnl.train("lesmis", "read-run", trials=0)
        >>> run.shortlist.read()
        []

        Returns:
            Each has its `source`, `target`, `note`, `query` and `rank`.
        """
        try:
            stored = json.loads(self._file.read_bytes())["picks"]
            return [Pick(**each | {"unmatched": tuple(each["unmatched"])}) for each in stored]
        except FileNotFoundError:
            return []
        except (OSError, ValueError, KeyError, TypeError):
            raise PsnlError(
                f"The shortlist in {self._file} cannot be read, and was left as it is. "
                "Restore it from a copy, or move it away to start a new one."
            ) from None

    def keep(
        self, found: Candidates, ranks: Iterable[int], note: str | None = None, rated: bool = True
    ) -> None:
        """Add rows of a query. A pair that is there keeps its place, and its note unless given.

        >>> import psnl
        >>> run = psnl.train("lesmis", "kept-run", trials=0)
        >>> run.shortlist.keep(run.candidates(), [1, 3], "Ask Marius")
        >>> [(pick.rank, pick.note) for pick in run.shortlist.read()]
        [(1, 'Ask Marius'), (3, 'Ask Marius')]

        Args:
            found: What `run.candidates` gave.
            ranks: Its rows, counted from 1.
            note: For each of them.
            rated: Whether to keep their rates on hidden edges too, which are slow to measure.
        """
        picks = [_pick(found, rank, _checked(note or ""), rated) for rank in ranks]

        def change(kept: list[Pick]) -> list[Pick]:
            by_pair = {pick.pair: pick for pick in kept}
            for pick in picks:
                old = by_pair.get(pick.pair, pick)
                by_pair[pick.pair] = old if note is None else replace(old, note=note)
            if len(by_pair) > MAX_PICKS:
                raise PsnlError(
                    f"A shortlist holds {MAX_PICKS:,} pairs. Export the candidates for more."
                )
            return list(by_pair.values())

        self._change(change)

    def annotate(self, source: str, target: str, note: str) -> None:
        """Set a pair's note. If another window removed the pair, the note brings it back.

        >>> import psnl
        >>> run = psnl.train("lesmis", "noted-run", trials=0)
        >>> run.shortlist.annotate("Cosette", "Gavroche", "Never met?")
        >>> run.shortlist.read()[0].note
        'Never met?'

        Args:
            source: One node's id.
            target: The other's.
            note: It replaces any that the pair has.
        """
        new = Pick(source, target, _checked(note))

        def change(kept: list[Pick]) -> list[Pick]:
            if all(pick.pair != new.pair for pick in kept):
                return [*kept, new]
            return [replace(pick, note=note) if pick.pair == new.pair else pick for pick in kept]

        self._change(change)

    def remove(self, source: str, target: str) -> None:
        """Take a pair off the list, with its note.

        >>> import psnl
        >>> run = psnl.train("lesmis", "removed-run", trials=0)
        >>> run.shortlist.annotate("Cosette", "Gavroche", "Never met?")
        >>> run.shortlist.remove("Gavroche", "Cosette")
        >>> run.shortlist.read()
        []

        Args:
            source: One node's id.
            target: The other's.
        """
        self._change(lambda kept: [pick for pick in kept if pick.pair != {source, target}])

    def restore(self, pick: Pick, place: int) -> None:
        """Undo a removal. If the pair has come back meanwhile, it keeps both notes."""

        def change(kept: list[Pick]) -> list[Pick]:
            notes = [pick.note, *(each.note for each in kept if each.pair == pick.pair)]
            back = replace(pick, note=" ".join(dict.fromkeys(filter(None, notes)))[:MAX_NOTE])
            others = [each for each in kept if each.pair != pick.pair]
            return [*others[:place], back, *others[place:]]

        self._change(change)

    def _change(self, change: Callable[[list[Pick]], list[Pick]]) -> None:
        with saving(self._file.parent):
            self._file.parent.mkdir(exist_ok=True)
            try:
                with FileLock(self._file.with_suffix(".lock"), timeout=10):
                    picks = [asdict(pick) for pick in change(self.read())]
                    write_atomically(self._file, json.dumps({"picks": picks}, indent=1))
            except Timeout:
                raise PsnlError("The shortlist is being saved elsewhere. Try again.") from None
