"""One PSNL iteration against its floor, on one and two threads, and with nodes relabelled.

    python benchmarks/kernel.py NETWORK [NETWORK ...]

The floor is one SciPy product of the training matrix with a nodes × rank float32 array. Each
ratio is the median over 20 seconds of rounds, with its quartiles.
"""

import argparse
import re
import time
import timeit
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any

import numpy as np
from numba import njit
from scipy.sparse.csgraph import reverse_cuthill_mckee

import psnl
from psnl.models.psnl import kernels
from psnl.splits import split_edges


def in_turn(**calls: Callable[[], object]) -> dict[str, np.ndarray]:
    """Each call's seconds in each round. They take turns, so that a noisy moment falls on all."""
    counts = {
        name: max(1, int(0.05 / min(timeit.repeat(f, number=1, repeat=2))))
        for name, f in calls.items()
    }
    rounds, end = [], time.monotonic() + 20
    while len(rounds) < 5 or time.monotonic() < end:
        rounds.append([timeit.timeit(f, number=counts[k]) / counts[k] for k, f in calls.items()])
    return dict(zip(calls, np.transpose(rounds), strict=True))


def ratio(first: np.ndarray, second: np.ndarray) -> str:
    return "{:.2f} ({:.2f} to {:.2f})".format(*np.quantile(first / second, [0.5, 0.25, 0.75]))


def relabelled(network: psnl.Network) -> psnl.Network:
    """Neighbours get nearby indices."""
    place = np.argsort(reverse_cuthill_mckee(network.adjacency, symmetric_mode=True)).astype(
        np.int32
    )
    i, j = place[network.source], place[network.target]
    low, high = np.minimum(i, j), np.maximum(i, j)
    return replace(network, source=low, target=high).subset(np.lexsort((high, low)))


def vector_instructions() -> str:
    """What the compiler made of the kernel. Cached code cannot be read, so it compiles anew."""
    kernel = kernels.node_order
    options = {key: value for key, value in kernel.targetoptions.items() if key != "nopython"}
    fresh = njit(**options)(kernel.py_func)
    fresh.compile(kernel.signatures[0])
    code = fresh.inspect_asm(kernel.signatures[0])
    registers = re.findall(r"vfn?m(?:add|sub)\d+ps.*%([xyz]mm)\d+$", code, re.M)
    counts = {name: registers.count(name) for name in sorted(set(registers))}
    return (
        f"packed multiply-adds by register {counts}; allocations {code.count('NRT_MemInfo_alloc')}"
    )


def report(path: str) -> None:
    split = split_edges(psnl.read(path))
    train, held = split.train, split.validation
    dense = np.random.default_rng(0).random((train.n_nodes, 20), np.float32)

    def step(network: psnl.Network = train, **settings: Any) -> Callable[[], None]:
        return psnl.PSNL(**{"threads": 1} | settings).solver(network, np.random.default_rng(0)).step

    def fit(threads: int, validation: psnl.Network | None) -> Callable[[], object]:
        model = psnl.PSNL(threads=threads, iterations=30, patience=30)
        return lambda: model.fit(train, validation)

    steps = in_turn(
        floor=lambda: train.adjacency @ dense,
        node_order=step(),
        two_sweeps=step(sweeps=2),
        paper_order=step(order="paper"),
        relabelled=step(relabelled(train)),
    )
    floor = steps.pop("floor")
    print(f"\n{path}: {train.n_edges:,} training edges; floor {np.median(floor) * 1e3:.2f} ms")
    for name, seconds in steps.items():
        print(f"  {name.replace('_', ' ')}, over the floor: {ratio(seconds, floor)}")
    with ThreadPoolExecutor(2) as pool:
        fits = in_turn(
            blind=fit(1, None),
            one=fit(1, held),
            two=fit(2, held),
            apart=lambda: list(pool.map(lambda _: fit(1, held)(), range(2))),
        )
    print(f"  a fit with validation, over one without: {ratio(fits['one'], fits['blind'])}")
    print(f"  a fit on one thread, over two: {ratio(fits['one'], fits['two'])}")
    print(f"  the ceiling, from two fits side by side: {ratio(2 * fits['one'], fits['apart'])}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("networks", nargs="+")
    for network in parser.parse_args().networks:
        report(network)
    print(f"\n{vector_instructions()}")
