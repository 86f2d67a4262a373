"""What a network is made of: its files, each with a role and its own reading choices."""

from __future__ import annotations

import re
import secrets
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from psnl.runs.store.files import WINDOWS, saving

ROLES = (
    "network",
    "names",
    "terms",
    "ontology",
    "sequences",
    "hints",
    "merge",
    "earlier",
    "ignore",
)
NETWORKS = ("network", "hints", "merge", "earlier")  # the roles of files that hold edges
_SINGLE = ("network", "earlier")
_UNSAFE = re.compile(r'[\x00-\x1f/\\<>:"|?*]' if WINDOWS else r"[\x00-\x1f/\\]")


@dataclass(frozen=True)
class Entry:
    """One file. Its choices stay with it, whatever its role becomes."""

    path: Path
    name: str  # the user's name for it, which a stored copy does not have
    role: str
    choices: dict[str, Any] = field(default_factory=dict)  # by the keywords of `psnl.read`
    id: str = field(default_factory=lambda: secrets.token_hex(4))
    stored: bool = False  # the file is in a folder of ours, and so never changes


@dataclass(frozen=True)
class Recipe:
    """Each change gives a new recipe, in which everything else is as it was."""

    entries: tuple[Entry, ...] = ()
    titles: dict[str, str] = field(default_factory=dict)  # a sample's, by its entry's id

    @property
    def main(self) -> Entry | None:
        return next(iter(self.in_role("network")), None)

    def in_role(self, role: str) -> list[Entry]:
        return [entry for entry in self.entries if entry.role == role]

    def adding(self, entries: Sequence[Entry]) -> Recipe:
        """A further network becomes a hint, and a further earlier release is left unused."""
        recipe = self
        for entry in entries:
            if entry.role in _SINGLE and recipe.in_role(entry.role):
                entry = replace(entry, role="hints" if entry.role == "network" else "ignore")
            recipe = replace(recipe, entries=(*recipe.entries, entry))
        return recipe

    def without(self, id: str) -> Recipe:
        return replace(self, entries=tuple(entry for entry in self.entries if entry.id != id))

    def with_role(self, id: str, role: str) -> Recipe:
        """If only one file can have the role, the one that had it is left unused."""

        def changed(entry: Entry) -> Entry:
            if entry.id == id:
                return replace(entry, role=role)
            return replace(entry, role="ignore") if entry.role == role in _SINGLE else entry

        return replace(self, entries=tuple(map(changed, self.entries)))

    def with_choice(self, id: str, option: str, value: Any) -> Recipe:
        """None leaves the option to the reader again."""

        def changed(entry: Entry) -> Entry:
            choices = {k: v for k, v in (entry.choices | {option: value}).items() if v is not None}
            return replace(entry, choices=choices) if entry.id == id else entry

        return replace(self, entries=tuple(map(changed, self.entries)))


def file_name(name: str) -> str:
    """A name that a browser or a stored folder gave, made fit for a file."""
    name = _UNSAFE.sub("_", name).lstrip(".")
    return name.encode("utf-8", "replace")[-200:].decode("utf-8", "ignore") or "upload"


@contextmanager
def under_its_name(entry: Entry) -> Iterator[Path]:
    """The file alone in a folder, under the user's name for it, since readers go by names too."""
    with saving(Path(tempfile.gettempdir())):
        scratch = tempfile.TemporaryDirectory(prefix="psnl-", ignore_cleanup_errors=True)
    with scratch as folder:
        path = Path(folder) / file_name(entry.name)
        try:
            path.symlink_to(entry.path.absolute())
        except OSError:  # Windows wants an administrator for a link
            with saving(path.parent):
                shutil.copyfile(entry.path, path)
        yield path
