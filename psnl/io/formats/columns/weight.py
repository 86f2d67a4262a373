"""Choose the column or the edge attribute that holds the weight."""

from __future__ import annotations

from collections.abc import Sequence

from psnl.io.build.collect import Collector
from psnl.io.formats.columns.kinds import (
    MOST_JUDGED,
    is_index,
    labels_in_figures,
    named,
    second_names,
)
from psnl.io.options import ChoiceNeeded
from psnl.io.tabular import vocabulary
from psnl.io.tabular.table import Table, mostly_numbers
from psnl.wording import listed, shown


def number_columns(table: Table, taken: Sequence[int]) -> list[int]:
    """The columns that could be the weight at all, even if most cells say "not done" or so."""

    def measured(at: int) -> bool:
        distinct = list(set(table.column(at)))
        return table.numeric(at) or (len(distinct) > 2 and mostly_numbers(distinct))

    columns = range(min(table.width, MOST_JUDGED))
    return [at for at in columns if at not in taken and measured(at) and not is_index(table, at)]


def _without_labels(table: Table, found: Collector, numeric: list[int]) -> list[int]:
    """Leave out years, PubMed numbers and times, and say so where no title has."""
    labels = {at: kind for at in numeric if (kind := labels_in_figures(table, at))}
    rest = [at for at in numeric if at not in labels]
    for at, kind in labels.items():
        if not rest and not vocabulary.never_a_weight(table.names[at]):
            found.warnings.append(
                f"The numbers in {shown(table.names[at])} look like {kind}, and were not taken as "
                f"weights. If they are weights, use --weight {at + 1}."
            )
    return rest


def choose_weight(
    table: Table, found: Collector, ends: tuple[int, int], marks: dict[str, int]
) -> int | None:
    """The user's column, else one with a known name, else the only one that holds numbers."""
    names = table.names
    if found.options.unweighted:
        return None
    if found.options.weight is not None:
        return named(names, found.options.weight, "weight")
    again = second_names(table, ends) or ()
    taken = [*ends, *(at for at in again if not vocabulary.sounds_like_measure(names[at]))]
    # Years that only their size gave away stay in, to be warned of.
    told = found.options.year is not None
    taken += [
        at
        for role, at in marks.items()
        if role != "year" or told or vocabulary.sounds_like_year(names[at])
    ]
    numeric = _without_labels(table, found, number_columns(table, taken))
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
    namesakes = [
        name for name in numeric if known and vocabulary.key(name) == vocabulary.key(known[0])
    ]
    if len(namesakes) == 1:
        if known[1:]:
            found.notes.append(f"The weight is {shown(known[0])}, not {listed(known[1:])}.")
        return known[0]
    possible = namesakes or [name for name in numeric if not vocabulary.never_a_weight(name)]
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
