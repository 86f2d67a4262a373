"""Give a network's nodes their names, aliases and annotations. Ids and edges never change."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from psnl.errors import PsnlError
from psnl.io.build import ids
from psnl.io.build.collect import Collector
from psnl.io.nodes.node_table import NodeTable, read_node_table, stray_words, typed
from psnl.io.options import NamesFile, is_path
from psnl.io.samples import sample_named
from psnl.io.string.organisms import COMMON
from psnl.io.string.releases import beside
from psnl.io.tabular import arrow
from psnl.network import Network
from psnl.nodes import Nodes, text_array
from psnl.wording import listed, shown

_STRING_LINKS = re.compile(r"(\d{1,9})\.protein\.(?:physical\.)?links\..*?(v\d+(?:\.\d+)?)\.")
_PLURALS = {"name": "names", "alias": "aliases", "description": "descriptions"}
_NO_ALIAS = {"NA", "N/A", "#N/A", "<NA>", "NaN", "NULL", "None", "-"}
_STRING_SIDE = re.compile(r"protein\.(info|aliases)")


def string_title(file: str) -> str | None:
    """Such as "Homo sapiens, STRING v12.0 physical", from the name of a links file."""
    parts = _STRING_LINKS.match(file)
    known = [organism for organism in COMMON if parts and organism.taxon == int(parts[1])]
    if not (parts and known):
        return None
    return f"{known[0].name}, STRING {parts[2]}" + " physical" * (".physical." in file)


def tables_beside(file: Any, given: Sequence[NamesFile] = ()) -> list[Path]:
    """A sample's node table; or STRING's info and aliases, if they lie beside and are not given."""
    if not is_path(file):
        return []
    if sample := sample_named(file):
        return sample.files("node_table")
    have = {kind for each in given for kind in _STRING_SIDE.findall(each.name)}
    links = Path(file).expanduser()
    return [
        path for kind in ("info", "aliases") if kind not in have for path in beside(links, kind)
    ]


def describe_nodes(
    network: Network, found: Collector, given: Sequence[NamesFile], companions: Sequence[Path] = ()
) -> Network:
    """Add what the file itself says of its nodes, then its companions, then the user's tables."""
    network = replace(network, nodes=_from_file(network.nodes, found))
    for path in companions:
        try:
            network = add_table(network, read_node_table(path, network.nodes))
        except PsnlError as error:
            warning = f"Went on without a file found beside it: {error.message}"
            network = remark(network, warning=warning)
    for file in given:
        network = add_table(network, read_node_table(file, network.nodes))
    return network


def _from_file(nodes: Nodes, found: Collector) -> Nodes:
    if not (found.declared or found.names or found.aliases or found.attributes):
        return nodes
    place = {node: at for at, node in enumerate(nodes.ids)}

    def along(values: dict[str, str]) -> np.ndarray:
        values = {ids.clean(node): ids.clean(value) for node, value in values.items()}
        return text_array(values.get(node, "") for node in nodes.ids)

    names = along(found.names)
    aliases = sorted({(ids.clean(node), ids.clean(alias)) for node, alias in found.aliases})
    aliases = [(node, alias) for node, alias in aliases if alias and alias != node]
    known = [(place[node], alias) for node, alias in aliases if node in place]
    absent = [node for node in map(ids.clean, found.declared) if node and node not in place]
    absent += [name for node, name in found.names.items() if ids.clean(node) not in place]
    return replace(
        nodes,
        names=np.where(names == "", nodes.ids, names) if found.names else None,
        aliases=text_array(alias for _, alias in known),
        alias_nodes=np.array([at for at, _ in known], np.int32),
        edgeless=text_array(dict.fromkeys([*nodes.edgeless, *absent])),
        edgeless_aliases=text_array(alias for node, alias in aliases if node not in place),
        annotations={title: typed(along(values)) for title, values in found.attributes.items()},
    )


