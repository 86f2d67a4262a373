"""Choose the endpoint columns of a table whose format has no fixed ones."""

from __future__ import annotations

import re
from itertools import combinations

from psnl.errors import PsnlError
from psnl.io.build.collect import Collector
from psnl.io.formats.columns.kinds import MOST_JUDGED, is_index, named, second_names
from psnl.io.options import ChoiceNeeded
from psnl.io.tabular import vocabulary
from psnl.io.tabular.numbers import is_fraction
from psnl.io.tabular.table import Table
from psnl.wording import listed, shown

NAMED_EDGE = r"^(.+?) \([^()]*\) ([^(].*)$"
_ACCESSION = re.compile(
    r"(sp\||tr\|)?[A-Z]\d[A-Z0-9]{3}\d([A-Z][A-Z0-9]{2}\d)?\b|[NXY][PM]_\d|ENS[A-Z]*\d{11}|\d+$"
)


def choose_ends(
    table: Table, found: Collector, usual: tuple[int, int] | None = None
) -> tuple[int, int]:
    """The user's columns, else the format's `usual` ones, else by name, else by content."""
    options, names = found.options, table.names
    source, target = (
        None if given is None else named(names, given, option)
        for option, given in (("source", options.source), ("target", options.target))
    )
    if source is None or target is None:
        guess = usual or _by_name(table, found) or _by_content(table, found)
        twins = dict(vocabulary.twin_columns(names))
        twins |= {second: first for first, second in twins.items()}
        if source is not None:
            target = twins.get(source, guess[1] if guess[1] != source else guess[0])
        elif target is not None:
            source = twins.get(target, guess[0] if guess[0] != target else guess[1])
        else:
            source, target = guess
    assert source is not None and target is not None
    if source == target:
        raise PsnlError(
            f"--source and --target both name {shown(names[source])}. Name two columns."
        )
    return source, target


def joined_column(table: Table) -> int | None:
    """A column of Cytoscape's `A (relation) B`, in a table that has no endpoint columns."""
    ends = vocabulary.known_ends(table.names)
    if ends and all(map(table.column, ends)):
        return None
    usual = [at for name in ("shared name", "name") if (at := table.find(name)) is not None]
    for at in [*usual, *range(min(table.width, 30))]:
        pairs = [re.match(NAMED_EDGE, cell[:500]) for cell in table.column(at)]
        share = sum(map(bool, pairs)) / max(len(pairs), 1)
        # Names and notes may hold brackets too, but then other columns hold the ends.
        if share > 0.5 and (at in usual or (share == 1 and not _two_worded(table, at))):
            return at
    return None


def _two_worded(table: Table, at: int) -> bool:
    """Whether the table has two columns of words that could be ends, besides a relation's."""
    others = [c for c in range(min(table.width, 30)) if table.column(c) and not table.numeric(c)]
    return sum(len(set(table.column(c))) > 2 or c < at for c in others if c != at) >= 2 or any(
        _shared(table, at, c) for c in others if c != at
    )


def _shared(table: Table, first: int, second: int) -> int:
    """How many values two columns have in common, unless one is a copy of the other."""
    rows = [row for row in table.sample if len(row) > max(first, second)]
    if sum(row[first] == row[second] for row in rows) * 2 > len(rows):
        return 0
    return len(set(table.column(first)) & set(table.column(second)))


def _by_name(table: Table, found: Collector) -> tuple[int, int] | None:
    """The columns with the usual titles, unless their content shows that one is something else."""
    titled = vocabulary.possible_ends(table.header or [])
    if not titled or _shared(table, *titled[0]):
        return next(iter(titled), None)
    usual, names = titled[0], table.names
    better = _like_the_other_end(table, usual) or _without_provenance(table, titled)
    if better is None:
        return usual
    found.warnings.append(
        f"Took {shown(names[better[0]])} and {shown(names[better[1]])} as the ends, since "
        f"{shown(names[usual[0]])} and {shown(names[usual[1]])} seem to hold different kinds of "
        "thing. --source and --target choose others."
    )
    return better


def _like_the_other_end(table: Table, ends: tuple[int, int]) -> tuple[int, int] | None:
    """Where baits are symbols and preys accessions, the prey's other column, with its symbol."""
    keys = [vocabulary.key(name) for name in table.names[:MOST_JUDGED]]

    def accessions(at: int) -> bool:
        cells = table.column(at)
        return sum(bool(_ACCESSION.match(cell)) for cell in cells) * 2 > len(cells)

    twinned = {at for pair in vocabulary.twin_columns(table.names) for at in pair}
    for odd, other in (ends[::-1], ends):
        stem = vocabulary.stem(keys[odd]) or keys[odd]
        for at, key in enumerate(keys):
            if (
                at in ends
                or at in twinned
                or not key.startswith(stem)
                or not vocabulary.names_a_node(table.names[at])
            ):
                continue
            alike = accessions(at) == accessions(other) != accessions(odd)
            if table.column(at) and (alike or _shared(table, at, other)):
                return (other, at) if other == ends[0] else (at, other)
    return None


