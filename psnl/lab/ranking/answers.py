"""A query's answer once there are results. What was recorded later no longer describes it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from psnl.lab.ranking.steering import Steered
from psnl.lab.results.record import Record, suspects
from psnl.queries.candidates import Candidates
from psnl.queries.table import with_rates
from psnl.queries.trust.bands import HitRates
from psnl.queries.trust.outlook import Outlook, Standard, outlook_of
from psnl.queries.trust.rates import measure
from psnl.wording import counted, in_words

if TYPE_CHECKING:
    import pandas as pd

_FILLED_SHARE = 0.2
_CAUTION = "These are other pairs than the tested ones, so they may do worse or better."


@dataclass(frozen=True, eq=False)
class LabCandidates(Candidates):
    screen: Steered = field(repr=False)
    record: Record = field(repr=False)

    @classmethod
    def of(cls, found: Candidates, record: Record) -> LabCandidates:
        screen, query = found.screen, found.query
        assert isinstance(screen, Steered)
        parts: dict[str, Any] = {each.name: getattr(found, each.name) for each in fields(found)}
        if screen.steers(query.ranking):
            parts["description"] += f"; re-ranked by {counted(len(screen.outcomes), 'lab result')}"
        if query.kind != "pairs":
            parts["description"] += "; without tested pairs and set-aside nodes"
        if len(aside := query.nodes[screen.findings.aside[query.nodes]]):
            names = in_words(list(found.network.nodes.labels[aside]))
            parts["notes"] += (f"You set aside {names}, so no candidates of theirs are listed.",)
        return cls(**parts, record=record)

    @cached_property
    def table(self) -> pd.DataFrame:
        later = Standard(self.screen.original, self.query.ranking).columns(self.rows)
        if self.screen.steers(self.query.ranking):
            later = dict.fromkeys(later, np.full(len(self.rows), np.nan))
        return with_rates(self.unrated, self.hit_rates.columns(len(self.rows))).assign(**later)

    @cached_property
    def unrated(self) -> pd.DataFrame:
        table = super().unrated
        if self.query.kind not in ("pairs", "partners"):
            return table
        ends = np.sort(np.column_stack([self.rows.source, self.rows.target])).tolist()
        return table.assign(tested=[self.screen.findings.tested.get((a, b), "") for a, b in ends])

    @cached_property
    def outlook(self) -> Outlook:
        screen, record = self.screen, self.record
        lost = int(self._adrift.sum())
        before = outlook_of(screen.original, self.query, self.rows, self._subject, lost)
        if not (record.sentence and len(self.rows)) or before.basis == "newcomers":
            return before
        how = "re-ranked by" if screen.steers(self.query.ranking) else "in an order that ignores"
        rate = record.overall
        sentence = (
            f"{self._subject}, {how} your results; so far {rate.positive:,} of "
            f"{counted(rate.pairs, 'tested candidate')} {'was' if rate.positive == 1 else 'were'} "
            f"positive ({record.figure}, 95% interval {rate.interval}), which is a record, not a "
            "forecast."
        )
        warnings = (*before.warnings, *self._on_sticky())
        return Outlook("lab", sentence, record.figure, (_CAUTION,), warnings)

    def _on_sticky(self) -> Iterator[str]:
        """A node that is positive with everything is favoured, and may then fill a list."""
        if not self.screen.steers(self.query.ranking) or self.query.kind == "pairs":
            return
        ends = np.append(self.rows.source, self.rows.target)
        ids = self.network.nodes.ids[ends[~np.isin(ends, self.query.nodes)]]
        for each in suspects(self.screen.findings):
            count = int((ids == each.node).sum()) if each.kind == "sticky" else 0
            if count >= max(_FILLED_SHARE * len(self.rows), 3):
                yield (
                    f"{each.sentence} It is in {count:,} of these {len(self.rows):,} rows. If you "
                    "doubt its results, leave it out (--set-aside)."
                )

    @cached_property
    def hit_rates(self) -> HitRates:
        rates = measure(self.screen.original, self.query, self.rows, self._adrift)
        return replace(rates, basis=f"{rates.basis} Lab results play no part in it.")
