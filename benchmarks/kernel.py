"""One PSNL iteration against its floor, on one and two threads, and with nodes relabelled.

    python benchmarks/kernel.py NETWORK [NETWORK ...]

The floor is one SciPy product of the training matrix with a nodes × rank float32 array.
"""

import argparse
import re
import timeit
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numba import njit
from scipy.sparse.csgraph import reverse_cuthill_mckee

import psnl
from psnl.models import psnl_kernels
from psnl.splits import split_edges


def medians(**calls: Callable[[], object]) -> dict[str, float]:
    """Median seconds of each call. They take turns, so that a noisy moment falls on all."""
    counts = {
        name: max(1, int(0.3 / min(timeit.repeat(f, number=1, repeat=2))))
        for name, f in calls.items()
    }
    rounds = [
        [timeit.timeit(call, number=counts[name]) / counts[name] for name, call in calls.items()]
        for _ in range(5)
    ]
    return dict(zip(calls, np.median(rounds, axis=0), strict=True))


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
    kernel = psnl_kernels.node_order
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

    steps = medians(
        floor=lambda: train.adjacency @ dense,
        node_order=step(),
        two_sweeps=step(sweeps=2),
        paper_order=step(order="paper"),
        relabelled=step(relabelled(train)),
    )
    print(f"\n{path}: {train.n_edges:,} training edges; floor {steps['floor'] * 1e3:.2f} ms")
    for name in list(steps)[1:]:
        print(f"  {name.replace('_', ' ')}: {steps[name] / steps['floor']:.2f} times the floor")
    fits = medians(blind=fit(1, None), one=fit(1, held), two=fit(2, held))
    print(f"  validation adds {fits['one'] / fits['blind'] - 1:.0%} to a fit")
    print(f"  a fit on two threads: {fits['one'] / fits['two']:.2f} times as fast", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("networks", nargs="+")
    for network in parser.parse_args().networks:
        report(network)
    print(f"\n{vector_instructions()}")
