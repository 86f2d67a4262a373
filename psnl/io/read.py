"""Read a network from a file of any supported format."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from typing import Any, Literal

from psnl.errors import PsnlError, warn
from psnl.io.build.collect import Collector
from psnl.io.evidence import OUTSIDE, add_outside
from psnl.io.finish import finish
from psnl.io.formats.detect import read_source
from psnl.io.nodes.names import string_title, tables_beside
from psnl.io.objects import read_object
from psnl.io.options import Options, is_path
from psnl.io.samples import sample_named
from psnl.io.source import open_source
from psnl.network import Network

_EXTENSIONS = re.compile(
    r"(?<=.)(\.(gz|bz2|xz|zip|tar|tgz|txt|[ct]sv|xls.?|ods|parquet|mtx|sif|net|gml|gexf|graphml|json|cx2?|cyjs|lgl))+$",
    re.I,
)


def read(
    file: Any,
    *,
    source: str | int | None = None,
    target: str | int | None = None,
    weight: str | int | None = None,
    min_weight: float | None = None,
    duplicates: Literal["max", "mean", "sum"] = "max",
    negative: Literal["refuse", "drop", "abs"] = "refuse",
    names: Any = None,
    channels: str | Sequence[str] | None = None,
    part: str | None = None,
    header: bool | None = None,
    layout: Literal["edges", "matrix", "sif", "neighbours", "columns"] | None = None,
    decimal: Literal["point", "comma"] | None = None,
    encoding: str | None = None,
    header_row: int | None = None,
    year: str | int | None = None,
    label: str | int | None = None,
    organism: str | int | Sequence[str | int] | None = None,
    interaction_type: str | Sequence[str] | None = None,
    system: str | Sequence[str] | None = None,
    names_header_row: int | None = None,
    names_column: str | int | None = None,
    names_shown: str | int | None = None,
    terms: Any = None,
    ontology: Any = None,
    sequences: Any = None,
    hints: Any = None,
    merge: Any = None,
    earlier: Any = None,
    all_terms: bool = False,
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
        names: Tables about the nodes, as paths or data frames: names, aliases or annotations.
        channels: The STRING channels to recompute the score from; "-textmining" is all but that.
        part: The sheet of a workbook, or the member of an archive.
        header: Whether the first row names the columns, where the guess is wrong.
        layout: What a table's rows are, where the guess is wrong.
        decimal: The decimal mark, for weights such as 1,234.
        encoding: That of a text file that is not UTF-8, UTF-16 or Windows-1252.
        header_row: The number of the row that names the columns, from 1; 0 if none does.
        year: The column that says when each pair was recorded, or "none".
        label: The column whose 0 or "no" marks a pair as not interacting, or "none".
        organism: In BioGRID and MITAB, keep the pairs within these organisms (names or taxon ids).
        interaction_type: There, keep these types, such as "physical"; "-expanded" leaves one out.
        system: There, keep these experimental systems, such as "Two-hybrid"; a minus leaves out.
        names_header_row: As `header_row`, for the tables in `names`.
        names_column: Their column of nodes.
        names_shown: Their column of names to show, or "none".
        terms: Tags on the nodes, such as GO terms: paths, data frames or mappings.
        ontology: An OBO file, which names the terms and gives their parents.
        sequences: A FASTA file, or a mapping from nodes to sequences.
        hints: Further networks that hint at missing edges, each as `file` or as a Network.
        merge: Further networks whose edges count as known.
        earlier: An older release of this network, to measure candidates on.
        all_terms: Keep the terms that merely restate interactions.

    Returns:
        The network. A sample, and a STRING file with others of its release beside it, bring their
        own terms, sequences or earlier release. Give others in their place, or "none".

    Raises:
        PsnlError: With one line that names the cause and the fix.
    """
    network = read_quietly(**locals())
    for warning in network.receipt.warnings if network.receipt else ():
        warn(warning)
    return network


def read_quietly(file: Any, **given: Any) -> Network:
    """`read`, for a command or a page, which shows the receipt's warnings in its own way."""
    outside = {role: given.pop(role, None) for role in (*OUTSIDE, "all_terms")}
    grows = isinstance(file, Network) and Options.of(**given) == Options.of()
    network = file if grows else read_edges(file, **given)
    return add_outside(network, file, given, outside, read_edges)


def read_edges(file: Any, **given: Any) -> Network:
    """The network with its names, and without outside evidence."""
    if isinstance(file, Network):
        raise PsnlError("This network has been read already. Give its file, to read it anew.")
    if not is_path(file):
        return read_object(file, **given)
    options = Options.of(**given)
    sample = sample_named(os.fspath(file))
    opened = open_source(sample.path if sample else os.fspath(file), options.part)
    found = Collector(opened.path.name, options)
    if opened.name != opened.path.name:
        found.notes.append(f"Read {opened.name} from the archive.")
    name = sample.title if sample else string_title(found.name) or _EXTENSIONS.sub("", found.name)
    try:
        read_source(opened, found)
        return finish(found, name, opened.sha256(), tables_beside(file, options.names))
    except MemoryError:
        raise opened.fault("does not fit in memory. Close other programs, or use a part.") from None
