"""A draft in one flat folder: its screen, and draft.npz with what finishing it needs."""

from __future__ import annotations

from dataclasses import asdict
from pathlib import Path

import numpy as np

from psnl.models.psnl.model import PSNL
from psnl.network import Network
from psnl.screening.fitting.drafting import Draft
from psnl.screening.learning.examples import Examples
from psnl.screening.learning.lessons import Lesson
from psnl.screening.scorecard import Measures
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
from psnl.screening.storage.screens import read_screen, write_screen


def write_draft(draft: Draft, folder: Path) -> None:
    write_screen(draft.screen, folder)
    arrays = ranked_arrays("guessed", draft.guessed)
    for number, lesson in enumerate(draft.lessons):
        pairs = lesson.examples
        own = {"source": pairs.source, "target": pairs.target, "offset": pairs.offset}
        own |= {"hidden": np.packbits(lesson.hidden)} | named("column", pairs.columns)
        arrays |= named(f"lesson.{number}", own)
    lessons = [[each.ranking, each.examples.edges] for each in draft.lessons]
    measured = {
        by: {table: asdict(values) for table, values in tables.items()}
        for by, tables in draft.measured.items()
    }
    write_arrays(folder / "draft.npz", arrays, {"lessons": lessons, "measured": measured})


def read_draft(folder: Path, network: Network) -> Draft:
    screen, (arrays, facts) = (
        read_screen(folder, network, PSNL()),
        read_arrays(folder / "draft.npz"),
    )
    assert screen.rehearsal is not None
    taught_on = screen.rehearsal.screen.graph.network

    def lesson(name: str, ranking: str, edges: int) -> Lesson:
        hidden = read_mask(f"{name}.hidden", arrays, taught_on)
        assert hidden is not None
        ends, columns = read_ends(name, arrays, network), under(f"{name}.column", arrays)
        return Lesson(ranking, hidden, Examples(*ends, edges, arrays[f"{name}.offset"], columns))

    lessons = [lesson(f"lesson.{number}", *each) for number, each in enumerate(facts["lessons"])]
    measured = {
        by: {table: Measures(**values) for table, values in tables.items()}
        for by, tables in facts["measured"].items()
    }
    return Draft(screen, lessons, read_ranked("guessed", arrays, network), measured)
