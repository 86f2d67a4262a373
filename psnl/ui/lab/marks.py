"""The tested pairs, for Explore to mark."""

from __future__ import annotations

from psnl.lab.results.notebook import Call
from psnl.runs.lab import findings_of
from psnl.ui import session


def tested_pairs() -> dict[tuple[int, int], Call]:
    """This visitor's, by node indices. A network without a run has none."""
    run = session.current_run()
    return {} if run is None else findings_of(run, session.owner()).tested
