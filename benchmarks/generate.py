"""Generate large networks in the layout of STRING's bulk files.

    python benchmarks/generate.py human human.txt.gz
    python benchmarks/generate.py human human_tenth.txt.gz --fraction 0.1
    python benchmarks/generate.py million million.txt.gz
    python benchmarks/generate.py hub hub.txt.gz --pairs 50000

`human` has the size and skew of human STRING: 19,500 nodes and 6.9 million pairs. `million` is
sparse: a million nodes and five million pairs. Both list each pair in both directions.

`hub` is one node with leaves, `apart` has edges that share no node, and `ordinary` is like `human`
with 20 edges at the average node. `--pairs` gives their size.

Otherwise, nodes lie in complexes, which lie in pathways. Pairs are drawn inside a complex, inside
a pathway or anywhere, always in proportion to the nodes' popularity, which makes hubs. A weight
depends on what the two nodes share, on their hidden traits and on noise, and runs from 150 to 999.
"""

import argparse
import gzip
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv


@dataclass(frozen=True)
class Shape:
    nodes: int
    pairs: int
    complex_size: int
    complexes_in_pathway: int
    shares: tuple[float, float, float]  # of the draws: in a complex, in a pathway, anywhere


SHAPES = {
    "human": Shape(19_500, 6_900_000, 40, 20, (0.08, 0.52, 0.40)),
    "million": Shape(1_000_000, 5_000_000, 16, 20, (0.60, 0.25, 0.15)),
}


def generate(shape: Shape, seed: int = 0) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Distinct pairs and their scores, in random order."""
    rng, count = np.random.default_rng(seed), shape.nodes
    starts = rng.random(count) < 1 / shape.complex_size
    complexes = np.cumsum(starts)
    pathways = np.cumsum(starts & (rng.random(count) < 1 / shape.complexes_in_pathway))
    popularity = rng.lognormal(0, 0.85, count)
    reach = np.concatenate([[0], np.cumsum(popularity)])

    def partners(nodes: np.ndarray, groups: np.ndarray) -> np.ndarray:
        low = reach[np.searchsorted(groups, groups, "left")][nodes]
        high = reach[np.searchsorted(groups, groups, "right")][nodes]
        return np.minimum(np.searchsorted(reach, rng.uniform(low, high), "right") - 1, count - 1)

    def keys_of(a: np.ndarray, b: np.ndarray) -> np.ndarray:
        return (np.minimum(a, b) * count + np.maximum(a, b))[a != b]

    # A link to the next node gives every node an edge.
    chain = keys_of(np.arange(count - 1), np.arange(1, count))
    keys = chain
    while len(keys) < shape.pairs:
        draws = [keys]
        for groups, share in zip((complexes, pathways, np.zeros(count)), shape.shares, strict=True):
            size = share * max(shape.pairs - len(keys), shape.pairs / 50) * 1.2
            nodes = np.repeat(np.arange(count), rng.poisson(popularity * size / reach[-1]))
            draws.append(keys_of(nodes, partners(nodes, groups)))
        keys = np.sort(np.concatenate(draws))
        keys = keys[np.diff(keys, prepend=-1) > 0]
    spare = np.flatnonzero(keys % count != keys // count + 1)
    keys = rng.permutation(np.delete(keys, rng.choice(spare, len(keys) - shape.pairs, False)))
    a, b = np.divmod(keys, count)

    level = rng.normal(0, 0.35, count) + 0.15 * np.log(popularity)
    logit = -3.0 + level[a] + level[b] + rng.normal(0, 0.55, len(a))
    logit += 0.8 * (pathways[a] == pathways[b]) + 2.6 * (complexes[a] == complexes[b])
    for trait in rng.normal(0, 0.55, (4, count)):
        logit += trait[a] * trait[b]
    # Shuffled ids, so that their order gives no community away.
    label = rng.permutation(count).astype(np.int32)
    return label[a], label[b], (150 + 849 / (1 + np.exp(-logit))).astype(np.int16)


def small(kind: str, pairs: int, seed: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    if kind == "ordinary":
        return generate(Shape(pairs // 10, pairs, 16, 20, (0.4, 0.3, 0.3)), seed)
    ends, score = np.arange(pairs), np.random.default_rng(seed).integers(150, 1000, pairs)
    return (np.full(pairs, pairs) if kind == "hub" else ends + pairs), ends, score


def write(path: Path, count: int, a: np.ndarray, b: np.ndarray, score: np.ndarray) -> None:
    """Both directions, grouped by the first protein, as STRING has them."""
    ids = pa.array([f"9606.ENSP{233 + 25 * node:011}" for node in range(count)])
    first, second, score = np.r_[a, b], np.r_[b, a], np.r_[score, score]
    order = np.argsort(first, kind="stable")
    options = pyarrow.csv.WriteOptions(include_header=False, delimiter=" ", quoting_style="none")
    with gzip.GzipFile(path, "wb", compresslevel=6, mtime=0) as file:
        file.write(b"protein1 protein2 combined_score\n")
        for rows in np.array_split(order, len(order) // 500_000 + 1):
            table = pa.table(
                [ids.take(first[rows]), ids.take(second[rows]), score[rows]], list("abw")
            )
            pyarrow.csv.write_csv(table, text := pa.BufferOutputStream(), options)
            file.write(text.getvalue())


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("shape", choices=[*SHAPES, "hub", "apart", "ordinary"])
    parser.add_argument("out", type=Path)
    parser.add_argument("--fraction", type=float, default=1, help="keep this share of the pairs")
    parser.add_argument("--pairs", type=int, default=50_000)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    shape = SHAPES.get(args.shape)
    whole = generate(shape, args.seed) if shape else small(args.shape, args.pairs, args.seed)
    a, b, score = (column[: round(len(column) * args.fraction)] for column in whole)
    degree = np.bincount(np.r_[a, b])
    write(args.out, len(degree), a, b, score)
    print(
        f"{args.out}: {np.count_nonzero(degree):,} nodes, {len(a):,} pairs; degree median "
        f"{np.median(degree):.0f}, largest {degree.max():,}; score median {np.median(score):.0f}, "
        f"{np.mean(score >= 400):.1%} from 400, {np.mean(score >= 700):.1%} from 700"
    )


if __name__ == "__main__":
    main()