def add_table(network: Network, table: NodeTable) -> Network:
    """Add a node table's names, aliases, descriptions and annotations."""
    nodes = network.nodes
    key, rows = table.match(nodes)
    matched = len(np.unique(rows[rows >= 0]))
    doubt = table.doubt(nodes, rows)
    if not matched:
        return remark(network, warning=f"{doubt} It was not used.")
    gave, network = [], remark(network, warning=table.header_doubt)
    absent = [*nodes.edgeless, *_strangers(table.columns[key], rows)]
    for at, role in table.roles(key).items():
        gave.append(table.titles[at] if role == "annotation" else _PLURALS[role])
        if role == "alias":
            nodes = _add_aliases(nodes, table.columns[at], rows, not table.from_string)
            continue
        values = table.texts(at, rows, len(nodes))
        if role == "name":
            nodes = _rename(nodes, values)
            if len(rows[rows >= 0]) > matched:  # a node's further rows give further names
                nodes = _add_aliases(nodes, table.columns[at], rows, False)
            absent += _strangers(table.columns[at], rows)
        elif role == "description":
            earlier = "" if nodes.descriptions is None else nodes.descriptions
            nodes = replace(nodes, descriptions=np.where(values == "", earlier, values))
        # A short description that repeats is a group too.
        grouping = role == "description" and not table.from_string
        if role == "annotation" or (grouping and len(set(values)) <= max(len(values) / 2, 2)):
            nodes = replace(
                nodes, annotations=nodes.annotations | {table.titles[at]: typed(values)}
            )
            network = remark(network, warning=_strays(table, at, values))
    nodes = replace(nodes, edgeless=text_array(filter(None, dict.fromkeys(absent))))
    note = (
        f"Took {listed(dict.fromkeys(gave), 6)} from {shown(table.file)}, "
        f"for {matched:,} of the {len(nodes):,} nodes."
    )
    return remark(replace(network, nodes=nodes), note, doubt or "")


def _strays(table: NodeTable, column: int, values: np.ndarray) -> str:
    if not (words := stray_words(values)):
        return ""
    outcome = "so it is read as groups" if typed(values).dtype == object else "which count as gaps"
    return (
        f"{shown(table.titles[column])} in {shown(table.file)} has words among its numbers "
        f"({listed(words, 3)}), {outcome}."
    )


def _strangers(column: pa.Array, rows: np.ndarray) -> list[str]:
    return arrow.take(column, rows < 0).unique().to_pylist()


def _rename(nodes: Nodes, names: np.ndarray) -> Nodes:
    """A name that gives way to another stays as an alias."""
    former = np.flatnonzero((names != "") & (nodes.labels != names) & (nodes.labels != nodes.ids))
    return replace(
        nodes,
        names=np.where(names == "", nodes.labels, names),
        aliases=np.concatenate([nodes.aliases, nodes.labels[former]]),
        alias_nodes=np.concatenate([nodes.alias_nodes, former.astype(np.int32)]),
    )


def _add_aliases(nodes: Nodes, column: pa.Array, rows: np.ndarray, lists: bool) -> Nodes:
    """Add each distinct pair of a node and an alias. With `lists`, a cell may hold several."""
    distinct, codes = arrow.encode(column)
    pairs = np.sort((rows.astype(np.int64) + 1) << 32 | codes)
    pairs = pairs[np.diff(pairs, prepend=-1) != 0]
    owners = ((pairs >> 32) - 1).astype(np.int32)
    aliases = text_array(distinct.to_pylist())[pairs & 0xFFFFFFFF]
    if lists:
        parts = [sorted({cell, *map(str.strip, re.split("[|;,]", cell))}) for cell in aliases]
        owners = np.repeat(owners, list(map(len, parts)))
        aliases = text_array(alias for part in parts for alias in part)
    real = aliases != ""
    if lists:
        real &= np.array([alias not in _NO_ALIAS for alias in aliases], bool)
    known, absent = (owners >= 0) & real, (owners < 0) & real
    return replace(
        nodes,
        aliases=np.concatenate([nodes.aliases, aliases[known]]),
        alias_nodes=np.concatenate([nodes.alias_nodes, owners[known]]),
        edgeless_aliases=np.concatenate([nodes.edgeless_aliases, aliases[absent]]),
    )


def remark(network: Network, note: str = "", warning: str = "") -> Network:
    """The network with a note or a warning added to its receipt."""
    receipt = network.receipt
    if receipt is None:
        return network
    notes = receipt.notes + (note,) * bool(note)
    warnings = receipt.warnings + [warning] * bool(warning)
    return replace(network, receipt=replace(receipt, notes=notes, warnings=warnings))
