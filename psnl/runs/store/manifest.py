"""What a stored folder says about itself. docs/storage.md explains each entry."""

from __future__ import annotations

import re
from dataclasses import asdict, dataclass, field, fields
from typing import Any

from psnl.runs.options import TrainOptions
from psnl.version import __version__

FORMAT = "psnl-run"
FORMAT_VERSION = 2
_PLAIN_NAME = re.compile(r"[\w-][\w.-]*", re.ASCII)
_SCORES = {"part", "edges", "rmse", "meaningful", "best_iteration"}
_SETTINGS = {"rank", "lam", "gamma", "mu", "eta", "start"}


@dataclass(frozen=True)
class Input:
    """The network in brief, for lists that do not load it."""

    name: str
    nodes: int
    edges: int
    weighted: bool
    sha256: str | None = None
    reading: dict[str, Any] = field(default_factory=dict)
    weight_range: list[float] = field(default_factory=list)

    def __getitem__(self, name: str) -> Any:
        """Programs also read `run.input` by key."""
        return vars(self)[name]


@dataclass(frozen=True)
class Tuning:
    """How the model's settings were chosen."""

    trials: int
    trial: int | None  # the one that was used, from 0; None for the untuned settings
    sample_edges: int | None = None
    stopped: bool = False


@dataclass(frozen=True)
class Part:
    """A folder of results, with each file's SHA-256."""

    folder: str
    files: dict[str, str]


@dataclass(frozen=True)
class Manifest:
    kind: str  # train, compare, network or map
    title: str
    created: str
    generation: str
    state: str = "unfinished"
    error: str = ""
    format_version: int = FORMAT_VERSION
    psnl_version: str = __version__
    parts: dict[str, Part] = field(default_factory=dict)
    input: Input | None = None

    # What a training run was asked to do,
    options: TrainOptions | None = None
    own_split: bool = False
    request: str | None = None  # a fingerprint, by which a repeated command resumes
    parent: str | None = None
    chosen_trial: int | None = None
    # and what it found. `Run` hands these dictionaries to users as they are.
    floors: dict[str, float] = field(default_factory=dict)
    tuning: Tuning | None = None
    settings: dict[str, Any] | None = None
    scores: dict[str, Any] | None = None
    scorecard: dict[str, Any] | None = None
    cut_short: str = ""

    plan: dict[str, Any] | None = None  # of a comparison
    edges_sha256: str | None = None
    dimensions: int | None = None  # of a map

    @property
    def folders(self) -> list[str]:
        """The folders that it names, from the run's own."""
        results = [f"results/{part.folder}" for part in self.parts.values()]
        return [*results, f"logs/{self.generation}", f"cache/{self.generation}"]

    @property
    def describes_model(self) -> bool:
        """Whether it has the entries that are saved with a trained model."""
        wanted = ((self.scores, _SCORES), (self.settings, _SETTINGS))
        whole = all(isinstance(entry, dict) and keys <= entry.keys() for entry, keys in wanted)
        return whole and self.tuning is not None

    def to_json(self) -> dict[str, Any]:
        return {"format": FORMAT} | {k: v for k, v in asdict(self).items() if v is not None}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Manifest:
        """Raises ValueError, KeyError, TypeError, AttributeError or PsnlError if it is wrong."""
        entries = _known(cls, stored)
        entries["parts"] = {name: Part(**part) for name, part in stored["parts"].items()}
        for name, kind in (("input", Input), ("options", TrainOptions), ("tuning", Tuning)):
            if name in entries:
                entries[name] = kind(**_known(kind, entries[name]))
        manifest = cls(**entries)
        manifest._check(stored["state"])
        return manifest

    def _check(self, state: object) -> None:
        names = [self.generation]
        for part in self.parts.values():
            names.append(part.folder)
            for file, digest in part.files.items():
                names += [*file.split("/"), digest]
        whole = [
            all(_PLAIN_NAME.fullmatch(name) for name in names),  # no path can leave the folder
            all(isinstance(text, str) for text in (self.kind, self.title, self.created, state)),
        ]
        if not all(whole):
            raise ValueError("entries are missing or wrong")


def _known(kind: Any, stored: dict[str, Any]) -> dict[str, Any]:
    return {each.name: stored[each.name] for each in fields(kind) if each.name in stored}
