"""A paragraph for a paper's methods, and the checksums that go with it."""

from __future__ import annotations

import platform
from importlib.metadata import version
from typing import TYPE_CHECKING

from psnl.queries.trust.outlook import Standard
from psnl.screening.rankings import LEARNED, PRODUCT
from psnl.screening.scorecard import in_plain_words
from psnl.version import __version__
from psnl.wording import counted, in_words

if TYPE_CHECKING:
    from psnl.queries.candidates import Candidates
    from psnl.runs.run import Run

_LIBRARIES = {"numpy": "NumPy", "scipy": "SciPy", "numba": "Numba"}
_ROLES = {"hint": "hint network", "merge": "merged network", "earlier": "earlier release"}


def methods(run: Run, found: Candidates) -> str:
    network, manifest, settings = run.network, run.folder.manifest, run.settings or {}
    reading = [
        f"{name} = {'; '.join(map(str, value)) if isinstance(value, list) else value}"
        for name, value in run.input.reading.items()
    ]
    trials = len(run.trials())
    libraries = [f"{title} {version(name)}" for name, title in _LIBRARIES.items()]
    sentences = [
        f"The network {network.name} ({network.n_nodes:,} nodes, {network.n_edges:,} edges) was "
        f"read {f'with {in_words(reading, 30)}' if reading else 'with the default options'}, and "
        f"psnl {manifest.psnl_version} was trained on it on {manifest.created[:10]} with seed "
        f"{run.options.seed}"
        + ("." if run.options.model_seed is None else f" ({run.options.model_seed} for PSNL)."),
        _ranking(run, found.query.ranking),
        f"The PSNL model has {counted(settings['rank'], 'factor')}, and "
        + (f"was tuned by TPE in {counted(trials, 'trial')}." if trials else "was not tuned.")
        if network.weighted
        else "",
        f"The query was: {found.description}.",
        f"The list was made by psnl {__version__} on Python {platform.python_version()}, with "
        f"{in_words(libraries)}.",
    ]
    return " ".join(filter(None, sentences))


def checksums(run: Run) -> list[tuple[str, str, str]]:
    """Each file that was read, with its role. A table from Python has no checksum."""
    receipt, outside = run.network.receipt, run.network.outside
    files = [(receipt.file if receipt else run.input.name, "network", run.input.sha256)]
    for each in outside.receipts if outside else ():
        files.append((each.file, _ROLES.get(each.role, each.role), each.sha256))
    return [(name, role, digest or "–") for name, role, digest in files]


def _ranking(run: Run, ranking: str) -> str:
    standard, card = Standard(run.screen, ranking), run.scorecard
    if standard.key not in LEARNED:
        return f"Absent pairs were ranked by a simple rule, {in_plain_words(standard.key)}."
    aim = "what a later experiment adds" if ranking == PRODUCT else "edges missing at random"
    aim = "edges missing at random" if standard.outdated else aim
    used = [each.title for each in card.contributions if each.used[ranking]] if card else []
    added = [title if title.startswith("PSNL") else title.lower() for title in used]
    return (
        f"Absent pairs were ranked for {aim}, by a model that was learned from the network's own "
        f"edges{f' and from {in_words(added)}' if added else ''}."
    )
