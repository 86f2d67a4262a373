"""Keep a whole network in a folder, as JSON and plain arrays.

Kernels index by what is read here without a bounds check, so every index is checked on the way in.
"""

from __future__ import annotations

import json
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from psnl.errors import PsnlError
from psnl.io.receipt import Receipt
from psnl.network import EdgeFacts, Network
from psnl.nodes import Nodes, text_array
from psnl.outside import Earlier, Links, Matching, Ontology, Outside, Terms

_TEXTS = ("ids", "names", "descriptions", "aliases", "edgeless", "edgeless_aliases")
_EDGES = ("source", "target", "weight")
_TERM_TEXTS = ("ids", "names", "kinds")
_DAMAGE = (
    OSError,
    ValueError,
    LookupError,
    TypeError,
    AttributeError,
    EOFError,
    zipfile.BadZipFile,
)

Plain = dict[str, Any]
Arrays = dict[str, np.ndarray]


def write_network(network: Network, folder: Path) -> None:
    """Write network.json (name and receipt), nodes.json and edges.npz.

    Facts about the edges and outside evidence each get a .json and a .npz file, if there are any.
    """
    folder.mkdir(parents=True, exist_ok=True)
    nodes, facts = network.nodes, network.facts
    plain = _lists(nodes, *_TEXTS)
    plain["annotations"] = {
        title: [None if value != value else value for value in values.tolist()]
        for title, values in nodes.annotations.items()
    }
    arrays = {"alias_nodes": nodes.alias_nodes} | _edge_arrays("", network)
    if network.below_cutoff is not None:
        arrays |= _edge_arrays("below_", network.below_cutoff)
    _save(folder / "nodes.json", plain, folder / "edges.npz", arrays)
    columns = {"year": facts.year, "origin": facts.origin}
    columns |= {f"channel{at}": values for at, values in enumerate(facts.channels.values())}
    if known := {key: values for key, values in columns.items() if values is not None}:
        titles = {"channels": list(facts.channels), "origins": list(facts.origins)}
        _save(folder / "facts.json", titles, folder / "facts.npz", known)
    if network.outside is not None:
        plain, arrays = _flattened(network.outside, nodes)
        _save(folder / "outside.json", plain, folder / "outside.npz", arrays)
    about = {"name": network.name, "receipt": network.receipt and network.receipt.to_json()}
    about |= {"facts": bool(known), "outside": network.outside is not None}
    (folder / "network.json").write_text(json.dumps(about, indent=1), "utf-8")


def read_network(folder: Path) -> Network:
    """Read what `write_network` wrote."""
    try:
        return _read(folder)
    except _DAMAGE as error:
        raise PsnlError(
            f"The saved network in {folder} is damaged or incomplete. Load its file again."
        ) from error


def _read(folder: Path) -> Network:
    about = json.loads((folder / "network.json").read_bytes())
    plain, arrays = _load(folder / "nodes.json", folder / "edges.npz")
    nodes = Nodes(
        **{key: text_array(plain[key]) for key in _TEXTS if key in plain},
        alias_nodes=arrays["alias_nodes"],
        annotations={
            title: text_array(values) if isinstance(values[0], str) else np.array(values, float)
            for title, values in plain["annotations"].items()
        },
    )
    _check_nodes(nodes)
    name, below = about["name"], None
    if "below_source" in arrays:
        below = Network(nodes, *_edges(arrays, "below_", len(nodes)), name)
    edges = _edges(arrays, "", len(nodes))
    facts, outside = EdgeFacts(), None
    if about.get("facts"):
        facts = _facts(*_load(folder / "facts.json", folder / "facts.npz"), len(edges[0]))
    if about.get("outside"):
        outside = _outside(*_load(folder / "outside.json", folder / "outside.npz"), nodes)
    receipt = about["receipt"] and Receipt.from_json(about["receipt"])
    return Network(nodes, *edges, name, below, receipt, facts, outside)


def _facts(titles: Plain, arrays: Arrays, edges: int) -> EdgeFacts:
    _check_lengths(edges, *arrays.values())
    origin, origins = arrays.get("origin"), tuple(titles["origins"])
    if origin is not None:
        _check_indices(origin, 1 << len(origins))
    channels = {name: arrays[f"channel{at}"] for at, name in enumerate(titles["channels"])}
    return EdgeFacts(arrays.get("year"), channels, origin, origins)


def _flattened(outside: Outside, own: Nodes) -> tuple[Plain, Arrays]:
    plain = _lists(outside, "sequences", "accessions")
    # These nodes start with the network's own, whose millions of aliases are not written twice.
    plain["nodes"] = {
        key: _difference(getattr(own, key), texts)
        for key in _TEXTS
        if (texts := getattr(outside.nodes, key)) is not None
    }
    plain["receipts"] = [receipt.to_json() for receipt in outside.receipts]
    plain["hints"] = [hint.name for hint in outside.hints]
    arrays = {"alias_nodes": outside.nodes.alias_nodes}
    for at, hint in enumerate(outside.hints):
        arrays |= _edge_arrays(f"hint{at}_", hint)
    if (terms := outside.terms) is not None:
        plain["terms"] = _lists(terms, *_TERM_TEXTS)
        arrays |= {"term_starts": terms.members.indptr, "terms": terms.members.indices}
    if (ontology := outside.ontology) is not None:
        plain["ontology"] = _lists(ontology, *_TERM_TEXTS, "former_ids")
        arrays |= {key: getattr(ontology, key) for key in ("child", "parent", "successors")}
    if (earlier := outside.earlier) is not None:
        plain["earlier"] = _lists(earlier, "ids") | {"name": earlier.links.name}
        arrays |= _edge_arrays("earlier_", earlier.links) | {"earlier_ours": earlier.ours}
    return plain, arrays


