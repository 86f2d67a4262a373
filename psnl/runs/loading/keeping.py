"""Keep a network with its recipe, in the part `sources` of its folder.

A change makes a new folder, so that every address that was ever shown stays true. The one that it
replaces leaves the list of networks, and is removed once many later ones have followed.
"""

from __future__ import annotations

import json
import os
import shutil
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from psnl.errors import PsnlError
from psnl.network import Network
from psnl.runs.creation import create_folder
from psnl.runs.loading.recipe import ROLES, Entry, Recipe
from psnl.runs.store.folder import RunFolder
from psnl.runs.workspace import Workspace

SOURCES = "sources"
FORMER = "former network"  # the kind of a folder that a change has replaced
MOST_FORMER, MOST_FORMER_BYTES, FEWEST_FORMER = 30, 2 << 30, 3
UNREAD_SECONDS = 24 * 3600  # how long files that could not be read are kept at least
_INDEX = "sources.json"


@dataclass(frozen=True)
class Kept:
    recipe: Recipe
    weights: dict[str, Any] = field(default_factory=dict)  # how they lay before the cutoff


def keep(
    workspace: Workspace,
    network: Network,
    kept: Kept,
    replaces: RunFolder | None = None,
    **fields: Any,
) -> RunFolder:
    """Store the network. `fields` are further entries of its manifest."""
    mine = replaces and replaces.manifest.kind in ("network", FORMER) and workspace.owns(replaces)
    # All the versions of one network have its first folder's id as their parent.
    family = (replaces.manifest.parent or replaces.id) if replaces and mine else None

    def make(to: Path) -> RunFolder:
        folder = create_folder(to, "network", network, state="finished", parent=family, **fields)
        with folder.writing(SOURCES) as part:
            _write(kept, part)
        return folder

    folder = workspace.add("networks", make)
    with suppress(PsnlError):
        for other in workspace.networks() if family else ():
            if other.id != folder.id and _family(other) == family:
                other.update(kind=FORMER)
        _prune(workspace, replaces)
    return folder


def set_aside(workspace: Workspace, recipe: Recipe) -> RunFolder:
    """Store files that could not be read yet, so that their faults can be mended after a reload."""

    def make(to: Path) -> RunFolder:
        folder = RunFolder.create(to, "upload", recipe.entries[0].name, state="finished")
        with folder.writing(SOURCES) as part:
            _write(Kept(recipe), part)
        return folder

    for old in (workspace.path / "uploads").glob("[!.]*"):
        with suppress(OSError):
            if time.time() - old.stat().st_mtime > UNREAD_SECONDS:
                shutil.rmtree(old)
    return workspace.add("uploads", make)


def reopen(folder: RunFolder) -> Kept | None:
    """None for a network that was stored without its files, as the command line's are."""
    if not folder.has(SOURCES):
        return None
    part = folder.part(SOURCES)
    try:
        index = json.loads((part / _INDEX).read_bytes())
        entries = tuple(
            Entry(
                part / _stored_name(at),
                str(e["name"]),
                e["role"],
                dict(e["choices"]),
                str(e["id"]),
                True,
            )
            for at, e in enumerate(index["files"])
        )
        if all(
            entry.role in ROLES and entry.path.is_file() and not entry.path.is_symlink()
            for entry in entries
        ):
            return Kept(Recipe(entries, dict(index["titles"])), dict(index["weights"]))
    except (OSError, ValueError, KeyError, TypeError):
        pass
    raise folder.damaged("the list of its files cannot be read")


def _stored_name(at: int) -> str:
    return f"file-{at + 1}"


def _write(kept: Kept, part: Path) -> None:
    entries = kept.recipe.entries
    for at, entry in enumerate(entries):
        if entry.stored:  # the user's own file may change, so only ours are shared
            with suppress(OSError):
                os.link(entry.path, part / _stored_name(at))
                continue
        shutil.copyfile(entry.path, part / _stored_name(at))
    files = [{"id": e.id, "name": e.name, "role": e.role, "choices": e.choices} for e in entries]
    index = {"files": files, "titles": kept.recipe.titles, "weights": kept.weights}
    (part / _INDEX).write_text(json.dumps(index, indent=1), "utf-8")


def _family(folder: RunFolder) -> str:
    return folder.manifest.parent or folder.id


def _former(workspace: Workspace) -> Iterator[RunFolder]:
    for path in (workspace.path / "networks").glob("[!.]*"):
        with suppress(PsnlError):
            if (folder := RunFolder(path)).manifest.kind == FORMER and workspace.owns(folder):
                yield folder


def _prune(workspace: Workspace, spared: RunFolder | None) -> None:
    """Remove the oldest former versions, and all those of a network that has been deleted."""
    sizes: dict[str, list[int]] = {_family(folder): [] for folder in workspace.networks()}
    for folder in sorted(_former(workspace), key=lambda each: each.manifest.created, reverse=True):
        later = sizes.get(_family(folder))
        if later is not None:
            later.append(
                sum(file.stat().st_size for file in folder.path.glob("results/network-*/*"))
            )
            fits = len(later) <= MOST_FORMER and sum(later) <= MOST_FORMER_BYTES
            if fits or len(later) <= FEWEST_FORMER or (spared and folder.id == spared.id):
                continue
        workspace.delete(folder)
