"""Guess by their content what files are for. The user sees each guess, and can change it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from psnl.errors import PsnlError
from psnl.io.evidence import own_evidence
from psnl.io.formats import columns, edge_table
from psnl.io.formats.detect import layout_of
from psnl.io.formats.tables import format_of, open_grid, table_of
from psnl.io.nodes.names import tables_beside
from psnl.io.options import Options
from psnl.io.outside import guess_role
from psnl.io.samples import sample_named
from psnl.io.source import existing_file, open_source
from psnl.io.string.releases import release_of
from psnl.io.tabular import vocabulary
from psnl.io.tabular.table import Table
from psnl.runs.loading.recipe import Entry, Recipe


def of_path(file: str | Path) -> Recipe:
    """A file on this machine or a sample, with the files that come with it."""
    sample = sample_named(file)
    path = sample.path if sample else existing_file(file)
    others = {"names": tables_beside(file)} | own_evidence(file)
    main = Entry(path, path.name, "network")
    entries = [Entry(each, each.name, role) for role, paths in others.items() for each in paths]
    return Recipe((main, *entries), {main.id: sample.title} if sample else {})


def of_files(paths: Sequence[Path]) -> list[Entry]:
    """The networks come first: the latest release, or else the largest file, before the others."""
    entries = [Entry(path, path.name, role_of(path)) for path in paths]
    networks = [entry for entry in entries if entry.role == "network"]
    networks.sort(key=lambda entry: (_release(entry), entry.path.stat().st_size), reverse=True)
    for at, entry in enumerate(networks):
        same_organism = entry.name.split(".")[0] == networks[0].name.split(".")[0]
        if same_organism and 0 < _release(entry) < _release(networks[0]):
            networks[at] = replace(entry, role="earlier")
    return networks + [entry for entry in entries if entry.role != "network"]


def _release(entry: Entry) -> float:
    return float(release_of(entry.name) or 0)


def role_of(path: Path) -> str:
    """What cannot be read counts as a network, whose reading then says what is wrong."""
    try:
        source = open_source(path)
        if known := format_of(source, Options()):
            return known.role or "network"
        table = table_of(open_grid(source, Options()), Options())
    except PsnlError:
        return "network"
    return guess_role(path) or ("names" if _about_nodes(table) else "network")


def _about_nodes(table: Table) -> bool:
    """Whether each row is about one node: the first column of words has no name twice."""
    if not table.sample or table.width < 2 or vocabulary.known_ends(table.header or []):
        return False
    plain = layout_of(table, Options()).read is edge_table.read_edge_table
    if not plain or columns.joined_column(table) is not None:
        return False
    first = int(
        table.width > 2
        and not table.names[0].lower().startswith("id")
        and columns.is_index(table, 0)
    )
    nodes = table.column(first)
    titles = [vocabulary.key(name) for name in table.header or []]
    if any(title in vocabulary.WEIGHTS[:3] for title in titles):
        return False
    # Partners are nodes too, and turn up in the first column; names and groups do not.
    met = any(
        len(row) > at and row[at] != row[first] and row[at] in nodes
        for at in range(first + 1, min(table.width, 5))
        if not table.numeric(at) or (table.numeric(first) and at == first + 1)
        for row in table.sample
    )
    weighted = table.header is None and table.width == 3 and table.numeric(2)
    return len(set(nodes)) == len(nodes) and not met and not weighted