def _difference(own: np.ndarray | None, texts: np.ndarray) -> tuple[int, list[str]]:
    """How many of the texts start both arrays, and the rest."""
    shared = 0 if own is None else min(len(own), len(texts))
    if own is not None and len(unlike := np.flatnonzero(own[:shared] != texts[:shared])):
        shared = int(unlike[0])
    return shared, texts[shared:].tolist()


def _outside(plain: Plain, arrays: Arrays, own: Nodes) -> Outside:
    texts: Plain = {}
    for key, (shared, rest) in plain["nodes"].items():
        start = [getattr(own, key)[:shared]] if shared else []
        texts[key] = np.concatenate([*start, text_array(rest)])
    count = len(texts["ids"])
    annotations = {
        title: np.append(values, ["" if values.dtype == object else np.nan] * (count - len(own)))
        for title, values in own.annotations.items()
    }
    nodes = Nodes(**texts, alias_nodes=arrays["alias_nodes"], annotations=annotations)
    _check_nodes(nodes)
    if plain["nodes"]["ids"][0] != len(own):
        raise ValueError("the evidence is about other nodes")
    columns = {key: text_array(plain[key]) for key in ("sequences", "accessions") if key in plain}
    _check_lengths(count, *columns.values())
    hints = [
        Links(name, *_edges(arrays, f"hint{at}_", count)) for at, name in enumerate(plain["hints"])
    ]
    return Outside(
        nodes,
        terms=_terms(plain["terms"], arrays, count) if "terms" in plain else None,
        sequences=columns.get("sequences"),
        accessions=columns.get("accessions"),
        hints=tuple(hints),
        earlier=_earlier(plain["earlier"], arrays, len(own)) if "earlier" in plain else None,
        receipts=tuple(map(Matching.from_json, plain["receipts"])),
        ontology=_ontology(plain["ontology"], arrays) if "ontology" in plain else None,
    )


def _terms(plain: Plain, arrays: Arrays, nodes: int) -> Terms:
    import scipy.sparse as sp

    ids, names, kinds = (text_array(plain[key]) for key in _TERM_TEXTS)
    starts, terms = arrays["term_starts"], arrays["terms"]
    _check_lengths(len(ids), names, kinds)
    _check_indices(terms, len(ids))
    _check_indices(np.diff(starts), len(ids) + 1)
    members = sp.csr_array((np.ones(len(terms), bool), terms, starts), shape=(nodes, len(ids)))
    if not members.has_canonical_format:
        raise ValueError("a node's terms are out of order")
    return Terms(ids, names, kinds, members)


def _ontology(plain: Plain, arrays: Arrays) -> Ontology:
    ids, names, kinds, former = (text_array(plain[key]) for key in (*_TERM_TEXTS, "former_ids"))
    child, parent, successors = arrays["child"], arrays["parent"], arrays["successors"]
    _check_lengths(len(ids), names, kinds)
    _check_lengths(len(child), parent)
    _check_lengths(len(former), successors)
    for terms, least in ((child, 0), (parent, 0), (successors, -1)):
        _check_indices(terms, len(ids), least)
    return Ontology(ids, names, kinds, child, parent, former, successors)


def _earlier(plain: Plain, arrays: Arrays, own: int) -> Earlier:
    ours, ids = arrays["earlier_ours"], text_array(plain["ids"]) if "ids" in plain else None
    _check_indices(ours, own, -1)
    _check_lengths(len(ours), ids)
    return Earlier(Links(plain["name"], *_edges(arrays, "earlier_", len(ours))), ours, ids)


def _lists(owner: Any, *keys: str) -> Plain:
    return {key: texts.tolist() for key in keys if (texts := getattr(owner, key)) is not None}


def _edge_arrays(prefix: str, edges: Network | Links) -> Arrays:
    return {prefix + key: getattr(edges, key) for key in _EDGES}


def _edges(arrays: Arrays, prefix: str, nodes: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    source, target, weight = (arrays[prefix + key] for key in _EDGES)
    _check_lengths(len(source), target, weight)
    _check_indices(source, nodes)
    _check_indices(target, nodes)
    return source, target, weight


def _save(texts: Path, plain: Plain, numbers: Path, arrays: Arrays) -> None:
    texts.write_text(json.dumps(plain), "utf-8")
    np.savez(numbers, allow_pickle=False, **arrays)


def _load(texts: Path, numbers: Path) -> tuple[Plain, Arrays]:
    with np.load(numbers, allow_pickle=False) as stored:
        return json.loads(texts.read_bytes()), dict(stored)


def _check_nodes(nodes: Nodes) -> None:
    _check_lengths(len(nodes), nodes.names, nodes.descriptions, *nodes.annotations.values())
    _check_lengths(len(nodes.aliases), nodes.alias_nodes)
    _check_indices(nodes.alias_nodes, len(nodes))


def _check_lengths(length: int, *arrays: np.ndarray | None) -> None:
    if any(array is not None and array.shape != (length,) for array in arrays):
        raise ValueError("arrays that belong together differ in length")


def _check_indices(indices: np.ndarray, count: int, least: int = 0) -> None:
    whole = indices.ndim == 1 and indices.dtype.kind in "iu"
    if not whole or (len(indices) and not least <= indices.min() <= indices.max() < count):
        raise ValueError("an index is out of bounds")
