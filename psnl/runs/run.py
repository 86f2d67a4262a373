"""A training run, read from its folder."""

from __future__ import annotations

import threading
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from psnl.display import in_html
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
    from psnl.runs.lab import Lab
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

    >>> import psnl
    >>> _ = psnl.train("lesmis", "lesmis-run", trials=0)
    >>> psnl.Run("lesmis-run").status.state
    'finished'

    Args:
        folder: The run's folder.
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

    def _repr_html_(self) -> str:
        state, size = (
            self.status.state,
            f"{self.input.nodes:,} nodes and {self.input.edges:,} edges",
        )
        about = f"A run on {size}, in {self.folder.path}. Its state is: {state}."
        if state != "finished":
            return in_html(self.title, about)
        return in_html(self.title, about) + self.candidates(top=10)._repr_html_()

    @property
    def id(self) -> str:
        return self.folder.id

    @property
    def title(self) -> str:
        return self.folder.manifest.title

    @property
    def status(self) -> Status:
        """Where the job stands, in `.state`, and why it failed, in `.error`."""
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
        """The network that it was trained on."""
        return self._load("network", lambda: read_network(self.folder.part("network")))

    @property
    def model(self) -> PSNL:
        """The trained PSNL, which estimates weights and has the embeddings."""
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
        """The training curve so far.

        >>> import psnl
        >>> len(psnl.train("lesmis", "lesmis-run", trials=0).iterations()) > 1
        True

        Returns:
            A record for each iteration, with its errors.
        """
        return self._records("iterations", lambda record: Iteration(**record))

    def trials(self) -> list[Trial]:
        """The search for settings so far.

        >>> import psnl
        >>> psnl.train("lesmis", "lesmis-run", trials=0).trials()
        []

        Returns:
            Each trial with its settings and its error, by number.
        """
        by_number = {trial.number: trial for trial in self._records("trials", Trial.from_json)}
        return [by_number[number] for number in sorted(by_number)]

    def predict(self, pairs: Iterable[tuple[str, str]]) -> pd.DataFrame:
        """How strong each pair's edge would be, if it exists.

        A weight is no confidence that the edge does exist: `candidates(pairs=...)` ranks by that.

        >>> import psnl
        >>> run = psnl.train("lesmis", "lesmis-run", trials=0)
        >>> list(run.predict([("Cosette", "Fantine")]).columns)
        ['source', 'target', 'weight', 'psnl_weight']

        Args:
            pairs: Ids or names, as a list of pairs, an array or a data frame. Of a data frame,
                the columns `source` and `target` are taken, or else the first two.

        Returns:
            A row for each pair, in order. One with a node that is not found gets NaN, and a
            PsnlWarning names the node.
        """
        import pandas as pd

        found, weight, plain = self.weigh(pairs)
        for message in found.problems:
            warnings.warn(message, PsnlWarning, stacklevel=2)
        columns = {"weight": weight, "psnl_weight": plain}
        return pd.DataFrame({"source": found.first, "target": found.second} | columns)

    def candidates(
        self,
        *,
        top: int | None = None,
        nodes: Any = None,
        within: bool = False,
        by: Literal["pair", "partner"] = "pair",
        pairs: Any = None,
        exclude: Any = (),
        against: Any = None,
        ranking: str = "product",
        min_weight: float | None = None,
        max_weight: float | None = None,
        min_degree: int | None = None,
        max_degree: int | None = None,
        per_node: int | None = None,
        hide: str | Iterable[str] = (),
        term: str | Iterable[str] = (),
        exclude_term: str | Iterable[str] = (),
        modules: Literal["within", "between"] | None = None,
        detail: Literal["broad", "fine"] = "broad",
        original_order: bool = False,
    ) -> Candidates:
        """The likeliest missing edges, best first.

        >>> import psnl
        >>> run = psnl.train("lesmis", "lesmis-run", trials=0)
        >>> found = run.candidates(nodes="Cosette", top=3, exclude="Mme*")
        >>> found.table["source"].tolist(), found.outlook.basis
        (['Cosette', 'Cosette', 'Cosette'], 'unmeasured')

        Args:
            top: The number of rows: by default 100, 20 for one node, and all of the `pairs`.
            nodes: Only these nodes' edges. A name, a pattern such as "fts*", or a list, array,
                series, data frame or `Path` of them.
            within: Only pairs inside `nodes`.
            by: With "partner", a row for each outside node that belongs with `nodes`.
            pairs: Rank these. A list of pairs, an array, a data frame or a `Path`.
            exclude: Nodes to leave out, given like `nodes`.
            against: A second network, or anything that `psnl.read` takes. Only pairs that it
                could confirm are ranked, and those that it does are marked.
            ranking: "product" for the next experiment, "recovery" for edges that are missing at
                random, or a simple rule.
            min_weight: The least weight that an edge would have, if it exists.
            max_weight: The largest.
            min_degree: Leave out nodes with fewer edges, unless they are in `nodes`.
            max_degree: Leave out hubs with more.
            per_node: The most rows that a node may be in.
            hide: Any of "paralogs", "complexes" and "hinted".
            term: Only nodes with any of these terms, by id or name.
            exclude_term: No nodes with any of these.
            modules: Only pairs "within" one module, or "between" two.
            detail: Whether those modules are "broad" or "fine".
            original_order: Whether to rank as if `lab` had no results. Tested pairs stay out.

        Returns:
            The rows in `.table`, and what to expect of them in `.outlook`.
        """
        options = dict(locals())
        return options.pop("self").answer(None, **options)

    def answer(self, owner: str | None, original_order: bool = False, **options: Any) -> Candidates:
        """`candidates` for one visitor of a shared server. Every query goes through here."""
        from psnl.queries.candidates import screen
        from psnl.queries.question import Question
        from psnl.runs.lab import answer

        question, module_of = Question(**options), None
        question.check(self.input.edges, self.input.weighted)  # before anything is loaded
        if question.modules is not None:
            from psnl.runs.modules import modules_of

            module_of = modules_of(self.folder, self.network, question.detail).of
        return answer(self, owner, lambda own: screen(own, module_of, **options), original_order)

    def explain(self, first: str, second: str) -> Evidence:
        """What speaks for an edge between two nodes.

        >>> import psnl
        >>> run = psnl.train("lesmis", "lesmis-run", trials=0)
        >>> run.explain("Cosette", "Fantine").partner_names[0]
        'Valjean'

        Args:
            first: One node's id, name or alias.
            second: The other's.

        Returns:
            One sentence in `.reason`, every shared partner in `.partner_names`, and in `.details`
            titled sentences on flags, shared terms, look-alikes and what the edges rest on.
        """
        from psnl.queries import candidates as queries

        return queries.explain(self.screen, first, second)

    def surprising(self, top: int = 100) -> pd.DataFrame:
        """The known edges that a model which had not seen them finds least plausible.

        >>> import psnl
        >>> psnl.train("lesmis", "lesmis-run", trials=0).surprising(3)["rank"].tolist()
        [1, 2, 3]

        Args:
            top: The number of rows.

        Returns:
            A row for each edge, the least plausible first.
        """
        from psnl.queries import candidates as queries

        return queries.surprising(self.screen, top)

    @property
    def scorecard(self) -> Scorecard | None:
        """How each ranking did on the past and on hidden edges. None until the ranker is saved."""
        return self.screen.scorecard if self.folder.has("screen") else None

    @property
    def shortlist(self) -> Shortlist:
        """The candidates that the user has ticked, with their notes."""
        from psnl.runs.shortlist import Shortlist

        return Shortlist(self.folder)

    @property
    def lab(self) -> Lab:
        """The lab's results and batches.

        >>> import psnl
        >>> psnl.train("lesmis", "tested-run", trials=0).lab.add("Marius", "Fantine", "no").new
        1
        """
        from psnl.runs.lab import Lab

        return Lab(self)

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
