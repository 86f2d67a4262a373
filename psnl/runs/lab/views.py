"""A run as one person's results have changed it. What is worked out is kept until they change."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from psnl.errors import PsnlError
from psnl.lab.results.outcomes import Findings, sorted_pair
from psnl.lab.results.record import Record, record_of
from psnl.runs.lab.store import NotebookFile
from psnl.runs.shortlist import Shortlist

if TYPE_CHECKING:
    from psnl.network import Network
    from psnl.queries.candidates import Candidates
    from psnl.runs.store.folder import RunFolder
    from psnl.screening.screen import Screen

Kept = TypeVar("Kept")
MOST_KEPT = 12  # for one run: a class may share it, and each steered screen holds a whole list
_turn = threading.Lock()


class Run(Protocol):
    """What the lab needs of `psnl.Run`, which imports this package."""

    folder: RunFolder

    def __init__(self, folder: Any) -> None: ...
    @property
    def title(self) -> str: ...
    @property
    def network(self) -> Network: ...
    @property
    def screen(self) -> Screen: ...
    def answer(self, owner: str | None, **options: Any) -> Candidates: ...


def findings_of(run: Run, owner: str | None = None) -> Findings:
    """The person's results, on the run's network."""
    notebook, network = NotebookFile(run.folder, owner).read(), run.network
    return _kept(run, (notebook, network), lambda: Findings(notebook, network))


def steered(run: Run, owner: str | None = None, *, original_order: bool = False) -> Screen:
    """The screen to ask for this person: the run's own until the lab has said something.

    After that it is a `Steered`, whose lists lack tested pairs and set-aside nodes. Its learned
    rankings follow the results, unless the `original_order` is wanted.
    """
    screen, findings = run.screen, findings_of(run, owner)
    if not findings.tested and not findings.aside.any():
        return screen
    from psnl.lab.ranking.belief import PRIORS
    from psnl.lab.ranking.steering import Steered

    priors = None if original_order else PRIORS
    return _kept(run, (findings, screen, priors), lambda: Steered.of(screen, findings, priors))


def results_key(run: Run, owner: str | None = None) -> str:
    """A cache key that changes with the person's results. It is empty until they have any."""
    return NotebookFile(run.folder, owner).key()


def answer(
    run: Run, owner: str | None, ask: Callable[[Screen], Candidates], original_order: bool
) -> Candidates:
    """Put a query to this person's screen."""
    screen = steered(run, owner, original_order=original_order)
    if screen is run.screen:
        return ask(screen)
    from psnl.lab.ranking.answers import LabCandidates

    return LabCandidates.of(ask(screen), hit_rates(run, owner))


def hit_rates(run: Run, owner: str | None = None) -> Record:
    findings = findings_of(run, owner)
    return _kept(run, (findings,), lambda: record_of(findings.notebook))


def shortlisted_pairs(run: Run, owner: str | None = None) -> list[tuple[str, str]]:
    """The person's shortlist, less what the lab has tested."""
    tested, picks = findings_of(run, owner).verdicts, Shortlist(run.folder, owner).read()
    pairs = [(p.source, p.target) for p in picks if sorted_pair(p.source, p.target) not in tested]
    if not pairs:
        raise PsnlError("The shortlist has no untested pair. Put some candidates on it first.")
    return pairs


def _kept(run: Run, parts: tuple[Any, ...], make: Callable[[], Kept]) -> Kept:
    """What was made from these very objects, which stay alive so that their ids stay theirs."""
    key = tuple(map(id, parts))
    with _turn:
        kept = vars(run).setdefault("_lab", {})
        kept[key] = kept.pop(key, None) or (parts, make())
        if len(kept) > MOST_KEPT:
            del kept[next(iter(kept))]
        return kept[key][1]