def _without_provenance(table: Table, titled: list[tuple[int, int]]) -> tuple[int, int] | None:
    """A column called Source may say where the evidence came from."""
    source, target = titled[0]
    if vocabulary.key(table.names[source]) != "source":
        return None
    before = [(at, target) for at in range(target) if at != source and not table.numeric(at)]
    others = [pair for pair in titled + before if source not in pair and table.column(pair[0])]
    meeting = [pair for pair in others if _shared(table, *pair)]
    return next(iter(meeting or (others if source > target else ())), None)


def _by_content(table: Table, found: Collector) -> tuple[int, int]:
    names = table.names
    used = [at for at in range(min(table.width, MOST_JUDGED)) if table.column(at)]
    others = {at for at in used if vocabulary.key(names[at]) in vocabulary.WEIGHTS}
    others |= {at for at in used if vocabulary.sounds_like_year(names[at])}
    possible = [
        at for at in used if not (is_index(table, at) or _measured(table, at) or at in others)
    ]
    if table.header is None and not any(is_index(table, at) for at in used[:1]):
        # Without a header the first two are the ends, unless the middle of three names a relation.
        ends = used[:2]
        if second := _second_end(table):
            return (1, second + 1) if table.numeric(0) else (0, second)
        if set(ends) <= set(possible) and len(ends) == 2 and not _relation(table, used):
            return ends[0], ends[1]
    worded = [at for at in possible if not table.numeric(at)]
    if table.header and len(used) > 3 and not table.numeric(0) and worded in ([], [0]):
        possible = []  # names down the side and numbers only: a matrix of some other kind
    if len(possible) < 2:
        raise ChoiceNeeded(
            f"{shown(found.name)} has no edges that can be told: two columns of node names are "
            f"needed, and it has {listed(names)}. Name them with --source and --target, or use "
            "--layout matrix if rows and columns are the nodes.",
            "source",
            names,
        )
    twins = [p for p in vocabulary.twin_columns(table.header or []) if set(p) <= set(possible)]
    twins = [pair for pair in twins if len(worded) < 2 or set(pair) <= set(worded)]
    pool = (worded if len(worded) >= 2 else possible)[:8]
    values = {at: set(table.column(at)) for at in possible[:MOST_JUDGED]}
    shared = {(a, b): len(values[a] & values[b]) for a, b in combinations(possible[:8], 2)}
    first = (possible[0], possible[1])
    titles = table.header or [""] * table.width
    twins += [(a, b) for a, b in combinations(pool, 2) if titles[a] == titles[b] != ""]
    if twins:
        return twins[0]
    if shared[first] >= 2 or len(possible) == 2:
        return first
    pairs = [pair for pair in shared if set(pair) <= set(pool)] or [first]
    ends_found = max(pairs, key=lambda pair: shared[pair])
    if len(pool) > 2 and (len(worded) > 2 or ends_found != first):
        found.warnings.append(
            f"Took {shown(names[ends_found[0]])} and {shown(names[ends_found[1]])} as the "
            "endpoints, as no column has a known name. --source and --target choose others."
        )
    return ends_found


def _second_end(table: Table) -> int | None:
    """Where the second end's columns start, if each end has several: symbol, id, symbol, id."""
    for at in range(2, min(table.width // 2, 5) + 1):
        if second_names(table, (0, at)) == (1, at + 1):
            first, second = ([table.numeric(c), table.numeric(c + 1)] for c in (0, at))
            alternate = first == second and first[0] != first[1]
            if alternate or _shared(table, 0, at) > _shared(table, 0, 1):
                return at
    return None


def _measured(table: Table, at: int) -> bool:
    cells = table.column(at)
    if not table.numeric(at) or sum(map(is_fraction, cells)) * 4 < len(cells):
        return False
    # Ids such as 4932.17 come in two columns side by side.
    both = table.column(0) + table.column(1)
    if at < 2 < table.width and table.fractional(1 - at):
        one_prefix = len({cell.partition(".")[0] for cell in both}) == 1 and both[0][0] != "0"
        return not (one_prefix or (0, 1) in vocabulary.twin_columns(table.header or []))
    return True


def _relation(table: Table, used: list[int]) -> bool:
    if len(used) < 3 or _measured(table, used[2]):
        return False
    first, middle, last = (set(table.column(at)) for at in used[:3])
    numeric = [table.numeric(at) for at in used[:3]]
    if numeric[0] != numeric[2] or all(numeric):
        return False
    known = all(map(vocabulary.RELATION.fullmatch, middle))
    return (known or bool(first & last)) and not middle & (first | last)
