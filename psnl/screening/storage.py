"""A screen on disk: plain arrays and JSON, in one flat folder.

screen.npz and rehearsal.npz hold the same kinds of arrays, each with its settings as JSON under
`facts`. rehearsal-psnl.npz is the rehearsal's PSNL, and scorecard.json what it measured.
"""

from __future__ import annotations

import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from psnl.errors import PsnlError
from psnl.models.psnl.stored import read_model, write_model
from psnl.network import Network
from psnl.screening.features.latent import Latent
from psnl.screening.features.neighbourhoods import Neighbourhoods
from psnl.screening.learned import Learned
from psnl.screening.learning.perceptron import Committee
from psnl.screening.learning.ranker import Ranker
from psnl.screening.learning.refiner import Refiner
from psnl.screening.learning.stack import Stack
from psnl.screening.pool import Shortlist
from psnl.screening.rankings import Ranked
from psnl.screening.scorecard import Scorecard
from psnl.screening.screen import Rehearsal, Screen

if TYPE_CHECKING:
    from psnl.models.psnl.model import PSNL

VERSION = 1  # raise it when a stored feature name comes to mean something else
COLUMNS = ("source", "target", "score")
Arrays = dict[str, Any]


def write_screen(screen: Screen, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    arrays = _arrays(screen)
    if screen.scorecard is not None:
        text = json.dumps(screen.scorecard.to_json())
        (folder / "scorecard.json").write_text(text, encoding="utf-8")
    if screen.rehearsal is not None:
        hidden = screen.rehearsal.hidden
        mask = np.zeros(screen.network.n_edges, bool)
        mask[screen.network.rows_of(hidden.source, hidden.target)] = True
        arrays["hidden"] = np.packbits(mask)
        np.savez(folder / "rehearsal.npz", **_arrays(screen.rehearsal.screen))
        write_model(screen.rehearsal.screen.model, folder / "rehearsal-psnl.npz")
    np.savez(folder / "screen.npz", **arrays)


def read_screen(folder: Path, network: Network, model: PSNL) -> Screen:
    arrays = _read(folder / "screen.npz")
    screen = _screen(arrays, network, model)
    if (folder / "scorecard.json").exists():
        text = (folder / "scorecard.json").read_text(encoding="utf-8")
        screen.scorecard = Scorecard.from_json(json.loads(text))
    hidden = _mask(arrays, "hidden", network)
    if hidden is None:
        return screen
    blind = read_model(folder / "rehearsal-psnl.npz", network.nodes)
    rehearsed = _screen(_read(folder / "rehearsal.npz"), network.subset(~hidden), blind)
    screen.rehearsal = Rehearsal(rehearsed, network.subset(hidden))
    return screen


def _read(file: Path) -> Arrays:
    with np.load(file, allow_pickle=False) as stored:
        return dict(stored)


def _mask(arrays: Arrays, name: str, edges: Network) -> np.ndarray | None:
    return np.unpackbits(arrays[name], count=edges.n_edges).view(bool) if name in arrays else None


def _arrays(screen: Screen) -> Arrays:
    facts: dict[str, Any] = {"version": VERSION}
    arrays: Arrays = {}
    lists = {f"head.{key}": head for key, head in screen.heads.items()}
    masks = {"seen": screen.seen}
    if screen.doubted is not None:
        lists["doubted"] = screen.doubted
    if (learned := screen.learned) is not None:
        stack, shortlist = learned.stack, learned.shortlist
        facts |= {"method": stack.method, "features": stack.names, "cut": learned.cut}
        lists["shortlist"], masks["core"] = shortlist.pairs, learned.around.kept
        arrays |= {"shortlist.weight": shortlist.weight, "shortlist.shared": shortlist.shared}
        if stack.latent is not None:
            arrays["factors"] = stack.latent.sides
        for name, part in (("ranker", stack.ranker), ("refiner", stack.refiner)):
            if part is not None:
                facts[name] = {
                    key: value for key, value in vars(part).items() if key != "committee"
                }
                arrays[f"{name}.scaling"] = part.committee.scaling
                arrays[f"{name}.parameters"] = part.committee.parameters
    facts["heads"] = list(screen.heads)
    for name, pairs in lists.items():
        arrays |= {f"{name}.{column}": getattr(pairs, column) for column in COLUMNS}
    arrays |= {name: np.packbits(mask) for name, mask in masks.items() if mask is not None}
    return arrays | {"facts": np.array(json.dumps(facts))}


def _screen(arrays: Arrays, network: Network, model: PSNL) -> Screen:
    facts = json.loads(arrays["facts"].item())
    if facts["version"] != VERSION:
        raise PsnlError("Another version of psnl learned this run's ranking. Train the run again.")

    def ranked(name: str) -> Ranked:
        pairs = Ranked(*(arrays[f"{name}.{column}"] for column in COLUMNS))
        ends = np.concatenate([pairs.source, pairs.target])
        if len(ends) and not 0 <= ends.min() <= ends.max() < network.n_nodes:
            raise PsnlError("This run's ranking belongs to another network. Train the run again.")
        return pairs

    def committee(name: str) -> Committee:
        return Committee(arrays[f"{name}.scaling"], arrays[f"{name}.parameters"])

    screen = Screen(network, model, _mask(arrays, "seen", network))
    screen.heads = {key: ranked(f"head.{key}") for key in facts["heads"]}
    screen.doubted = ranked("doubted") if "doubted.score" in arrays else None
    if "features" in facts:
        stack = Stack(
            facts["method"],
            facts["features"],
            Latent(model, arrays["factors"]) if "factors" in arrays else None,
            Ranker(committee("ranker"), **facts["ranker"]) if "ranker" in facts else None,
            Refiner(committee("refiner"), **facts["refiner"]) if "refiner" in facts else None,
        )
        around = Neighbourhoods(screen.graph, _mask(arrays, "core", screen.graph.network))
        more = arrays["shortlist.weight"], arrays["shortlist.shared"]
        shortlist = Shortlist(ranked("shortlist"), *more)
        screen.learned = Learned(around, screen.known, model, stack, shortlist, facts["cut"])
    return screen
