"""Choose the endpoint and weight columns of a table whose format has no fixed ones."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import combinations

from psnl.errors import PsnlError
from psnl.io.build.collect import Collector
from psnl.io.options import ChoiceNeeded
from psnl.io.tabular import vocabulary
from psnl.io.tabular.numbers import is_fraction
from psnl.io.tabular.table import Table
from psnl.wording import listed, shown

_MOST_JUDGED = 200
_INDEX_NAME = re.compile(r"|unnamed\d*|index|idx|row|no|nr|(edge|interaction|row|su)?id")


def named(names: Sequence[str], given: str, option: str) -> int:
    """The column that the user gave, by its name in any case, or by its number from 1."""
    for form in (str, str.casefold, vocabulary.key):
        forms = [form(name) for name in names]
        if form(given) and form(given) in forms:
            return forms.index(form(given))
    number = given.lower().removeprefix("column").strip()
    if number.isdecimal() and len(number) < 9 and 1 <= int(number) <= len(names):
        return int(number) - 1
    raise ChoiceNeeded(
        f"There is no column {shown(given)!r}. Give --{option} one of: {listed(names, 40)}.",
        option,
        names,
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
        guess = usual or _by_name(table) or _by_content(table, found)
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


def _by_name(table: Table) -> tuple[int, int] | None:
    return vocabulary.known_ends(table.header) if table.header else None


def is_index(table: Table, at: int) -> bool:
    """Whether a column only numbers the rows."""
    cells = table.column(at)
    if table.header is not None:
        if at == 0 and not table.header[0]:
            return True
        name = vocabulary.key(table.header[at])
        if not (_INDEX_NAME.fullmatch(name) or (at, name) == (0, "x")):  # R's name for no name
            return False
        room = table.width > 3 or (table.width == 3 and not table.numeric((at + 1) % 3))
        return room and len(set(cells)) == len(cells) and all(map(str.isdigit, cells))
    if at or table.width < 3 or not cells or cells[0] not in ("0", "1"):
        return False
    counting = cells == [str(int(cells[0]) + step) for step in range(len(cells))]
    return counting and not table.numeric(1) and not table.numeric(2)


def _by_content(table: Table, found: Collector) -> tuple[int, int]:
    names = table.names
    used = [at for at in range(min(table.width, _MOST_JUDGED)) if table.column(at)]
    weights = {at for at in used if vocabulary.key(names[at]) in vocabulary.WEIGHTS}
    possible = [
        at for at in used if not (is_index(table, at) or _measured(table, at) or at in weights)
    ]
    if table.header is None and not any(is_index(table, at) for at in used[:1]):
        # Without a header the first two are the ends, unless the middle of three names a relation.
        ends = used[:2]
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
    values = {at: set(table.column(at)) for at in possible[:_MOST_JUDGED]}
    shared = {(a, b): len(values[a] & values[b]) for a, b in combinations(possible[:8], 2)}
    first = (possible[0], possible[1])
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


def number_columns(table: Table, ends: Sequence[int]) -> list[int]:
    """The columns that could be the weight at all."""
    columns = range(min(table.width, _MOST_JUDGED))
    return [
        at for at in columns if at not in ends and table.numeric(at) and not is_index(table, at)
    ]


def choose_weight(table: Table, found: Collector, ends: tuple[int, int]) -> int | None:
    """The user's column, else one with a known name, else the only one that holds numbers."""
    names, numeric = table.names, number_columns(table, ends)
    if found.options.weight is not None and not found.options.unweighted:
        return named(names, found.options.weight, "weight")
    if found.options.unweighted:
        return None
    if table.header is None:
        after = next((at for at in range(max(ends) + 1, table.width) if table.column(at)), -1)
        chosen = after if after in numeric else numeric[0] if len(numeric) == 1 else None
        if chosen is not None and numeric != [after]:
            found.warnings.append(
                f"The table has no header; {names[chosen]} was taken as the weight. "
                f"--weight chooses another by its number."
            )
        if chosen is not None or not numeric:
            return chosen
    ids = {
        at
        for pair in vocabulary.twin_columns(names)
        if vocabulary.known_ends([names[at] for at in pair]) and not table.fractional(pair[0])
        for at in pair
    }
    # A column called weight is the weight even if it is empty: its rows are reported.
    blank = [at for at in range(table.width) if vocabulary.key(names[at]) == "weight"]
    blank += [at for at in range(table.width) if at not in ends and not table.column(at)]
    fallback = [at for at in blank if vocabulary.key(names[at]) in vocabulary.WEIGHTS[:7]]
    candidates = {names[at]: at for at in reversed(numeric) if at not in ids}
    if fallback and not any(vocabulary.key(name) in vocabulary.WEIGHTS for name in candidates):
        return fallback[0]
    name = pick_weight(list(reversed(candidates)), found)
    return None if name is None else candidates[name]


def pick_weight(numeric: Sequence[str], found: Collector) -> str | None:
    """Among the names of columns or attributes that hold numbers, the weight's."""
    keys = [vocabulary.key(name) for name in numeric]
    known = [numeric[keys.index(key)] for key in vocabulary.WEIGHTS if key in keys]
    if known:
        if known[1:]:
            found.notes.append(f"The weight is {shown(known[0])}, not {listed(known[1:])}.")
        return known[0]
    possible = [name for name in numeric if not vocabulary.never_a_weight(name)]
    likely = [name for name in possible if vocabulary.sounds_like_weight(name)]
    if len(possible) > 1 and len(likely) == 1:
        others = listed(name for name in possible if name not in likely)
        found.warnings.append(f"Took {shown(likely[0])} as the weight. --weight chooses {others}.")
        return likely[0]
    if len(possible) > 1:
        raise ChoiceNeeded(
            f"{shown(found.name)} has several columns that could be the weight: "
            f"{listed(possible, 40)}. Choose one with --weight, or none with --weight none.",
            "weight",
            possible,
        )
    return possible[0] if possible else None


def attribute_weight(numeric: Sequence[str], found: Collector) -> str | None:
    """Choose among a graph's numeric edge attributes, and put the choice on the receipt."""
    options = found.options
    found.weight_choices = numeric
    if options.weight is None:
        # Graph programs add numbers of their own, so a name has to say that it is a weight.
        known = [name for name in numeric if vocabulary.key(name) in vocabulary.WEIGHTS]
        name = pick_weight(known or list(filter(vocabulary.sounds_like_weight, numeric)), found)
        if name is None and numeric:
            found.no_weights(
                f"No attribute is named as a weight (--weight takes {listed(numeric)})"
            )
            return None
    elif options.unweighted:
        name = None
    elif numeric:
        name = numeric[named(numeric, options.weight, "weight")]
    else:
        raise found.fault(f"has no edge attribute {shown(options.weight)!r}. Leave --weight out.")
    if name is None:
        found.no_weights("Edges have no weight")
    else:
        found.columns["weight"] = name
    return name
