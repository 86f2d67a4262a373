"""The largest entries of a product of two sparse matrices, without the product itself."""

from __future__ import annotations

import numpy as np
import scipy.sparse as sp

from psnl.screening.graph import blocks
from psnl.screening.paths.kernels import largest_products
from psnl.screening.rankings import Ranked
from psnl.screening.work import Work


def plain_rows(matrix: sp.csr_array) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The three arrays of a matrix, in the types that the kernels are compiled for."""
    indptr, indices = (np.asarray(each, np.int32) for each in (matrix.indptr, matrix.indices))
    return indptr, indices, np.asarray(matrix.data, np.float32)


def best_products(
    left: sp.csr_array, right: sp.csr_array, rows: np.ndarray, quota: np.ndarray, work: Work
) -> Ranked:
    """For each of these rows of left × right, its largest entries off the diagonal."""
    matrices, size = (*plain_rows(left), *plain_rows(right)), right.shape[1]
    cost = (left[rows] != 0) @ np.diff(right.indptr).astype(float) + 100
    room = max(size, int(np.diff(left.indptr).max(initial=0))) + 1

    def run(part: slice) -> Ranked:
        nodes, found = rows[part].astype(np.int32), quota[part].astype(np.int64)
        target, score = np.empty(found.sum(), np.int32), np.empty(found.sum(), np.float32)
        scratch = np.zeros(size), np.empty(room, np.int32), np.empty(room)
        count = largest_products(*matrices, nodes, found, *scratch, target, score)
        return Ranked(np.repeat(nodes, found), target[:count], score[:count])

    return Ranked.join(work.map(run, blocks(cost, work.budget.steps_in_a_task)))
