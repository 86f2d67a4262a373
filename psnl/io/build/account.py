"""What became of the rows, in words: the receipt's tallies, their warnings, and "no edges"."""

from __future__ import annotations

from psnl.errors import PsnlError
from psnl.io.build.collect import Collector
from psnl.io.receipt import EXAMPLES, REASONS, Example, Tally
from psnl.wording import counted

_WARNINGS = {
    "ragged": "Skipped {rows} with more fields than the table has columns",
    "header": "Skipped {rows} that repeated the header",
    "other_table": "Skipped {rows} of another table below the first (--header-row reads that one)",
    "total": "Skipped {rows} with a total (--layout edges keeps them)",
    "not_interacting": "Dropped {rows} marked as shown not to interact (--label none keeps them)",
    "blank_endpoint": "Skipped {rows} with a blank endpoint",
    "bad_weight": "Skipped {rows} with a blank, unreadable or infinite weight",
    "self_loop": "Dropped {rows} with a self-loop",
    "negative": "Dropped {rows} with a negative weight",
    "conflict": "Merged {rows} with a duplicate pair of another weight, taking the {rule} "
    "(--duplicates chooses)",
}


def tallies_of(found: Collector) -> tuple[Tally, ...]:
    return tuple(
        Tally(reason, found.counts[reason], tuple(found.examples[reason][:EXAMPLES]))
        for reason in REASONS
        if found.counts[reason]
    )


def place_of(found: Collector, example: Example) -> str:
    return f"{found.unit} {example.line}: {example.text}" if example.line else example.text


def row_warnings(found: Collector, tallies: tuple[Tally, ...]) -> list[str]:
    rule = {"max": "largest", "mean": "mean", "sum": "sum"}[found.options.duplicates]
    return [
        _WARNINGS[tally.reason].format(rows=counted(tally.count, "row"), rule=rule)
        + f": {'; '.join(place_of(found, example) for example in tally.examples)}"
        + ("; …" if tally.count > EXAMPLES else ".")
        for tally in tallies
        if tally.reason in _WARNINGS
    ]


def no_edges(found: Collector, total: int) -> PsnlError:
    if not total:
        return found.fault("has no edges: it has no rows of data. Check that it is the right file.")
    most = max(tallies_of(found), key=lambda tally: tally.count)
    fix = {
        "bad_weight": "Choose another column with --weight, or none with --weight none.",
        "negative": "Use --negative abs to take their size.",
        "no_evidence": "Choose more --channels.",
        "not_interacting": "Use --label none to keep them.",
        "organism": "Choose more with --organism.",
        "interaction_type": "Choose more with --interaction-type.",
        "system": "Choose more with --system.",
        "ragged": "Quote the fields that hold the separator, or save it with tabs.",
    }.get(most.reason, "Check the file, or name its columns with --source and --target.")
    return found.fault(
        f"has no edges: of {counted(total, 'row')}, {most.count:,} "
        f"{'was' if most.count == 1 else 'were'} {most.label} "
        f"({place_of(found, most.examples[0])}). {fix}"
    )
