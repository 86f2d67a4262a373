"""Ask a screen for candidates, for the reasons behind one, and for its least plausible edges."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from psnl.display import in_html
from psnl.errors import PsnlError, in_python
from psnl.lookup import finder_for
from psnl.network import Network
from psnl.queries import names, table
from psnl.queries.evidence import Evidence, adrift, reason_by_partners
from psnl.queries.names import Account, Unmatched
from psnl.queries.newcomer_rows import with_newcomers
from psnl.queries.newcomers import everyone
from psnl.queries.partners import Partners, Recovery, partner_reason, rank_partners, recovery
from psnl.queries.query import Query
from psnl.queries.question import DEFAULT_TOP, Question
from psnl.queries.reasons import reasons_for
from psnl.queries.rows import select
from psnl.queries.trust import confirmation
from psnl.queries.trust.bands import HitRates
from psnl.queries.trust.outlook import Outlook, Standard, outlook_of
from psnl.queries.trust.rates import measure
from psnl.screening.rankings import Ranked
from psnl.wording import counted, in_words

if TYPE_CHECKING:
    import pandas as pd

    from psnl.screening.screen import Screen

SHOWN_ROWS = 20


@dataclass(frozen=True, eq=False)
class Candidates:
    """The answer to one query. Only the rows are found at once, and the rest when it is read.

    >>> import psnl
    >>> run = psnl.train("lesmis", "asked-run", trials=0)
    >>> found = run.candidates(nodes=["Cosette", "Marius", "Gavroch"], top=5)
    >>> len(found.table), str(found.unmatched[0])
    (5, 'Gavroch: unknown; did you mean Gavroche?')

    Attributes:
        table: A data frame, best row first. docs/candidates.md describes its columns.
        outlook: What to expect of these rows in a later experiment; print it.
        description: The query, in words.
        unmatched: The names that were left out, each with the reason.
        aliases: Each name that was found as an alias, with its node's own name.
        notes: What else the reader should know.
        confirmation: What the second network has of these rows, if one was given.
        hit_rates: How the same query puts hidden edges back, which only compares methods.
    """

    description: str
    unmatched: tuple[Unmatched, ...]
    aliases: dict[str, str]
    notes: tuple[str, ...]
    confirmation: confirmation.Confirmation | None = field(repr=False)
    query: Query = field(repr=False)
    rows: Ranked = field(repr=False)  # the table's pairs, as node indices
    partners: Partners | None = field(repr=False)
    network: Network = field(repr=False)  # with its newcomers, if any was asked about
    screen: Screen = field(repr=False)

    def _repr_html_(self) -> str:
        first = self.unrated.head(SHOWN_ROWS)
        columns = ["rank", "source_name", "target_name", "known_links", "predicted_links"]
        columns += ["weight"] * self.network.weighted + ["shared_partners", "confirmed"]
        shown = first[[name for name in columns if name in first]]
        unused = "; ".join(map(str, self.unmatched[:SHOWN_ROWS]))
        return in_html(
            self.description,
            str(self.outlook),
            self.confirmation.sentence if self.confirmation else "",
            shown.assign(flags=table.flags_in_words(first, self.network)),
            f"{len(first)} of {counted(len(self.rows), 'row')}. .table has every row and column.",
            self.alias_note,
            unused and f"Not used ({len(self.unmatched):,}): {unused}",
            *map(in_python, self.notes),
        )

    @cached_property
    def table(self) -> pd.DataFrame:
        later = Standard(self.screen, self.query.ranking).columns(self.rows)
        return table.with_rates(self.unrated, self.hit_rates.columns(len(self.rows))).assign(
            **later
        )

    @cached_property
    def unrated(self) -> pd.DataFrame:
        """The table without its rates, which take longer than all the rest."""
        if self.partners is None:
            frame = table.pair_table(self.screen, self.rows)
        else:
            frame = table.partner_table(self.screen, self.query, self.partners, self.rows)
        if self.confirmation is not None:
            frame["confirmed"] = self.confirmation.hits[self.query.ranking]
        shared = frame["shared_partners"].to_numpy()
        return frame.assign(**table.flag_columns(self.screen, self.rows, shared))

    @cached_property
    def outlook(self) -> Outlook:
        """What later releases say to expect of these rows."""
        lost = int(self._adrift.sum())
        return outlook_of(self.screen, self.query, self.rows, self._subject, lost)

    @cached_property
    def hit_rates(self) -> HitRates:
        """How the same query puts hidden edges back. That compares methods."""
        return measure(self.screen, self.query, self.rows, self._adrift)

    @cached_property
    def recovery(self) -> Recovery | None:
        """A second test, of partners."""
        return None if self.partners is None else recovery(self.screen, self.query)

    @property
    def alias_note(self) -> str:
        found = [f"{alias} as {name}" for alias, name in self.aliases.items()]
        return f"Found by alias: {in_words(found, 200)}." if found else ""

    def pair(self, row: int) -> tuple[str, str]:
        """The ids of a row (from 0). For a partner, its likeliest missing edge to the list."""
        ids = self.network.nodes.ids
        return ids[self.rows.source[row]], ids[self.rows.target[row]]

    def partner_reason(self, row: int) -> str:
        """One sentence on why a partner is listed; empty if the rows are pairs."""
        if self.partners is None:
            return ""
        return partner_reason(self.network, self.partners, row, self.query.nodes)

    @cached_property
    def _adrift(self) -> np.ndarray:
        if self.partners is not None:
            return np.zeros(len(self.rows), bool)
        shared = self.unrated["shared_partners"].to_numpy()
        return adrift(self.network, self.rows.source, self.rows.target, shared)

    @property
    def _subject(self) -> str:
        query, count = self.query, len(self.rows)
        these = f"These are the {count:,}" if count > 1 else "This is the"
        edges, listed = "edges" if count > 1 else "edge", f"your list of {len(query.nodes):,}"
        name = "".join(self.network.nodes.labels[query.nodes[:1]])
        return {
            "network": f"{these} likeliest missing {edges} of the whole network",
            "node": f"{these} likeliest missing {edges} of {name}",
            "list": f"{these} likeliest missing {edges} from {listed}",
            "within": f"{these} likeliest missing {edges} within {listed}",
            "partners": f"{these} {'nodes' if count > 1 else 'node'} tied most closely to {listed}",
            "pairs": f"These are {count:,} of your pairs, likeliest first"
            if count > 1
            else "This is one of your pairs",
        }[query.kind] + ", after filters" * (query.filtered and self.confirmation is None)


def screen(engine: Screen, module_of: np.ndarray | None = None, **options: Any) -> Candidates:
    """The likeliest missing edges, best first. The options are those of `Run.candidates`.

    `module_of` saves finding the modules, for a question that filters by them.
    """
    question, account, own = Question(**options), Account(), engine.network
    question.check(own.n_edges, own.weighted)
    query, description = question.settle(network := everyone(engine), account)
    if question.modules is not None:
        from psnl.graph.modules import find_modules

        found = find_modules(own, question.detail) if module_of is None else module_of
        query = replace(query, module_of=found)
    filtered, overlap = query.filtered, None
    asked = np.append(query.nodes, query.pairs)
    newcomers = np.unique(asked[asked >= own.n_nodes])
    if question.against is not None:
        overlap = confirmation.match_network(own, confirmation.read_second(question.against))
        query = confirmation.restrict(query, overlap)
        description += f"; both ends also in {overlap.name}"
    linked = query.without_newcomers(own.n_nodes)
    if query.kind == "partners" and not len(linked.nodes):
        raise PsnlError("No node of the list has an edge. Leave out --by partner.")

    partners = rank_partners(engine, linked) if query.kind == "partners" else None
    rows = table.likeliest_links(engine, linked, partners) if partners else select(engine, linked)
    if len(newcomers) and partners is None and overlap is None:
        rows = with_newcomers(engine, query, rows)
    else:
        query = linked
    account.notes += _on_newcomers(network, query, rows, newcomers)
    check = None if overlap is None else confirmation.confirm(engine, query, overlap, rows)
    if len(rows) < query.top and filtered and query.kind in ("network", "node", "list"):
        account.notes.append(
            f"Only {len(rows):,} of the better candidates pass the filters. Loosen them for more."
        )
    if not own.weighted:
        account.notes.append("The network has no weights, so the estimated weights mean nothing.")
    told = description, tuple(account.unmatched), account.aliases, tuple(account.notes)
    return Candidates(
        *told, check, query, rows, partners, own if query is linked else network, engine
    )


def explain(engine: Screen, first: str, second: str) -> Evidence:
    """All the reasons for a pair of names."""
    return reasons_for(engine, *_ends(engine, first, second))


def reason(engine: Screen, first: str, second: str) -> str:
    """The sentence of `explain`, in less time."""
    ends = _ends(engine, first, second)
    own = max(ends) < engine.network.n_nodes
    quick = reason_by_partners(engine.network, *ends) if own else None
    return quick or reasons_for(engine, *ends).reason


def _ends(engine: Screen, first: str, second: str) -> tuple[int, int]:
    source, target = (names.one(everyone(engine), str(name)) for name in (first, second))
    if source == target:
        raise PsnlError(f"{first!r} and {second!r} are the same node. Name two different ones.")
    return source, target


def surprising(engine: Screen, top: int = DEFAULT_TOP) -> pd.DataFrame:
    """The known edges that a model which had not seen them finds least plausible."""
    Question(top).check(engine.network.n_edges, engine.network.weighted)
    if engine.rehearsal is None:
        raise PsnlError(
            "Surprising edges need a ranker that was tested on hidden edges, and this run has "
            "none. If it was stopped, resume it."
        )
    return table.surprising_table(engine, engine.surprising(int(top)))


def warm_up(engine: Screen) -> None:
    """Build the tables and load the kernels that the first queries would otherwise wait for."""
    found = screen(engine)
    if found.outlook and len(found.rows):
        ends = int(found.rows.source[0]), int(found.rows.target[0])
        reasons_for(engine, *ends)
        reason_by_partners(engine.network, *ends)
    linked = np.flatnonzero(engine.network.degree)[:20]
    engine.score(linked[:-1], linked[1:])  # some of these pairs are not scored ahead
    finder_for(everyone(engine).nodes).search("\0")  # which fits no name, and so tries them all


def _on_newcomers(network: Network, query: Query, rows: Ranked, newcomers: np.ndarray) -> list[str]:
    if not len(newcomers):
        return []
    whose, notes = np.maximum(rows.source, rows.target), []
    listed, count = np.isin(newcomers, whose), int(np.isin(whose, newcomers).sum())
    if 0 < count < len(rows):
        notes.append(
            f"From row {len(rows) - count + 1:,} on are the candidates of nodes without an edge "
            f"({in_words(list(network.nodes.labels[newcomers[listed]]))}). They rest on outside "
            "evidence alone, and cannot be ranked among the others."
        )
    if not listed.all():
        why = "Outside evidence links them to no node that this query has room for."
        if not np.isin(newcomers, np.append(query.nodes, query.pairs)).any():
            why = "This kind of query needs edges. Ask for their own candidates."
        left = in_words(list(network.nodes.labels[newcomers[~listed]]))
        notes.append(f"Nodes without an edge that got no row: {left}. {why}")
    return notes
