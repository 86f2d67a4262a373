"""One ADMM iteration, (6a)–(6c), in two orders. Both cost O(edges × rank) and allocate nothing.

`x`, `a` and `w` are flat. A node's row has `width` floats, the rank rounded up to a multiple of
four; the spare columns and one last row are zero and stay zero. `rates` is (λ, γ, μ, η, offset).
"""

from __future__ import annotations

import numpy as np
from numba import njit

from psnl.models.simd import LANES, columns, fetch_add, load, peek, splat, store, sums

CLAIMED, DONE = 0, 16  # places in `counters`, on cache lines of their own
FINISHED = -1
SPINS = 200_000  # about a tenth of a millisecond
TINY = np.float32(1e-20)  # keeps 0/0 out of a spare column
ZERO = np.float32(0)
u = np.uint64  # an unsigned index needs no check for wrapping round

_kernel = njit(nogil=True, cache=True, fastmath={"contract"}, error_model="numpy", _nrt=False)


@_kernel
def _flushed(value: np.float32) -> np.float32:
    """A factor that decays towards zero must reach it: subnormal numbers are many times slower."""
    return ZERO if abs(value) < np.float32(1e-15) else value


@_kernel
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
    rates: np.ndarray,
    block: np.ndarray,
    residual: np.ndarray,
) -> int:
    """Claim and do tasks until none is left. Any number of threads may, each with its own scratch.

    A phase's nodes are solved into `fresh` from the published `x`, so it does not matter who
    solves which. Pass FINISHED as `task` at first. If the task that this thread waits for is
    slow to come, its own is returned: give up the core for a moment, and pass it back in.
    """
    lam, gamma, mu, eta, offset = rates[0], rates[1], rates[2], rates[3], rates[4]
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
            if tasks[task, 3]:
                for d in range(u(width)):
                    x[own + d] = fresh[new + d]
                continue
            first, length = start[row], start[row + u(1)] - start[row]
            alpha = gamma * degree[row]
            damping = lam * degree[row] + alpha + mu + TINY

            # Gather the neighbours' rows once, transposed, and take the residuals on the way.
            for k in range(0, length, LANES):
                r = load(weight, first + k) - splat(offset)
                for d in range(0, width, 4):
                    b0, b1, b2, b3 = columns(x, d, neighbour, first + k)
                    at, to = own + u(d), d * length + 4 * k
                    store(block, to, b0)
                    store(block, to + LANES, b1)
                    store(block, to + 2 * LANES, b2)
                    store(block, to + 3 * LANES, b3)
                    r -= (b0 * splat(x[at]) + b1 * splat(x[at + u(1)])) + (
                        b2 * splat(x[at + u(2)]) + b3 * splat(x[at + u(3)])
                    )
                store(residual, k, r)

            # (6a), four columns in a pass: their small Gram matrix carries each step to the next.
            s0 = s1 = s2 = s3 = ZERO
            for d in range(0, width, 4):
                p0 = p1 = p2 = p3 = g00 = g11 = g22 = g33 = splat(0)
                g01 = g02 = g03 = g12 = g13 = g23 = splat(0)
                for k in range(0, length, LANES):
                    r, to = load(residual, k), d * length + 4 * k
                    if d:
                        back = to - 4 * length
                        r -= splat(s0) * load(block, back)
                        r -= splat(s1) * load(block, back + LANES)
                        r -= splat(s2) * load(block, back + 2 * LANES)
                        r -= splat(s3) * load(block, back + 3 * LANES)
                        store(residual, k, r)
                    b0, b1 = load(block, to), load(block, to + LANES)
                    b2, b3 = load(block, to + 2 * LANES), load(block, to + 3 * LANES)
                    p0, p1, p2, p3 = p0 + r * b0, p1 + r * b1, p2 + r * b2, p3 + r * b3
                    g00, g11, g22, g33 = g00 + b0 * b0, g11 + b1 * b1, g22 + b2 * b2, g33 + b3 * b3
                    g01, g02, g03 = g01 + b0 * b1, g02 + b0 * b2, g03 + b0 * b3
                    g12, g13, g23 = g12 + b1 * b2, g13 + b1 * b3, g23 + b2 * b3
                q0, q1, q2, q3, h01, h02, h03, h12, h13, h23 = sums(
                    (g00, g11, g22, g33, g01, g02, g03, g12, g13, g23)
                )
                t0, t1, t2, t3 = sums((p0, p1, p2, p3))
                i0, i1, i2, i3 = own + u(d), own + u(d + 1), own + u(d + 2), own + u(d + 3)
                pull, one = lam * degree[row] + alpha, np.float32(1)
                s0 = (t0 + (alpha * a[i0] - w[i0] - pull * x[i0])) * (one / (q0 + damping))
                t1 += alpha * a[i1] - w[i1] - pull * x[i1]
                s1 = (t1 - s0 * h01) * (one / (q1 + damping))
                t2 += alpha * a[i2] - w[i2] - pull * x[i2]
                s2 = (t2 - s0 * h02 - s1 * h12) * (one / (q2 + damping))
                t3 += alpha * a[i3] - w[i3] - pull * x[i3]
                s3 = (t3 - s0 * h03 - s1 * h13 - s2 * h23) * (one / (q3 + damping))
                fresh[new + u(d)], fresh[new + u(d + 1)] = x[i0] + s0, x[i1] + s1
                fresh[new + u(d + 2)], fresh[new + u(d + 3)] = x[i2] + s2, x[i3] + s3

            inverse = np.float32(1) / alpha
            for d in range(u(width)):
                free = fresh[new + d] = _flushed(fresh[new + d])
                a[own + d] = max(free + w[own + d] * inverse, ZERO)  # (6b)
                w[own + d] = _flushed(w[own + d] + eta * alpha * (free - a[own + d]))  # (6c)
        fetch_add(counters, DONE, 1)
        task = FINISHED


@_kernel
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
                before, after, column, _ = columns(table, 0, neighbour, k)
                r = load(residual, k) + (was * before - now * after)
                store(residual, k, r)
                products, squares = products + r * column, squares + column * column
            t, q = sums((products, squares))
            alpha = gamma * degree[row]
            pull = lam * degree[row] + alpha
            step = (t + alpha * a[at] - w[at] - pull * x[at]) / (q + pull + mu + TINY)
            x[at] = _flushed(x[at] + step)  # (6a)
            a[at] = max(x[at] + w[at] / alpha, ZERO)  # (6b)
            w[at] = _flushed(w[at] + eta * alpha * (x[at] - a[at]))  # (6c)
        for m in node:
            own = u(4) * u(m)
            table[own], table[own + u(1)] = table[own + u(2)], x[u(m) * u(width) + u(d)]
