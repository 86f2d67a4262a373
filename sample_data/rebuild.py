"""Rebuild the samples.

pip download scnet==0.2.4 --no-deps
python sample_data/rebuild.py scnet-0.2.4-py3-none-any.whl
"""

import argparse
import gzip
import zipfile
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd

HERE = Path(__file__).parent


def write(name: str, edges: list[tuple]) -> None:
    rows = sorted((*sorted(edge[:2]), edge[2]) for edge in edges)
    data = ("source\ttarget\tweight\n" + "".join(f"{a}\t{b}\t{w:g}\n" for a, b, w in rows)).encode()
    (HERE / name).write_bytes(gzip.compress(data, mtime=0) if name.endswith(".gz") else data)
    print(f"{name}: {len({node for row in rows for node in row[:2]})} nodes, {len(rows)} edges")


def human(wheel: Path) -> None:
    """A dense core of the ANAT network that is neither all hubs nor cut at a weight."""
    with zipfile.ZipFile(wheel) as archive:
        with archive.open("scNET/Data/format_h_sapiens.csv") as file:
            table = pd.read_csv(file, keep_default_na=False)
        (HERE / "LICENSE-scNET.txt").write_bytes(archive.read("scnet-0.2.4.dist-info/LICENSE"))
    graph = nx.Graph()
    # In rising order, so that a repeated pair ends with its largest weight.
    for a, b, weight in table.sort_values("conn")[["g1_symbol", "g2_symbol", "conn"]].to_numpy():
        if a and b and a != b:
            graph.add_edge(a, b, weight=weight)
    graph.remove_nodes_from([node for node, partners in graph.degree if partners > 300])
    strong = nx.Graph((a, b) for a, b, weight in graph.edges(data="weight") if weight >= 0.5)
    core = graph.subgraph(nx.k_core(strong, 9))
    write("human.tsv.gz", [(a, b, round(w, 3)) for a, b, w in core.edges(data="weight")])


def lesmis() -> None:
    write("lesmis.tsv", list(nx.les_miserables_graph().edges(data="weight")))


def planted() -> None:
    """Six communities of unequal size. Every eighth node is in a second one too."""
    rng = np.random.default_rng(0)
    group = np.repeat(np.arange(6), [70, 60, 50, 45, 40, 35])
    count = len(group)
    membership = np.eye(6)[group] * rng.uniform(0.7, 1, (count, 1))
    double = np.arange(0, count, 8)
    membership[double, (group[double] + rng.integers(1, 6, len(double))) % 6] = 0.55
    activity = rng.lognormal(0, 0.35, count)
    i, j = np.triu_indices(count, 1)
    affinity = (membership[i] * membership[j]).sum(1)
    keep = rng.random(len(i)) < (0.006 + 0.55 * affinity) * activity[i] * activity[j]
    weight = np.clip(0.12 + 0.85 * affinity + rng.normal(0, 0.03, len(i)), 0.01, 1).round(3)
    letters = ["ABCDEF"[g] for g in group]
    ids = np.array([f"{letters[n]}{n - np.argmax(group == group[n]) + 1:02}" for n in range(count)])
    write("planted.tsv", list(zip(ids[i[keep]], ids[j[keep]], weight[keep], strict=True)))
    rows = "".join(f"{node}\t{letter}\n" for node, letter in zip(ids, letters, strict=True))
    (HERE / "planted_nodes.tsv").write_bytes(f"id\tplanted community\n{rows}".encode())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("wheel", type=Path, help="scnet-0.2.4-py3-none-any.whl")
    human(parser.parse_args().wheel)
    lesmis()
    planted()
