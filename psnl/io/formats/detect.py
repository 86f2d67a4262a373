"""Tell a file's format by its content."""

from __future__ import annotations

import re

from psnl.io.build.collect import Collector
from psnl.io.options import Options
from psnl.io.source import Source
from psnl.io.tabular.delimited import Delimited
from psnl.io.tabular.grid import Grid
from psnl.io.text import Text

_WORKBOOK = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_PARQUET = re.compile(rb"PAR1[\0-\x08\x0e-\x1f]")  # PAR1 alone may be a gene
_XML = re.compile(r"\s*<(\?xml|!--|!DOCTYPE|(\w+:)?(graphml|gexf|graph)[\s>])", re.I)
_AS_TABLE = "Export the edges as CSV, GraphML or xlsx."
_NOT_READ = [
    (rb"%PDF-", f"is a PDF document, not a network. {_AS_TABLE}"),
    (rb"\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a", "is packed by zstd, 7-Zip or RAR. Unpack it first."),
    (rb"\x80[\x02-\x05]", f"is a Python pickle, which is never loaded. {_AS_TABLE}"),
    (rb"RD[XA][23]\n|X\n\0\0\0", "is a binary R file. Save the edges with write.csv."),
    (rb"MATLAB \d", "is a binary MATLAB file. Save it as Matrix Market or CSV."),
    (rb"\{\\rtf", "is rich text. Save it as plain text."),
    (rb"version https://git-lfs", "is a Git LFS pointer, not the data. Run git lfs pull."),
    (
        rb"(?i)(\xef\xbb\xbf)?\s*<(!doctype html|html|head|body)",
        "is a web page, not a network. Download the file itself, not the page that shows it.",
    ),
    (rb'(\xef\xbb\xbf)?\s*(\[\s*)?\{\s*"|\s*\[\s*\[', f"is JSON, which is not read. {_AS_TABLE}"),
    (rb"\s*(strict\s+)?(di)?graph\b[^\n\[]*\{", f"is Graphviz DOT, which is not read. {_AS_TABLE}"),
    (rb"nodedef>|(?i:dl\s+n\s*=)", f"is GDF or UCINET DL, which is not read. {_AS_TABLE}"),
]


def read_source(source: Source, found: Collector) -> None:
    """Fill the collector from a file of any format."""
    from psnl.io.formats import channels, numbered, tables, text_graphs, xml_graphs

    options = found.options
    text = Text(source, options.encoding)
    readers = [
        (_XML, xml_graphs.read_xml),
        (numbered.BANNER, numbered.read_matrix_market),
        (text_graphs.PAJEK_START, text_graphs.read_pajek),
        (text_graphs.GML_START, text_graphs.read_gml),
    ]
    _refuse_other_formats(source)
    for start, reader in readers:
        if start.match(text.head):
            if options.channels:
                raise channels.no_channels(found)
            reader(text, found)
            return
    tables.read_grid(open_grid(source, options), found)


def is_document(source: Source, options: Options) -> bool:
    """Whether the file is in a graph format, which has no columns to choose from."""
    from psnl.io.formats import numbered, text_graphs

    head = Text(source, options.encoding).head
    starts = (_XML, numbered.BANNER, text_graphs.PAJEK_START, text_graphs.GML_START)
    return any(start.match(head) for start in starts)


def open_grid(source: Source, options: Options, separator: str | None = None) -> Grid:
    """The rows of a workbook, a Parquet file or delimited text."""
    if source.head.startswith(_WORKBOOK):
        from psnl.io.tabular.workbook import open_sheet

        return open_sheet(source, options.part)
    if _PARQUET.match(source.head):
        from psnl.io.tabular.frames import open_parquet

        return open_parquet(source)
    _refuse_other_formats(source)
    text = Text(source, options.encoding)
    if text.binary:
        raise source.fault(f"is a binary file of an unknown kind, not a table. {_AS_TABLE}")
    return Delimited(text, separator)


def _refuse_other_formats(source: Source) -> None:
    for start, problem in _NOT_READ:
        if re.match(start, source.head):
            raise source.fault(problem)
