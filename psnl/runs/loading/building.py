"""Make the network of a recipe."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from psnl.errors import PsnlError
from psnl.io.build.cutoff import cut
from psnl.io.evidence import OUTSIDE, add_outside, read_further
from psnl.io.nodes.names import add_table
from psnl.io.nodes.node_table import read_node_table
from psnl.io.options import FILTERS, NamesFile, Options
from psnl.io.read import read_edges
from psnl.network import Network
from psnl.runs.loading.recipe import NETWORKS, Entry, Recipe, under_its_name

_OF_EDGES = {each.name for each in fields(Options)} - {"names"}
# An earlier release must be read by the same rules, but may have its columns elsewhere.
_RULES = ("min_weight", "duplicates", "negative", "channels", *FILTERS)


class Builder:
    """Keeps what it last read, so that a change of cutoff or evidence reads no edges again."""

    def __init__(self) -> None:
        self.whole: Network | None = None  # the main file with its names, before the cutoff
        self.blamed: str | None = None  # the id of the file that the last fault was in
        self._read_from: list[tuple[str, dict[str, Any]]] = []

    def build(self, recipe: Recipe) -> Network:
        main, self.blamed = recipe.main, None
        if main is None:
            self.whole = None
            raise PsnlError("None of these files is the network. Give one that role, or add one.")
        with ExitStack() as stack:
            paths = {
                entry.id: stack.enter_context(under_its_name(entry)) for entry in recipe.entries
            }
            tables = [names_file(entry, paths[entry.id]) for entry in recipe.in_role("names")]
            whole = self._whole(main, recipe.in_role("names"), paths)
            with self._blaming(main):
                network = cut(whole, Options.of(**edge_choices(main)).min_weight)
            given = {
                role: [
                    self._evidence(entry, paths[entry.id], main) for entry in recipe.in_role(role)
                ]
                for role in OUTSIDE
            }
            network = replace(network, name=recipe.titles.get(main.id, network.name))
            return add_outside(network, paths[main.id], {"names": tables}, given, read_edges)

    def _whole(self, main: Entry, tables: list[Entry], paths: dict[str, Path]) -> Network:
        choices = edge_choices(main) | {"min_weight": None}
        wanted = [(main.id, choices), *((entry.id, entry.choices) for entry in tables)]
        if self.whole is None or wanted[: len(self._read_from)] != self._read_from:
            self.whole = None
            with self._blaming(main):
                self.whole, self._read_from = read_edges(paths[main.id], **choices), wanted[:1]
        for entry in tables[len(self._read_from) - 1 :]:
            with self._blaming(entry):
                table = read_node_table(names_file(entry, paths[entry.id]), self.whole.nodes)
            self.whole = _with_table_named(add_table(self.whole, table), entry.name)
            self._read_from.append((entry.id, entry.choices))
        return self.whole

    def _evidence(self, entry: Entry, path: Path, main: Entry) -> Path | Network:
        if entry.role not in NETWORKS:
            return path
        own = edge_choices(entry)
        rules = {key: main.choices[key] for key in _RULES if key in main.choices}
        with self._blaming(entry):
            return read_further(path, read_edges, rules if entry.role == "earlier" else {}, own)

    @contextmanager
    def _blaming(self, entry: Entry) -> Iterator[None]:
        self.blamed = entry.id
        yield
        self.blamed = None


def edge_choices(entry: Entry) -> dict[str, Any]:
    return {option: value for option, value in entry.choices.items() if option in _OF_EDGES}


def names_file(entry: Entry, path: Path) -> NamesFile:
    choice = entry.choices.get
    return NamesFile(
        path, choice("header_row"), choice("names_column"), choice("names_shown"), choice("part")
    )


def _with_table_named(network: Network, name: str) -> Network:
    options = network.receipt.options
    options = options | {"names": [*options.get("names", []), name]}
    return replace(network, receipt=replace(network.receipt, options=options))
