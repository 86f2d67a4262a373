"""A screen in one flat folder.

screen.npz and rehearsal.npz hold the same kinds of arrays. rehearsal-psnl.npz is the rehearsal's
PSNL, and scorecard.json what it measured.
"""

from __future__ import annotations

import json
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np

from psnl.errors import PsnlError
from psnl.models.psnl.model import PSNL
from psnl.models.psnl.stored import read_model, write_model
from psnl.network import Network
from psnl.screening.features.catalog import SOURCES
from psnl.screening.features.source import Arrays, Given
from psnl.screening.learned import Learned
from psnl.screening.learning.formula import Formula
from psnl.screening.learning.perceptron import Committee
from psnl.screening.learning.ranker import Ranker
from psnl.screening.newcomers import Newcomers
from psnl.screening.pool import Pool
from psnl.screening.scorecard import Scorecard
from psnl.screening.scorer import Scorer
from psnl.screening.screen import Rehearsal, Screen
from psnl.screening.storage.arrays import (
    named,
    ranked_arrays,
    read_arrays,
    read_ends,
    read_mask,
    read_ranked,
    under,
    write_arrays,
)
from psnl.screening.storage.first_version import migrate

VERSION = 2  # raise it, with a migration, when a stored name comes to mean something else
_TABLES = ("scaling", "parameters")


def write_screen(screen: Screen, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    arrays, facts = _flat(screen)
    if screen.scorecard is not None:
        (folder / "scorecard.json").write_text(json.dumps(screen.scorecard.to_json()), "utf-8")
    if screen.rehearsal is not None:
        hidden, rehearsed = screen.rehearsal.hidden, screen.rehearsal.screen
        mask = np.zeros(screen.network.n_edges, bool)
        mask[screen.network.rows_of(hidden.source, hidden.target)] = True
        arrays["hidden"] = np.packbits(mask)
        write_arrays(folder / "rehearsal.npz", *_flat(rehearsed))
        if hasattr(rehearsed.model, "factors_"):  # a draft's is not trained
            write_model(rehearsed.model, folder / "rehearsal-psnl.npz")
    write_arrays(folder / "screen.npz", arrays, facts)


def read_screen(folder: Path, network: Network, model: PSNL) -> Screen:
    try:
        return _read(folder, network, model)
    except (ValueError, KeyError, TypeError) as error:
        raise PsnlError("This run's ranking does not fit its network. Train it again.") from error


def _read(folder: Path, network: Network, model: PSNL) -> Screen:
    arrays, facts = read_arrays(folder / "screen.npz")
    scorecard = rehearsal = None
    if (file := folder / "scorecard.json").exists():
        scorecard = Scorecard.from_json(json.loads(file.read_bytes()))
    if (hidden := read_mask("hidden", arrays, network)) is not None:
        file = folder / "rehearsal-psnl.npz"
        own = read_model(file, network.nodes) if file.exists() else PSNL()
        rehearsed = _screen(*read_arrays(folder / "rehearsal.npz"), network.subset(~hidden), own)
        rehearsal = Rehearsal(rehearsed, network.subset(hidden))
    return replace(_screen(arrays, facts, network, model), scorecard=scorecard, rehearsal=rehearsal)


def _flat(screen: Screen) -> tuple[Arrays, dict[str, Any]]:
    facts: dict[str, Any] = {"version": VERSION, "method": screen.method, "heads": [*screen.heads]}
    arrays = {} if screen.seen is None else {"seen": np.packbits(screen.seen)}
    for key, head in screen.heads.items():
        arrays |= ranked_arrays(f"head.{key}", head)
    if screen.doubted is not None:
        arrays |= ranked_arrays("doubted", screen.doubted)
    sources = screen.sources
    facts["sources"] = list(sources)
    for key, source in sources.items():
        arrays |= named(f"source.{key}", source.save())
    if screen.newcomers is not None:
        facts["newcomers"] = asdict(screen.newcomers.formula)
    if screen.learned is not None:
        scorer, pool = screen.learned.scorer, screen.learned.pool
        facts |= {"features": scorer.ranker.names, "cut": pool.cut, "committees": []}
        facts["formulas"] = {name: asdict(formula) for name, formula in scorer.formulas.items()}
        for number, committee in enumerate(scorer.ranker.committees):
            facts["committees"].append({"members": committee.members, "outputs": committee.outputs})
            tables = {name: getattr(committee, name) for name in _TABLES}
            arrays |= named(f"committee.{number}", tables)
        arrays |= named("pool", {"source": pool.source, "target": pool.target})
        arrays |= named("pool.column", pool.columns)
    return arrays, facts


def _screen(arrays: Arrays, facts: dict[str, Any], network: Network, model: PSNL) -> Screen:
    if facts["version"] == 1:
        arrays, facts = migrate(arrays, facts)
    elif facts["version"] != VERSION:
        raise PsnlError("A newer psnl learned this run's ranking. Upgrade psnl to open it.")
    plain = Screen.plain(network, model, read_mask("seen", arrays, network))
    sources = {
        key: SOURCES[key].load(under(f"source.{key}", arrays), plain.graph, Given(model=model))
        for key in facts.get("sources", [])
    }
    learned = newcomers = None
    if "features" in facts:
        committees = tuple(
            Committee(**under(f"committee.{number}", arrays) | shape)
            for number, shape in enumerate(facts["committees"])
        )
        formulas = {name: Formula(**formula) for name, formula in facts["formulas"].items()}
        scorer = Scorer(sources, Ranker(facts["features"], committees), formulas)
        pool = Pool(*read_ends("pool", arrays, network), under("pool.column", arrays), facts["cut"])
        learned = Learned(scorer, plain.known, pool)
    if "newcomers" in facts:
        newcomers = Newcomers.of(sources, Formula(**facts["newcomers"]))
    return replace(
        plain,
        learned=learned,
        method=facts["method"],
        heads={key: read_ranked(f"head.{key}", arrays, network) for key in facts["heads"]},
        doubted=read_ranked("doubted", arrays, network) if "doubted.score" in arrays else None,
        newcomers=newcomers,
    )
