"""One ADMM iteration, (6a)–(6c), in two orders. Both cost O(edges × rank) and allocate nothing.

`x`, `a` and `w` are flat. A node's row has `width` floats, the rank rounded up to a multiple of
four; the spare columns and one last row are zero and stay zero. `rates` is
(λ, γ, μ, η, offset, momentum).
"""

from __future__ import annotations

from typing import Any

import numpy as np

from psnl.models.numerics.compiling import inline, kernel
from psnl.models.numerics.simd import (
    LANES,
    columns,
    fetch_add,
    flushed,
    lane,
    load,
    load4,
    pack,
    peek,
    places,
    positive,
    prefetch,
    splat,
    store,
    sums,
)

SOLVE, PUBLISH = 1, 2  # what a task does with its rows; in a small network, both at once
CLAIMED, DONE = 0, 16  # places in `counters`, on cache lines of their own
FINISHED = -1
SPINS = 200_000  # about a tenth of a millisecond
TINY = np.float32(1e-20)  # keeps 0/0 out of a spare column
ZERO, ONE = np.float32(0), np.float32(1)
u = np.uint64  # an unsigned index needs no check for wrapping round


@inline
def _four(block: np.ndarray, at: int) -> Any:
    first, second = load(block, at), load(block, at + LANES)
    return first, second, load(block, at + 2 * LANES), load(block, at + 3 * LANES)


@inline
def _prefetch(table: np.ndarray, at: np.uint64, width: int) -> None:
    """The ends of a row of factors, which at the usual rank are all of its cache lines."""
    prefetch(table, at)
    prefetch(table, at + u(width - 1))


@inline
def _gather(
    width: int,
    first: int,
    length: int,
    neighbour: np.ndarray,
    weight: np.ndarray,
    offset: np.float32,
    x: np.ndarray,
    own: np.uint64,
    block: np.ndarray,
    residual: np.ndarray,
) -> None:
    """Copy a node's neighbours' rows into `block`, transposed, and take its residuals."""
    for k in range(0, length, LANES):
        r, rows = load(weight, first + k) - offset, places(neighbour, first + k)
        r0 = r1 = r2 = r3 = splat(0)  # one sum would wait on itself
        for d in range(0, width, 4):
            b0, b1, b2, b3 = columns(x, d, rows)
            at, to = own + u(d), d * length + 4 * k
            store(block, to, b0)
            store(block, to + LANES, b1)
            store(block, to + 2 * LANES, b2)
            store(block, to + 3 * LANES, b3)
            r0, r1 = r0 + b0 * x[at], r1 + b1 * x[at + u(1)]
            r2, r3 = r2 + b2 * x[at + u(2)], r3 + b3 * x[at + u(3)]
        store(residual, k, r - ((r0 + r1) + (r2 + r3)))


@inline
def _gram(block: np.ndarray, at: int, length: int) -> Any:
    """The products of the four columns at block[at]: each with itself, then the six pairs."""
    g00 = g11 = g22 = g33 = g01 = g02 = g03 = g12 = g13 = g23 = splat(0)
    for k in range(length - LANES, -1, -LANES):  # backwards: `_slopes` finds the start in the cache
        b0, b1, b2, b3 = _four(block, at + 4 * k)
        g00, g11, g22, g33 = g00 + b0 * b0, g11 + b1 * b1, g22 + b2 * b2, g33 + b3 * b3
        g01, g02, g03 = g01 + b0 * b1, g02 + b0 * b2, g03 + b0 * b3
        g12, g13, g23 = g12 + b1 * b2, g13 + b1 * b3, g23 + b2 * b3
    return sums((g00, g11, g22, g33)), sums((g01, g02, g03, g12, g13, g23))


@inline
def _slopes(
    residual: np.ndarray, length: int, block: np.ndarray, at: int, moved: int, steps: Any
) -> Any:
    """The columns at block[at] times the residuals, once those at block[moved] took `steps`."""
    p0 = p1 = p2 = p3 = splat(0)
    for k in range(0, length, LANES):
        r = load(residual, k)
        if moved >= 0:
            b0, b1, b2, b3 = _four(block, moved + 4 * k)
            r = r - steps[0] * b0 - steps[1] * b1 - steps[2] * b2 - steps[3] * b3
            store(residual, k, r)
        b0, b1, b2, b3 = _four(block, at + 4 * k)
        p0, p1, p2, p3 = p0 + r * b0, p1 + r * b1, p2 + r * b2, p3 + r * b3
    return sums((p0, p1, p2, p3))


