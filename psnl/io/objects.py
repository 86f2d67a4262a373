"""Networks from NetworkX, pandas and SciPy objects, under the same rules as files."""

from __future__ import annotations

from typing import Any

import numpy as np
import pyarrow as pa

from psnl.errors import PsnlError
from psnl.io.build.collect import Collector
from psnl.io.finish import finish
from psnl.io.formats.detect import read_grid, refuse_options
from psnl.io.formats.documents.graphs import Document, read_graph
from psnl.io.formats.documents.matrix_market import check_node_count
from psnl.io.options import Options
from psnl.io.tabular import arrow
from psnl.io.tabular.frames import open_data_frame
from psnl.network import Matrix, Network


def read_object(data: Any, **options: Any) -> Network:
    """Tell the kinds apart by what they can do, so that none of their libraries is imported."""
    if isinstance(data, Matrix):
        return from_scipy(data.values, data.ids, **options)
    if hasattr(data, "number_of_nodes"):
        return from_networkx(data, **options)
    if hasattr(data, "iloc") and hasattr(data, "columns"):
        return from_pandas(data, **options)
    if hasattr(data, "tocsr") or isinstance(data, np.ndarray):
        return from_scipy(data, **options)
    raise PsnlError(
        f"A {type(data).__name__} cannot be read as a network. Give a path, a sample's name, "
        "a NetworkX graph, a data frame or a SciPy matrix."
    )


def from_networkx(graph: Any, **options: Any) -> Network:
    """Ids are the nodes as text, and node attributes become annotations."""
    found = Collector("The graph", Options.of(**options))
    found.format, found.unit = "NetworkX graph", "edge"
    refuse_options(found, ["year"])
    parsed = Document({str(node): _as_text(values) for node, values in graph.nodes(data=True)})
    if len(parsed.nodes) < graph.number_of_nodes():
        raise PsnlError("Some nodes are the same as text, such as 1 and '1'. Relabel them.")
    for number, (source, target, values) in enumerate(graph.edges(data=True), 1):
        parsed.add_edge(number, str(source), str(target), _as_text(values))
    read_graph(parsed, found, relabel=False)
    return finish(found, str(graph.name or "network"))


def _as_text(values: dict[Any, Any]) -> dict[str, str]:
    return {str(key): str(value) for key, value in values.items() if value is not None}


def from_pandas(table: Any, **options: Any) -> Network:
    """An edge in each row, or an adjacency matrix with the same labels on both axes."""
    found = Collector("The data frame", Options.of(**options))
    square = len(table) == len(table.columns) > 1 and set(table.index) == set(table.columns)
    # Three numbered rows of three numbered columns are as likely to be three edges.
    labelled = len(table) > 3 or table.index.dtype.kind not in "iu"
    if square and labelled and all(kind.kind in "biuf" for kind in table.dtypes):
        matrix = table.loc[table.columns].to_numpy(float, na_value=0)
        return from_scipy(matrix, table.columns, **options)
    read_grid(open_data_frame(table), found)
    return finish(found, "network")


def from_scipy(matrix: Any, ids: Any = None, **options: Any) -> Network:
    """Each stored entry is an edge, a stored 0 too. A dense array's zeros are not."""
    import scipy.sparse as sp

    found = Collector("The matrix", Options.of(**options))
    found.format, found.unit, found.columns = "SciPy matrix", "entry", {"weight": "matrix value"}
    refuse_options(found, [])
    entries = sp.coo_array(matrix)
    count = entries.shape[0]
    if entries.shape != (count, count) or entries.dtype.kind == "c":
        raise PsnlError(
            f"A network needs a square matrix of real numbers, and this is {entries.dtype} of "
            f"shape {entries.shape}. Give one row and one column for each node."
        )
    check_node_count(count, found)
    names = [str(node) for node in (range(count) if ids is None else ids)]
    if len(names) != count or len(set(names)) < count:
        raise PsnlError(f"The matrix has {count:,} rows. Give as many distinct ids.")
    entries = sp.coo_array(entries.tocsr())  # to SciPy, repeated entries are their sum
    found.declared, labels = names, arrow.texts(names)
    source, target = (
        pa.DictionaryArray.from_arrays(arrow.from_numpy(end.astype(np.int32)), labels)
        for end in entries.coords
    )
    found.add(range(1, entries.nnz + 1), source, target, entries.data.astype(float))
    if found.options.unweighted:
        found.make_unweighted()
    return finish(found, "network")
