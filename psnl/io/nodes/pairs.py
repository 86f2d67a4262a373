"""Tables of pairs: those to score, and those that come back from the lab with their results."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import Any

from psnl.io.build import ids
from psnl.io.build.collect import Collector
from psnl.io.formats import columns, edge_table
from psnl.io.formats.detect import is_document, layout_of, read_source
from psnl.io.formats.tables import table_of
from psnl.io.nodes.opening import knows, open_rows, settle_header
from psnl.io.options import ChoiceNeeded, Options, is_path
from psnl.io.source import open_source
from psnl.io.tabular import vocabulary
from psnl.io.tabular.table import Table
from psnl.nodes import Nodes
from psnl.wording import shown

_MOST_COLUMNS = 200
_MOST_JUDGED = 20


@dataclass(frozen=True)
class PairTable:
    """Each list has an entry for each row of data, in the file's order. A missing cell is ""."""

    source: list[str]
    target: list[str]
    lines: list[int]
    others: dict[str, list[str]] = field(default_factory=dict)  # the further columns, by title
    titles: list[str] = field(default_factory=list)  # of all columns; none in a graph format
    columns: dict[str, str] = field(default_factory=dict)  # the titles of "source" and "target"
    header_row: int = 0  # 0 if there is none
    warnings: list[str] = field(default_factory=list)

    @property
    def pairs(self) -> list[tuple[str, str]]:
        return list(zip(self.source, self.target, strict=True))

    def column(self, given: object, option: str) -> list[str]:
        """The column that the user gave for an option, by its title or by its number from 1."""
        title = self.titles[columns.named(self.titles, given, option)]
        ends = {self.columns["source"]: self.source, self.columns["target"]: self.target}
        return (self.others | ends)[title]


def read_pair_table(file: Any, nodes: Nodes | None = None, **choices: Any) -> PairTable:
    """Read a path or a data frame with two nodes in each row. Repeats and self-pairs stay.

    With the `nodes` that the pairs are meant to be of, the header and the two columns are told by
    which cells are nodes. `choices` overrule that: `header_row`, `source`, `target` and `part`.
    """
    options = Options.of(**choices, weight="none", label="none", year="none")
    if is_path(file) and is_document(open_source(file, options.part), options):
        return _from_network(file, options)
    table = table_of(open_rows(file, options), options)
    table = table if nodes is None else settle_header(table, nodes, options)
    if table.header is not None and not table.sample:
        return PairTable([], [], [])
    if is_path(file) and table.sample and _has_own_reader(table, options):
        return _from_network(file, options)
    found = Collector(table.grid.name, options)
    if table.width < 2:
        raise found.fault("has no pairs. Put two node names on each line.")
    if table.header is None and table.titles and table.titles[-1].line == table.start - 1:
        table = replace(table, start=table.titles[0].line)  # rows with an end missing
    ends = _choose_ends(table, found, nodes)
    wanted = list(dict.fromkeys([*ends, *range(min(table.width, _MOST_COLUMNS))]))
    cells: dict[int, list[str]] = {at: [] for at in wanted}
    lines: list[int] = []
    for batch in table.batches(wanted):
        lines += map(int, batch.lines)
        for at, column in zip(wanted, batch.columns, strict=True):
            cells[at] += ids.cleaned(column).to_pylist()
    names = table.names
    return PairTable(
        cells[ends[0]],
        cells[ends[1]],
        lines,
        {names[at]: cells[at] for at in wanted[2:]},
        names[:_MOST_COLUMNS],
        {"source": names[ends[0]], "target": names[ends[1]]},
        table.header_line,
        found.warnings + [table.doubt] * bool(table.doubt) + table.grid.remarks()[1],
    )


def read_pairs(
    file: Any, nodes: Nodes | None = None, **choices: Any
) -> tuple[list[str], list[str]]:
    """Only the two ends of `read_pair_table`."""
    table = read_pair_table(file, nodes, **choices)
    return table.source, table.target


def _has_own_reader(table: Table, options: Options) -> bool:
    layout = layout_of(table, options)
    if layout.read is edge_table.read_edge_table:
        return options.source is None and columns.joined_column(table) is not None
    return layout.name in ("edges", "sif")  # a few pairs with their results may look like the rest


def _from_network(file: Any, options: Options) -> PairTable:
    source = open_source(file, options.part)
    read_source(source, found := Collector(source.name, options))
    written, first, second, _ = found.gathered()
    names = ids.cleaned(written).to_pylist()
    ends = ([names[at] for at in end.tolist()] for end in (first, second))
    return PairTable(next(ends), next(ends), list(map(found.line_of, range(found.rows))))


def _choose_ends(table: Table, found: Collector, nodes: Nodes | None) -> tuple[int, int]:
    titled = vocabulary.known_ends(table.header or [])
    usual = (titled or (0, 1)) if table.width == 2 else None
    if nodes is not None and usual is None and not (found.options.source and found.options.target):
        usual = _by_nodes(table, found, nodes, titled)
    try:
        return columns.choose_ends(table, found, usual)
    except ChoiceNeeded:
        if found.options.source or found.options.target:
            raise
        raise ChoiceNeeded(
            f"{shown(found.name)} has no two columns of nodes that can be told. "
            "Name them with --source and --target.",
            "source",
            table.names,
        ) from None


def _by_nodes(
    table: Table, found: Collector, nodes: Nodes, titled: tuple[int, int] | None
) -> tuple[int, int] | None:
    """The two columns with the most nodes in them, unless the usual titles head some."""
    known = knows(nodes)
    judged = [
        at
        for at in range(min(table.width, _MOST_JUDGED))
        if not (columns.is_index(table, at) or table.fractional(at))
    ]
    hits = {at: sum(map(known, table.column(at)[:50])) for at in sorted({*judged, *(titled or ())})}
    if titled and all(hits[at] for at in titled):
        return titled
    # Small whole numbers, such as ranks, are some node's id in many networks.
    worded = [at for at in hits if hits[at] and not table.numeric(at)]
    possible = worded if len(worded) > 1 else [at for at in hits if hits[at]]
    if len(possible) < 2:
        return None
    best = max(combinations(possible, 2), key=lambda pair: hits[pair[0]] + hits[pair[1]])
    rivals = [
        at for at in possible if at not in best and hits[at] * 2 > min(map(hits.__getitem__, best))
    ]
    if rivals and (table.header or best != (0, 1) or len(worded) > 2):
        first, second, third = (shown(table.names[at]) for at in (*best, rivals[0]))
        found.warnings.append(
            f"Took {first} and {second} as the pair, though {third} names nodes too. "
            "--source and --target choose others."
        )
    return best
