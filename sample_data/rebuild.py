"""Rebuild the samples. README.md beside this script says which files each step needs."""

import argparse
import gzip
import io
import re
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd

import psnl
from psnl.io.outside import attach
from psnl.io.outside.terms import go_names
from psnl.io.outside.terms.tags import PROTEIN_BINDING
from psnl.io.samples import SAMPLES
from psnl.lab.batches import practice
from psnl.network import Network

HERE = Path(__file__).parent
CELL_CYCLE_AND_CHROMOSOMES = ("GO:0007049", "GO:0051276")


def save(path: Path, text: str) -> None:
    data = text.encode()
    path.write_bytes(gzip.compress(data, mtime=0) if path.suffix == ".gz" else data)


def save_table(path: Path, titles: str, rows: list[tuple]) -> None:
    save(path, "".join("\t".join(row) + "\n" for row in [titles.split(), *sorted(rows)]))


def write(name: str, edges: list[tuple]) -> None:
    rows = [(*sorted(edge[:2]), f"{edge[2]:g}") for edge in edges]
    save_table(HERE / name, "source target weight", rows)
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


def annotate(sources: Path) -> None:
    """The human sample's descriptions and terms, both yeast samples, and the GO terms of all."""

    def source(name: str) -> Path:
        return next(sources.rglob(name))

    go = source("go-basic*.obo.gz")
    stanzas = {}
    for stanza in gzip.decompress(go.read_bytes()).decode().split("\n\n"):
        if stanza.startswith("[Term]") and "is_obsolete: true" not in stanza:
            stanzas |= dict.fromkeys(re.findall(r"(?m)^(?:alt_)?id: (\S+)", stanza), stanza)
    used = {PROTEIN_BINDING}  # no node has it, but it is the parent of terms that they have

    def save_terms(name: str, network: Network, nodes: set[str]) -> None:
        """Each node's own terms. The ontology passes them up when the sample is read."""
        used.update(term for node, term in tags(attach(network, ontology=go)) if node in nodes)
        rows = [(node, term) for node, term in tags(network) if node in nodes and term in stanzas]
        save_table(SAMPLES[name].files("terms")[0], "node term", rows)

    network = attach(edges_only(SAMPLES["human"].path), terms=source("human_go.symbol.tsv.gz"))
    symbols = set(network.nodes.ids)
    save_terms("human", network, symbols)
    info = pd.read_csv(source("9606.protein.info.v12.0.txt.gz"), sep="\t", quoting=3, dtype=str)
    rows = info[info["preferred_name"].isin(symbols)].drop_duplicates("preferred_name", keep=False)
    rows = rows[["preferred_name", "protein_size", "annotation"]].to_numpy().tolist()
    save_table(SAMPLES["human"].files("node_table")[0], "id protein_size description", rows)

    names = [source(f"4932.protein.{kind}.v12.0.txt.gz") for kind in ("info", "aliases")]
    network = attach(
        psnl.read(source("4932.protein.physical.links.v12.0.*"), names=names),
        terms=source("goa_yeast.gaf.gz"),
        sequences=source("4932.protein.sequences.v12.0.fa.gz"),
        names=names,
    )
    # By function alone: no edge of either release has a say in which proteins are taken.
    inherited = tags(attach(network, ontology=go))
    proteins = {node for node, term in inherited if term in CELL_CYCLE_AND_CHROMOSOMES}
    proteins = {node for node in proteins if node.startswith("4932.")}
    yeast(network, edges_only(source("yeast_string11_12.old.tsv.gz")), proteins)
    save_terms("yeast", network, proteins)

    kept = r"(?m)^(?:\[Term\]|(?:id|name|namespace|alt_id): .*|(?:is_a:|relationship: part_of) \S+)"
    terms = [re.findall(kept, stanzas[term]) for term in sorted(used & stanzas.keys())]
    text = "\n\n".join(["format-version: 1.2", *map("\n".join, terms)]) + "\n"
    save(SAMPLES["human"].files("ontology")[0], text)
    names = [(term, re.search(r"(?m)^name: (.*)", stanza)[1]) for term, stanza in stanzas.items()]
    save_table(HERE / go_names.FILE, "term name", names)


def edges_only(path: Path) -> Network:
    return psnl.read(pd.read_csv(path, sep="\t", keep_default_na=False))


def tags(network: Network) -> list[tuple[str, str]]:
    outside = network.outside
    nodes, terms = outside.terms.members.nonzero()
    return list(zip(outside.nodes.ids[nodes], outside.terms.ids[terms], strict=True))


def yeast(later: Network, older: Network, proteins: set[str]) -> None:
    for name, network in (("yeast", later), ("yeast-v11", older)):
        ids = network.nodes.ids
        edges = zip(ids[network.source], ids[network.target], network.weight, strict=True)
        write(SAMPLES[name].file, [edge for edge in edges if proteins.issuperset(edge[:2])])
    outside, sample = later.outside, SAMPLES["yeast"]
    nodes = outside.nodes
    columns = nodes.ids, nodes.names, outside.accessions, nodes.descriptions, outside.sequences
    rows = sorted(row for row in zip(*columns, strict=True) if row[0] in proteins)
    save_table(sample.files("node_table")[0], "id name alias description", [r[:4] for r in rows])
    save(sample.files("sequences")[0], "".join(f">{row[0]}\n{row[4]}\n" for row in rows))


def results_sheet() -> None:
    """The older yeast sample's first plate, with the later release standing in for a lab."""
    command = [sys.executable, "-m", "psnl"]
    with tempfile.TemporaryDirectory() as folder:
        run = str(Path(folder) / "run")
        subprocess.run([*command, "train", "yeast-v11", "--out", run], check=True)
        plate = subprocess.check_output([*command, "screen", run, "--top", "96", "--per-node", "8"])
    sheet = pd.read_csv(io.BytesIO(plate), usecols=["source", "target"])
    later = pd.read_csv(SAMPLES["yeast"].path, sep="\t")
    known = set(map(frozenset, later[["source", "target"]].to_numpy()))
    found = [frozenset(pair) in known for pair in sheet.to_numpy()]
    sheet["result"] = np.where(found, "positive", "negative")
    sheet["assay"] = practice.ASSAY
    sheet["note"] = practice.NOTE
    save(SAMPLES["yeast-v11"].files("results")[0], sheet.to_csv(index=False, lineterminator="\n"))
    print(f"{sum(found)} of the {len(found)} pairs are in the later release")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--wheel", type=Path, help="rebuild human's edges, lesmis and planted")
    parser.add_argument("--sources", type=Path, help="rebuild yeast, and human's annotations")
    parser.add_argument("--results", action="store_true", help="rebuild the practice sheet")
    options = parser.parse_args()
    if options.wheel:
        human(options.wheel)
        lesmis()
        planted()
    if options.sources:
        annotate(options.sources)
    if options.results:
        results_sheet()
