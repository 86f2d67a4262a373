"""Work that depends only on the edges stays in a run's cache, for the runs that follow from it."""

from __future__ import annotations

import json
import shutil
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import TypeVar

from psnl.errors import PsnlError
from psnl.evaluation.tuning.trial import Trial
from psnl.models.psnl.model import PSNL
from psnl.network import Network
from psnl.runs.store.files import TEMPORARY, link_tree
from psnl.runs.store.fingerprint import fingerprint
from psnl.runs.store.folder import RunFolder
from psnl.screening.fitting.drafting import Draft, draft_screen
from psnl.screening.fitting.replay import Past, replay_past
from psnl.screening.scorecard import Replay
from psnl.screening.storage.drafts import read_draft, write_draft
from psnl.screening.storage.screens import VERSION
from psnl.screening.work import Work
from psnl.splits import Split
from psnl.version import __version__

Result = TypeVar("Result")


def draft_for(folder: RunFolder, split: Split, refit: bool, seed: int, work: Work) -> Draft:
    network = split.network
    return _once(
        folder,
        f"draft-{_key(_edges(network), network.facts.origin, split.part, refit, seed)}",
        lambda: draft_screen(split, refit=refit, seed=seed, work=work),
        write_draft,
        lambda part: read_draft(part, network),
    )


def replay_for(folder: RunFolder, past: Past, seed: int, work: Work) -> Replay:
    edges = map(_edges, (past.edges, past.later, past.undecided))
    return _once(
        folder,
        f"replay-{_key(past.words, past.present, *edges, seed)}",
        lambda: replay_past(past, seed, work),
        lambda replay, part: (part / "replay.json").write_text(json.dumps(asdict(replay)), "utf-8"),
        lambda part: Replay(**json.loads((part / "replay.json").read_bytes())),
    )


def search_name(split: Split, start: PSNL, seed: int) -> str:
    """All that tuning's trials depend on."""
    settings = start.settings | {"threads": None}
    return f"trials-{_key(_edges(split.network), split.part, settings, seed)}"


def earlier_trials(folder: RunFolder, name: str) -> list[Trial]:
    def read(part: Path) -> list[Trial]:
        return [Trial.from_json(each) for each in json.loads((part / "trials.json").read_bytes())]

    return _recall(folder, name, read) or []


def keep_trials(folder: RunFolder, name: str, trials: list[Trial]) -> None:
    text = json.dumps([asdict(each) for each in trials])
    _keep(folder, name, lambda part: (part / "trials.json").write_text(text, "utf-8"))


def _edges(network: Network) -> list[object]:
    return [network.n_nodes, network.source, network.target, network.weight]


def _key(*things: object) -> str:
    return fingerprint(__version__, VERSION, *things)[:24]


def _once(
    folder: RunFolder,
    name: str,
    make: Callable[[], Result],
    write: Callable[[Result, Path], object],
    read: Callable[[Path], Result],
) -> Result:
    if (result := _recall(folder, name, read)) is None:
        result = make()
        _keep(folder, name, partial(write, result))
    return result


def _recall(folder: RunFolder, name: str, read: Callable[[Path], Result]) -> Result | None:
    """A cache may be missing, torn or unwritable. None of that is a fault."""
    own = folder.cache / name
    for found in _cached(folder, name):
        with suppress(PsnlError, OSError):
            result = read(RunFolder(found).part("result"))
            if found != own:
                link_tree(found, own)
            return result
    return None


def _keep(folder: RunFolder, name: str, write: Callable[[Path], object]) -> None:
    with suppress(PsnlError, OSError):
        shutil.rmtree(folder.cache / name, ignore_errors=True)
        with RunFolder.create(folder.cache / name, "cache", name).writing("result") as part:
            write(part)


def _cached(folder: RunFolder, name: str) -> Iterator[Path]:
    """In this run, in the run that it is to replace, and in the other runs of its workspace."""
    above = folder.path.parent
    yield from folder.cache.glob(name)
    if folder.id.startswith(TEMPORARY):
        yield from above.glob(f"cache/*/{name}")
    elif above.name == "runs" and (above.parent / "queue").is_dir():
        yield from above.glob(f"*/cache/*/{name}")
