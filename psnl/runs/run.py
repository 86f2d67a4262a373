"""A training run, read from its folder."""

from __future__ import annotations

import threading
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from psnl.errors import PsnlError, PsnlWarning
from psnl.evaluation.tuning.trial import Trial
from psnl.io.stored import read_network
from psnl.models.iteration import Iteration
from psnl.models.pairs import Pairs, resolve_pairs
from psnl.network import Network
from psnl.runs.jobs.status import Status, status_of
from psnl.runs.store.folder import RunFolder

if TYPE_CHECKING:
    import pandas as pd

    from psnl.models.psnl.model import PSNL
    from psnl.queries.candidates import Candidates
    from psnl.queries.evidence import Evidence
    from psnl.runs.shortlist import Shortlist
    from psnl.screening.scorecard import Scorecard
    from psnl.screening.screen import Screen

_ESTIMATES = {
    "refined": "Refined estimate",
    "psnl": "PSNL",
    "bias": "Node biases",
    "mean": "Training mean",
}


class Run:
    """What `psnl train` or the Train page saved. Parts load when first used, and stay loaded.

    One object may be kept while the job runs: it notices each part that is saved or replaced.
    """

    def __init__(self, folder: RunFolder | str | Path) -> None:
        self.folder = folder if isinstance(folder, RunFolder) else RunFolder(folder)
        self._loaded: dict[str, tuple[Any, Any]] = {}
        self._loading = {part: threading.Lock() for part in ("network", "model", "screen")}
        manifest = self.folder.manifest
        if manifest.kind != "train":
            raise PsnlError(
                f"{self.folder.path} is not a training run. Give a folder that `psnl train` wrote."
            )
        if manifest.options is None or ("model" in manifest.parts and not manifest.describes_model):
            raise self.folder.damaged("entries of its manifest are missing or wrong")
        self.options, self.input = manifest.options, self.folder.input

    def __repr__(self) -> str:
        return f"<Run of {self.title!r} in {self.folder.path}>"

    @property
    def id(self) -> str:
        return self.folder.id

    @property
    def title(self) -> str:
        return self.folder.manifest.title

    @property
    def status(self) -> Status:
        return status_of(self.folder)

    @property
    def scores(self) -> dict[str, Any] | None:
        """Errors on held-out edges, once the model is saved; docs/storage.md has the keys."""
        return self.folder.manifest.scores

    @property
    def settings(self) -> dict[str, Any] | None:
        """The arguments of the PSNL model that was trained, once it is saved."""
        return self.folder.manifest.settings

    @property
    def network(self) -> Network:
        return self._load("network", lambda: read_network(self.folder.part("network")))

    @property
    def model(self) -> PSNL:
        from psnl.models.psnl.stored import read_model

        def load() -> PSNL:
            return read_model(self.folder.part("model") / "psnl.npz", self.network.nodes)

        return self._load("model", load)

    @property
    def screen(self) -> Screen:
        """The ranking engine. Until the ranker is saved it is a plain, unmeasured heuristic."""
        from psnl.screening.screen import Screen
        from psnl.screening.storage.screens import read_screen

        def load() -> Screen:
            if self.folder.has("screen"):
                return read_screen(self.folder.part("screen"), self.network, self.model)
            return Screen.plain(self.network, self.model)

        return self._load("screen", load, "model")

    def held_out(self) -> tuple[np.ndarray, np.ndarray]:
        """Actual and PSNL weights of scored edges; a seeded sample where there are many."""
        with np.load(self.folder.part("model") / "held_out.npz", allow_pickle=False) as arrays:
            return arrays["actual"], arrays["predicted"]

    def iterations(self) -> list[Iteration]:
        """The training curve so far."""
        return self._records("iterations", lambda record: Iteration(**record))

    def trials(self) -> list[Trial]:
        """The tuning trials so far, by number."""
        by_number = {trial.number: trial for trial in self._records("trials", Trial.from_json)}
        return [by_number[number] for number in sorted(by_number)]

    def predict(self, pairs: Iterable[tuple[str, str]]) -> pd.DataFrame:
        """`source`, `target`, `weight` and `psnl_weight` for each pair of ids or names, in order.

        A pair with a node that is not found gets NaN, and a PsnlWarning names the node.
        """
        import pandas as pd

        found, weight, plain = self.weigh(pairs)
        for message in found.problems:
            warnings.warn(message, PsnlWarning, stacklevel=2)
        columns = {"weight": weight, "psnl_weight": plain}
        return pd.DataFrame({"source": found.first, "target": found.second} | columns)

    def candidates(self, **query: Any) -> Candidates:
        """The likeliest missing edges, best first, each beside a measured hit rate.

        The rows are in the result's `table`. docs/candidates.md lists the arguments.
        """
        from psnl.queries import candidates as queries

        return queries.screen(self.screen, **query)

    def explain(self, first: str, second: str) -> Evidence:
        """The shared partners, three-step paths and shared factors of two nodes."""
        from psnl.queries import candidates as queries

        return queries.explain(self.screen, first, second)

    def surprising(self, top: int = 100) -> pd.DataFrame:
        """The known edges that a model which had not seen them finds least plausible."""
        from psnl.queries import candidates as queries

        return queries.surprising(self.screen, top)

    @property
    def scorecard(self) -> Scorecard | None:
        """How well each ranking found hidden edges. None until the ranker is saved."""
        return self.screen.scorecard if self.folder.has("screen") else None

    @property
    def shortlist(self) -> Shortlist:
        """The candidates that the user has ticked, with their notes."""
        from psnl.runs.shortlist import Shortlist

        return Shortlist(self.folder)

    def weigh(self, pairs: Iterable[tuple[str, str]]) -> tuple[Pairs, np.ndarray, np.ndarray]:
        """`predict` without pandas: the pairs as found, the best estimates, and PSNL's."""
        found = resolve_pairs(self.network.nodes, pairs)
        weight, plain = np.full((2, len(found.known)), np.nan)
        model, screen = self.model, self.screen
        if found.known.any():
            weight[found.known] = screen.weight(found.source, found.target)
            plain[found.known] = model.predict_indices(found.source, found.target)
        return found, weight, plain

    def errors(self) -> dict[str, float]:
        """RMSE on the held-out edges, by the estimate's title."""
        scores, card = self.scores or {}, self.scorecard
        found = dict(scores.get("rmse", {}))
        if card is not None and card.weight_rmse is not None and scores["part"] == "test":
            found["refined"] = card.weight_rmse
        return {title: found[key] for key, title in _ESTIMATES.items() if key in found}

    def _load(self, part: str, load: Callable[[], Any], *others: str) -> Any:
        parts = self.folder.manifest.parts
        version = [parts.get(name) for name in (part, *others)]
        with self._loading[part]:  # browser sessions share one Run
            if part not in self._loaded or self._loaded[part][0] != version:
                self._loaded[part] = (version, load())
            return self._loaded[part][1]

    def _records(self, log: str, make: Callable[[dict[str, Any]], Any]) -> list[Any]:
        try:
            return [make(record) for record in self.folder.log(log).read()]
        except (KeyError, TypeError):
            raise self.folder.damaged(f"its log of {log} cannot be read") from None