@kernel
def node_order(
    tasks: np.ndarray,
    counters: np.ndarray,
    task: int,
    node: np.ndarray,
    degree: np.ndarray,
    start: np.ndarray,
    neighbour: np.ndarray,
    weight: np.ndarray,
    x: np.ndarray,
    a: np.ndarray,
    w: np.ndarray,
    fresh: np.ndarray,
    width: int,
    sweeps: int,
    rates: np.ndarray,
    block: np.ndarray,
    residual: np.ndarray,
    gram: np.ndarray,
) -> int:
    """Claim and do tasks until none is left. Any number of threads may, each with its own scratch.

    A phase's nodes are solved into `fresh` from the published `x`, so it does not matter who
    solves which. Pass FINISHED as `task` at first. If a task that this thread waits for is slow
    to end, its own is returned: give up the core for a moment, and pass it back in.
    """
    lam, gamma, mu, eta, offset = rates[0], rates[1], rates[2], rates[3], rates[4]
    last = u(len(node) - 1)
    while True:
        if task == FINISHED:
            task = fetch_add(counters, CLAIMED, 1)
        needed = tasks[task, 2] if task < len(tasks) else len(tasks)
        spins = 0
        while peek(counters, DONE) < needed:
            spins += 1
            if spins > SPINS:
                return task
        if task >= len(tasks):
            return FINISHED
        for row in range(u(tasks[task, 0]), u(tasks[task, 1])):
            own, new = u(node[row]) * u(width), row * u(width)
            if tasks[task, 3] & SOLVE:
                first, length = start[row], start[row + u(1)] - start[row]
                soon = min(row + u(2), last)  # a short row ends before its own fetches would
                theirs = u(node[soon]) * u(width)
                _prefetch(x, theirs, width)
                _prefetch(a, theirs, width)
                _prefetch(w, theirs, width)
                for k in range(start[soon], start[soon] + (8 if length < 64 else 0)):
                    _prefetch(x, u(neighbour[k]), width)
                _prefetch(fresh, new, width)
                _gather(width, first, length, neighbour, weight, offset, x, own, block, residual)
                alpha = gamma * degree[row]
                pull, inverse = lam * degree[row] + alpha, ONE / alpha
                for d in range(0, width, 4):
                    store(fresh, new + u(d), load4(x, own + u(d)))
                steps, moved = (ZERO, ZERO, ZERO, ZERO), -length  # nothing has moved yet
                for sweep in range(sweeps):
                    # Four columns in a pass: their Gram matrix carries each step to the next.
                    for d in range(0, width, 4):
                        if sweep == 0:
                            squares, pairs = _gram(block, d * length, length)
                            store(gram, 4 * d, ONE / (squares + (pull + mu + TINY)))
                            store(gram, 4 * d + 4, pairs)
                        t = _slopes(residual, length, block, d * length, moved, steps)
                        free, kept, dual = (
                            load4(fresh, new + u(d)),
                            load4(a, own + u(d)),
                            load4(w, own + u(d)),
                        )
                        t += alpha * kept - dual - pull * free
                        h = u(4 * d)
                        s0 = lane(t, 0) * gram[h]
                        s1 = (lane(t, 1) - s0 * gram[h + u(4)]) * gram[h + u(1)]
                        s2 = (lane(t, 2) - s0 * gram[h + u(5)] - s1 * gram[h + u(7)]) * gram[
                            h + u(2)
                        ]
                        s3 = lane(t, 3) - s0 * gram[h + u(6)] - s1 * gram[h + u(8)]
                        s3 = (s3 - s2 * gram[h + u(9)]) * gram[h + u(3)]
                        steps, moved = (s0, s1, s2, s3), d * length
                        free = flushed(free + pack(steps))  # (6a)
                        kept = positive(free + dual * inverse)  # (6b)
                        dual = flushed(dual + eta * alpha * (free - kept))  # (6c)
                        store(fresh, new + u(d), free)
                        store(a, own + u(d), kept)
                        store(w, own + u(d), dual)
            if tasks[task, 3] & PUBLISH:
                _prefetch(x, u(node[min(row + u(8), last)]) * u(width), width)
                for d in range(0, width, 4):
                    free = load4(fresh, new + u(d))
                    store(x, own + u(d), free + rates[5] * (free - load4(x, own + u(d))))
        fetch_add(counters, DONE, 1)
        task = FINISHED


@kernel
def paper_order(
    node: np.ndarray,
    degree: np.ndarray,
    start: np.ndarray,
    neighbour: np.ndarray,
    x: np.ndarray,
    a: np.ndarray,
    w: np.ndarray,
    width: int,
    rank: int,
    rates: np.ndarray,
    residual: np.ndarray,
    table: np.ndarray,
) -> None:
    """Column by column, with every node reading the column's old values, as the paper has it.

    `neighbour` points into `table`, which has four floats for each node: the old and the new value
    of the last column that moved, and the column that moves now. `residual` has one for each entry.
    It lags that last column, also between calls, and catches up in the pass for the next.
    """
    lam, gamma, mu, eta = rates[0], rates[1], rates[2], rates[3]
    for d in range(rank):
        for m in node:
            table[u(4) * u(m) + u(2)] = x[u(m) * u(width) + u(d)]
        for row in range(len(node)):
            own, at = u(4) * u(node[row]), u(node[row]) * u(width) + u(d)
            was, now = splat(table[own]), splat(table[own + u(1)])
            products = squares = splat(0)
            for k in range(start[row], start[row + 1], LANES):
                before, after, column, _ = columns(table, 0, places(neighbour, k))
                r = load(residual, k) + (was * before - now * after)
                store(residual, k, r)
                products, squares = products + r * column, squares + column * column
            both = sums((products, squares))
            t, q = lane(both, 0), lane(both, 1)
            alpha = gamma * degree[row]
            pull = lam * degree[row] + alpha
            step = (t + alpha * a[at] - w[at] - pull * x[at]) / (q + pull + mu + TINY)
            x[at] = lane(flushed(splat(x[at] + step)), 0)  # (6a)
            a[at] = max(x[at] + w[at] / alpha, ZERO)  # (6b)
            w[at] = lane(flushed(splat(w[at] + eta * alpha * (x[at] - a[at]))), 0)  # (6c)
        for m in node:
            own = u(4) * u(m)
            table[own], table[own + u(1)] = table[own + u(2)], x[u(m) * u(width) + u(d)]
