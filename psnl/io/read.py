"""Read a network from a file of any supported format."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal

from psnl.errors import warn
from psnl.io.build.collect import Collector
from psnl.io.finish import finish
from psnl.io.formats.detect import read_source
from psnl.io.nodes.names import string_companions, string_title
from psnl.io.objects import read_object
from psnl.io.options import Options
from psnl.io.samples import sample_named
from psnl.io.source import open_source
from psnl.network import Network

_EXTENSIONS = re.compile(
    r"(?<=.)(\.(gz|bz2|xz|zip|tar|tgz|txt|[ct]sv|xls.?|ods|parquet|mtx|sif|net|gml|gexf|graphml))+$",
    re.I,
)


def read(
    file: Any,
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
        file: A path, whose content decides the format; the name of a sample; or a NetworkX graph,
            a data frame or a SciPy matrix.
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
    network = read_quietly(**locals())
    for warning in network.receipt.warnings:
        warn(warning)
    return network


def read_quietly(file: Any, **given: Any) -> Network:
    """`read`, for a command or a page, which shows the receipt's warnings in its own way."""
    if not isinstance(file, str | os.PathLike):
        return read_object(file, **given)
    options = Options.of(**given)
    sample = sample_named(os.fspath(file))
    opened = open_source(sample.path if sample else os.fspath(file), options.part)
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
