"""A graph times a dense table. SciPy's product takes five times as long, in two passes."""

from __future__ import annotations

import numpy as np

from psnl.models.numerics import simd
from psnl.models.numerics.compiling import kernel
from psnl.screening.graph import Graph

WIDTH = 16  # a table has a multiple of so many columns
BAND = 2 * WIDTH
_load, _fill = simd.loader(WIDTH), simd.filler(WIDTH)


def pulled(
    graph: Graph, others: np.ndarray, own: np.ndarray, constant: float, slope: float
) -> np.ndarray:
    """Row i is Σ_j (constant × strength_ij + slope × own_i · others_j) × others_j."""
    out = np.zeros_like(others)
    terms = np.float32(constant), np.float32(slope)
    _pull(graph.indptr, graph.indices, graph.strength, others, own, *terms, out)
    return out


def stepped(graph: Graph, table: np.ndarray, scale: np.ndarray) -> np.ndarray:
    """For a table of nodes × `BAND`: row i is scale_i × the sum of its partners' rows."""
    out = np.empty_like(table)
    _step(graph.indptr, graph.indices, table, scale, out)
    return out


@kernel
def _pull(
    indptr: np.ndarray,
    indices: np.ndarray,
    strength: np.ndarray,
    others: np.ndarray,
    own: np.ndarray,
    constant: np.float32,
    slope: np.float32,
    out: np.ndarray,
) -> None:
    width = others.shape[1]
    for i in range(len(indptr) - 1):
        mine = i * width
        for e in range(np.uint32(indptr[i]), np.uint32(indptr[i + 1])):
            theirs = indices[e] * width
            amount = constant * strength[e] + slope * simd.dot(own, mine, others, theirs, width)
            for at in range(0, width, WIDTH):
                total = _load(out, mine + at) + _load(others, theirs + at) * amount
                simd.store(out, mine + at, total)


@kernel
def _step(
    indptr: np.ndarray, indices: np.ndarray, table: np.ndarray, scale: np.ndarray, out: np.ndarray
) -> None:
    for i in range(len(indptr) - 1):
        first = second = _fill(0)
        for e in range(np.uint32(indptr[i]), np.uint32(indptr[i + 1])):
            at = np.uint32(indices[e]) * BAND
            first, second = first + _load(table, at), second + _load(table, at + WIDTH)
        simd.store(out, i * BAND, first * scale[i])
        simd.store(out, i * BAND + WIDTH, second * scale[i])
