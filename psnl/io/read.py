"""Read a network from a file of any supported format."""

from __future__ import annotations

import re
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal

from psnl.errors import PsnlWarning
from psnl.io.collect import Collector
from psnl.io.cutoff import cut
from psnl.io.formats import read_source
from psnl.io.names import describe_nodes, string_companions, string_title
from psnl.io.options import Options
from psnl.io.rules import apply_rules
from psnl.io.samples import sample_named
from psnl.io.source import open_source
from psnl.network import Network

_EXTENSIONS = re.compile(
    r"(?<=.)(\.(gz|bz2|xz|zip|tar|tgz|txt|[ct]sv|xls.?|ods|parquet|mtx|sif|net|gml|gexf|graphml))+$",
    re.I,
)


def read(
    file: str | Path,
    *,
    source: str | None = None,
    target: str | None = None,
    weight: str | None = None,
    min_weight: float | None = None,
    duplicates: Literal["max", "mean", "sum"] = "max",
    negative: Literal["refuse", "drop", "abs"] = "refuse",
    names: str | Path | Sequence[str | Path] | None = None,
    channels: str | Sequence[str] | None = None,
    part: str | None = None,
    header: bool | None = None,
    layout: Literal["edges", "matrix", "sif", "neighbours"] | None = None,
    decimal: Literal["point", "comma"] | None = None,
    encoding: str | None = None,
) -> Network:
    """Read a network. Its `receipt` accounts for every row; each doubt is also a PsnlWarning.

    >>> read("lesmis", min_weight=2).n_edges
    157

    Args:
        file: A path, or the name of a sample. The content decides the format.
        source: The column with one end of each edge, by name or by number from 1.
        target: The column with the other end.
        weight: The column or edge attribute with the weight, or "none".
        min_weight: Keep the edges that weigh at least this, in the file's own units.
        duplicates: How the rows of one pair, in either direction, make its weight.
        negative: What to do with a negative weight.
        names: Tables about the nodes: display names, aliases or annotations.
        channels: The STRING channels to recompute the score from; "-textmining" is all but that.
        part: The sheet of a workbook, or the member of an archive.
        header: Whether the first row names the columns, where the guess is wrong.
        layout: What a table's rows are, where the guess is wrong.
        decimal: The decimal mark, for weights such as 1,234.
        encoding: That of a text file that is not UTF-8, UTF-16 or Windows-1252.

    Raises:
        PsnlError: With one line that names the cause and the fix.
    """
    return announce(read_quietly(**locals()))


def announce(network: Network, stacklevel: int = 3) -> Network:
    """Tell a Python caller of the receipt's warnings."""
    for warning in network.receipt.warnings:
        warnings.warn(warning, PsnlWarning, stacklevel=stacklevel)
    return network


def read_quietly(file: str | Path, **given: Any) -> Network:
    """`read`, for a command or a page, which shows the receipt's warnings in its own way."""
    options = Options.of(**given)
    sample = sample_named(file)
    opened = open_source(sample.path if sample else file, options.part)
    if sample and sample.node_table:
        extra = [sample.path.with_name(sample.node_table)]
    else:
        extra = string_companions(opened.path, options.names)
    found = Collector(opened.path.name, options)
    if opened.name != opened.path.name:
        found.notes.append(f"Read {opened.name} from the archive.")
    name = sample.title if sample else string_title(found.name) or _EXTENSIONS.sub("", found.name)
    try:
        read_source(opened, found)
        return finish(found, name, opened.sha256(), extra)
    except MemoryError:
        raise opened.fault("does not fit in memory. Close other programs, or use a part.") from None


def finish(found: Collector, name: str, sha256: str = "", extra: Sequence[Path] = ()) -> Network:
    """The rules, then the nodes' names, then the cutoff."""
    network = apply_rules(found, name, sha256)
    network = describe_nodes(network, found, found.options.names, extra)
    return cut(network, found.options.min_weight)
