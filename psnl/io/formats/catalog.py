"""Every format that psnl recognises, in the order in which they are tried.

To add one, write its reader and give it a line here.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import PurePath

from psnl.io.build.collect import Collector
from psnl.io.formats import adjacency, edge_table, konect
from psnl.io.formats.databases import biogrid, hippie, mitab
from psnl.io.formats.documents import json_graphs, matrix_market, text_graphs, tuples, xml_graphs
from psnl.io.options import FILTERS
from psnl.io.tabular.table import Table
from psnl.io.text import Text


@dataclass(frozen=True)
class Format:
    """A kind of file that its first bytes give away. It has a reader, or else a refusal."""

    fits: Callable[[Text], object]
    read: Callable[[Text, Collector], None] | None = None
    refusal: str = ""
    role: str = ""  # what else a refused file is good for
    takes: tuple[str, ...] = ("year",)  # of the options that only some formats have


@dataclass(frozen=True)
class Layout:
    """A kind of table. `name` is the value of `--layout` that it belongs to."""

    name: str
    fits: Callable[[Table], object]
    read: Callable[[Table, Collector], None]
    takes: tuple[str, ...] = ()  # the options that choose among its columns or rows


def _text(pattern: str | re.Pattern[str]) -> Callable[[Text], object]:
    return lambda text: re.match(pattern, text.head)


def _bytes(pattern: bytes) -> Callable[[Text], object]:
    return lambda text: re.match(pattern, text.source.head)


def _suffix(suffix: str) -> Callable[[Text], object]:
    return lambda text: suffix in PurePath(text.source.name.lower()).suffixes


def _foreign(fits: Callable[[Text], object], what: str) -> Format:
    return Format(fits, refusal=f"is {what}. {AS_TABLE}")


def _outside(fits: Callable[[Text], object], what: str, role: str) -> Format:
    fix = f"Read a network, and add this as --{role}."
    return Format(fits, refusal=f"holds {what}, and has no edges. {fix}", role=role)


AS_TABLE = "Export the edges as CSV, GraphML or xlsx."
_REMARKS = r"(?>\s+|//[^\n]*|#[^\n]*|/\*(?s:.*?)\*/)*+"
_ENDS = ("source", "target")

FORMATS = (
    _foreign(_bytes(rb"%PDF-"), "a PDF document, not a network"),
    _foreign(_bytes(rb"\x80[\x02-\x05]"), "a Python pickle, which is never loaded"),
    _foreign(_bytes(rb"RD[XA][23]\n|X\n\0\0\0"), "a binary R file"),
    _foreign(_bytes(rb"MATLAB \d"), "a binary MATLAB file"),
    _foreign(_bytes(rb"\x93NUMPY"), "a binary NumPy array"),
    _foreign(_bytes(rb"\x89HDF"), "an HDF5 file"),
    _foreign(_bytes(rb"SQLite format"), "an SQLite database"),
    _foreign(_bytes(rb"ARROW1\0"), "a Feather file"),
    _foreign(_bytes(rb"\{\\rtf"), "rich text"),
    Format(
        _bytes(rb"\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a"),
        refusal="is packed by zstd, 7-Zip or RAR. Unpack it first.",
    ),
    Format(
        _text("version https://git-lfs"),
        refusal="is a Git LFS pointer, not the data. Run git lfs pull.",
    ),
    Format(
        _text(r"(?i)\s*<(!doctype html|html|head|body)"),
        refusal="is a web page, not a network. Download the file itself, not a page about it.",
    ),
    _foreign(
        _text(rf'(?i){_REMARKS}(strict\s+)?(di)?graph\b\s*("[^"]*"|[\w.]*)\s*\{{'),
        "Graphviz DOT, which is not read",
    ),
    _foreign(
        _text(r"(?i)\s*(nodedef>|dl\s+n\w*\s*=|dl\s*\n|\*node data)"),
        "GDF, UCINET DL or VNA, which is not read",
    ),
    _foreign(_text(rf"{_REMARKS}LEDA\.GRAPH"), "LEDA, which is not read"),
    _foreign(
        _text(r"(?>c\b[^\n]*\n)*+p (edge|col|sp|max|min) +\d+ +\d+"), "DIMACS, which is not read"
    ),
    _foreign(_text(r"\s*\(mclheader"), "an MCL matrix, which is not read"),
    _foreign(_text(r"\s*(graph|flowchart) (T[DB]|LR|RL|BT)\b"), "Mermaid, which is not read"),
    _foreign(_text(rf"{_REMARKS}(---\s+)?\w+:\s*\n *- (\w+: |\[)"), "YAML, which is not read"),
    _foreign(_text(rf"{_REMARKS}(\S+ 0\s+)*+\S+ \d+\s*\n\S+ \{{"), "a multiline adjacency list"),
    _foreign(_suffix(".tgf"), "TGF, which is not read"),
    _foreign(_text(r"\s*(@prefix |@base |<https?://\S+> <)"), "RDF, which is not read"),
    _foreign(
        _text(r"##(gff-version|fileformat=VCF)|HEADER {4}|ATOM {2,6}\d"),
        "a file of genes, variants or atoms, not of edges",
    ),
    _outside(
        _text(r"(?>\s+|[;#][^\n]*)*+>[^\n]*\n\s*[A-Za-z*-]+\s*(\n|$)"),
        "FASTA sequences",
        "sequences",
    ),
    _outside(_text(r"!ga[fp]\w*-version"), "GO annotations", "terms"),
    _outside(_text(r"#Complex ac\t|#?string_protein_id\tcategory\t"), "terms", "terms"),
    _outside(_suffix(".gmt"), "gene sets", "terms"),
    _outside(_text(r"\s*(format-version:|\[Term\]\s)"), "an ontology", "ontology"),
    _outside(
        _text(r"#? ?(string_protein_id|protein_external_id)\s"),
        "STRING's list of proteins",
        "names",
    ),
    Format(_text(xml_graphs.XML_START), xml_graphs.read_xml),
    Format(_text(json_graphs.JSON_START), json_graphs.read_json),
    Format(_text(matrix_market.BANNER), matrix_market.read_matrix_market, takes=()),
    Format(_text(text_graphs.PAJEK_START), text_graphs.read_pajek),
    Format(_text(text_graphs.GML_START), text_graphs.read_gml),
    Format(_text(tuples.TUPLES_START), tuples.read_tuples),
    Format(text_graphs.is_lgl, text_graphs.read_lgl, takes=()),
)

# Anything else is a table. Without `--layout`, the first of these that fits reads it.
LAYOUTS = (
    Layout("edges", lambda table: table.grid.dictionaries, edge_table.read_dictionaries),
    Layout(
        "edges",
        lambda table: konect.konect_kind(table.grid),
        konect.read_konect,
        ("weight", "year"),
    ),
    Layout(
        "edges", biogrid.biogrid_ends, biogrid.read_biogrid, (*_ENDS, "weight", "year", *FILTERS)
    ),
    Layout("edges", mitab.is_mitab, mitab.read_mitab, (*_ENDS, "year", "label", *FILTERS)),
    Layout("edges", hippie.is_hippie, hippie.read_hippie, (*_ENDS, "weight", "year", "label")),
    Layout("matrix", adjacency.is_matrix, adjacency.read_matrix),
    Layout("columns", adjacency.is_edge_index, adjacency.read_edge_index),
    Layout("sif", adjacency.is_sif, adjacency.read_sif),
    Layout("neighbours", adjacency.is_neighbour_lists, adjacency.read_neighbour_lists),
    Layout(
        "edges",
        lambda table: True,
        edge_table.read_edge_table,
        (*_ENDS, "weight", "year", "label", "channels"),
    ),
)
