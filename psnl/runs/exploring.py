"""The Explore page's answers as tables, for Python and the command line."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from psnl.errors import PsnlError, warn
from psnl.graph.neighbours import partners
from psnl.io.read import read
from psnl.io.samples import sample_named
from psnl.lookup import finder_for
from psnl.network import Network
from psnl.runs.run import Run
from psnl.wording import listed

MOST_PATHS = 100


def neighbours(network: Network | Run | str | Path, node: str) -> pd.DataFrame:
    """A node's known partners, the strongest first.

    >>> neighbours("lesmis", "Valjean")[["target", "weight"]].head(2)
        target  weight
    0  Cosette    31.0
    1   Marius    19.0

    Args:
        network: A network, a run, a run's folder, or whatever `psnl.read` takes.
        node: An id, a name or an alias.

    Returns:
        A row for each edge: `source` and `target` as ids, `weight`, `source_name`, `target_name`.
    """
    whole = network_of(opened(network))
    centre = finder_for(whole.nodes).one(str(node))
    others, rows = partners(whole, centre)
    return edge_table(whole, np.full(len(others), centre), others, rows)


def path(
    network: Network | Run | str | Path,
    start: str,
    end: str,
    *,
    count: int = 1,
    predicted: float | None = None,
) -> pd.DataFrame:
    """The strongest path between two nodes, of any length.

    A path's strength is the product of its weights, each over the network's largest. Fewer steps
    break a tie.

    >>> path("lesmis", "Napoleon", "Cosette")["target"].tolist()
    ['Myriel', 'Valjean', 'Cosette']

    Args:
        network: A network, a run, a run's folder, or whatever `psnl.read` takes.
        start: An id, a name or an alias.
        end: The other end.
        count: How many paths to give, the strongest first.
        predicted: With a run, let its likeliest missing edges join in, each at this strength,
            which is above 0 and at most 1.

    Returns:
        A row for each step, with the columns of `neighbours`; `path`, its path's number from 1;
        that path's `strength`; and `kind`. A step whose kind is "predicted" has no weight.

    Raises:
        PsnlError: If no path joins the two.
    """
    from psnl.graph.paths import strongest_paths
    from psnl.runs import overlay

    if not 1 <= count <= MOST_PATHS:
        raise PsnlError(f"--count is {count}. Ask for 1 to {MOST_PATHS} paths.")
    source = opened(network)
    whole, shortcuts = network_of(source), None
    first, last = (finder_for(whole.nodes).one(str(name)) for name in (start, end))
    if predicted is not None:
        if not isinstance(source, Run):
            raise PsnlError("--predicted needs a trained run. Give a run in place of the network.")
        shortcuts = overlay.shortcuts(overlay.for_paths(source, first, last), predicted)
    tables = [
        edge_table(whole, route.nodes[:-1], route.nodes[1:], route.rows).assign(
            path=number,
            strength=route.strength,
            kind=np.where(route.rows < 0, "predicted", "known"),
        )
        for number, route in enumerate(strongest_paths(whole, first, last, count, shortcuts), 1)
    ]
    return pd.concat(tables, ignore_index=True)


def modules(
    network: Network | Run | str | Path, detail: Literal["broad", "fine"] = "broad"
) -> pd.DataFrame:
    """Divide a network into modules. The same network always gives the same ones.

    >>> table = modules("planted")
    >>> len(table), table["module"].nunique()
    (300, 6)

    Args:
        network: A network, a run, a run's folder, or whatever `psnl.read` takes.
        detail: "broad" for a few large modules, or "fine" for ones the size of protein complexes.

    Returns:
        A row for each node with an edge: `node` as its id, `module` from 1 for the largest,
        `node_name`, `module_name` and the module's `size`. A module's leading nodes come first.
    """
    from psnl.graph.modules import DETAILS, find_modules
    from psnl.graph.naming import name_modules
    from psnl.runs.modules import modules_of

    if detail not in DETAILS:
        raise PsnlError(f"--detail is {detail!r}. Choose broad or fine.")
    source = opened(network)
    whole = network_of(source)
    if isinstance(source, Run):
        found = modules_of(source.folder, whole, detail)
    else:
        found = name_modules(whole, find_modules(whole, detail))
    nodes = found.order[whole.degree[found.order] > 0]
    module = found.of[nodes]
    return pd.DataFrame(
        {
            "node": whole.nodes.ids[nodes],
            "module": module + 1,
            "node_name": whole.nodes.labels[nodes],
            "module_name": np.array(found.names, object)[module],
            "size": found.sizes[module],
        }
    )


def enrich(
    network: Network | Run | str | Path, nodes: Iterable[str], *, fold: bool = True
) -> pd.DataFrame:
    """The terms that a list of nodes has more often than the network's other annotated nodes.

    >>> best = enrich("human", ["CNOT1", "CNOT2", "CNOT7", "CNOT9"]).iloc[0]
    >>> best["name"], int(best["count"])
    ('CCR4-NOT core complex', 4)

    Args:
        network: A network that was read with terms, its run, or that run's folder.
        nodes: Ids, names or aliases. A PsnlWarning names those that are not found.
        fold: Whether terms that have nearly the same nodes share one row.

    Returns:
        A row for each term that a listed node has, best first: `term`, `name`, `count` in the list,
        `size` in the network, the one-sided hypergeometric `p`, `fdr`, the count `expected` by
        chance, `kind`, the `similar` terms folded into it, and the listed `nodes` that have it.
    """
    from psnl.graph.enrichment import enrichment, holders

    whole = network_of(opened(network))
    names = [nodes] if isinstance(nodes, str) else [str(name) for name in nodes]
    if not names:
        raise PsnlError("The list of nodes is empty. Give at least one name.")
    found = finder_for(whole.nodes).indices(names)
    missing = listed(name for name, node in zip(names, found, strict=True) if node < 0)
    if (found < 0).all():
        raise PsnlError(
            f"None of the listed names is a node of this network: {missing}. "
            "Use its ids, or add other names with --names."
        )
    found = found[found >= 0]
    table = enrichment(whole, found, fold)
    if missing:
        warn(f"Left out, as unknown, ambiguous or without edges: {missing}.")
    if table.empty:
        warn("None of the listed nodes has a term.")
    return table.assign(nodes=holders(whole, found, table.index.to_numpy())).reset_index(drop=True)


def edge_table(
    network: Network, source: np.ndarray, target: np.ndarray, rows: np.ndarray
) -> pd.DataFrame:
    """Pairs of node indices with their edges' rows. A row of -1 gives no weight."""
    ids, labels = network.nodes.ids, network.nodes.labels
    return pd.DataFrame(
        {
            "source": ids[source],
            "target": ids[target],
            "weight": np.where(rows < 0, np.nan, network.weight[rows]),
            "source_name": labels[source],
            "target_name": labels[target],
        }
    )


def is_run_folder(source: Any) -> bool:
    """A sample's name wins over a folder of that name, unless a run is in it."""
    if not isinstance(source, str | os.PathLike) or not os.path.isdir(source):  # noqa: PTH112
        return False
    return sample_named(os.fspath(source)) is None or (Path(source) / "manifest.json").exists()


def opened(source: Any) -> Network | Run:
    if isinstance(source, Network | Run):
        return source
    return Run(source) if is_run_folder(source) else read(source)


def run_of(source: Any) -> Run:
    """A run as it is, or the one in a folder."""
    if not isinstance(source, Run | str | os.PathLike):
        raise PsnlError(f"A {type(source).__name__} is no run. Give what psnl.train gave.")
    return source if isinstance(source, Run) else Run(os.fspath(source))


def network_of(source: Network | Run) -> Network:
    return source.network if isinstance(source, Run) else source
