"""What people and programs call their columns."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import combinations

_ENDS = [
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("src", "trg"),
    ("src", "target"),
    ("source", "destination"),
    ("source", "dest"),
    ("origin", "destination"),
    ("origin", "dest"),
    ("bait", "prey"),
    ("ligand", "receptor"),
    ("regulator", "target"),
    ("tf", "target"),
    ("kinase", "substrate"),
    ("sender", "receiver"),
    ("head", "tail"),
    ("subject", "object"),
]
_THING = (
    "protein|prot|gene|node|interactor|participant|partner|vertex|item|entity|symbol|name|id|orf|"
    "uniprot|entrez|accession|author|character|drug|person|user|word|species|locus|var"
)
_FILLER = re.compile(r"(node|gene|protein|id|name|symbol)+$")
_TWIN_MARK = re.compile(r"[a-z]+|\d+")
_HEADER_WORD = re.compile(
    rf"({_THING}|source|target|from|to|bait|prey|label|type|interaction|relation|weight|score|"
    r"disease|pathway|group|description|annotation|identifier|query|left|right|first|second)s?"
)

# In order of preference.
WEIGHTS = (
    *("weight", "weights", "edgeweight", "combinedscore", "stringdbscore", "score", "confidence"),
    *("confidencescore", "confidencevalue", "conf", "intactmiscore", "miscore", "saintscore"),
    *("pint", "probability", "prob", "strength", "similarity", "correlation", "value", "w"),
)
_WEIGHT_WORD = re.compile(r"weight|score|confidence")
_NO_WEIGHT_WORDS = {
    *("id", "ids", "suid", "index", "idx", "key", "row", "pmid", "pmids", "pubmed", "taxid"),
    *("taxon", "ncbitaxonid", "entrez", "year", "date", "time", "timestamp", "unnamed", "rank"),
    *("directed", "selected", "type", "label", "betweenness", "edgebetweenness"),
}
_SMALL_IS_STRONG = re.compile(
    r"^(adj)?[pqe](adj|val|value)?$|[pq]val|fdr|padj|evalue$|distance|^dist$|^cost$"
)
_GROUP_WORD = re.compile(
    r"group|class|type|kind|cluster|communit|module|complex|categor|family|colou?r|locali|pathway|"
    r"compartment|role|note"
)
RELATION = re.compile(
    r"(?i)p[pdrm]|mp|rc|cr|gl|ppi|interacts?([ _-]?with)?|binds?|activates|inhibits|"
    r"in-complex-with|controls-.*|catalysis-precedes|regulates"
)
MISSING = {"", "-", "--", "?", ".", "na", "n/a", "nan", "null", "none", "nd", "#n/a", "inf", "-inf"}


def key(name: str) -> str:
    """A column's name without case, spaces, punctuation or a bracketed unit."""
    bare = re.sub(r"\s+[(\[][^()\[\]]{2,}[)\]]$", "", name)
    return re.sub(r"[\W_]+", "", bare.casefold())


def words(name: str) -> list[str]:
    """`GeneA_id2` as gene, a, id, 2."""
    return _TWIN_MARK.findall(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())


def known_ends(names: Sequence[str]) -> tuple[int, int] | None:
    """The two endpoint columns, where the names leave no doubt."""
    names = names[:200]
    keys = [key(name) for name in names]
    twins = [pair for pair in twin_columns(names) if _names_a_node(names[pair[0]])]
    for spelt in (keys, [_FILLER.sub("", text) for text in keys]):
        for source, target in _ENDS:
            if source in spelt and target in spelt:
                return spelt.index(source), spelt.index(target)
    # Reordered columns must not swap plain `node1` for `node1_string_id`.
    plain = [pair for pair in twins if len(words(names[pair[0]])) <= 2]
    return (plain or twins)[0] if twins else None


def _names_a_node(name: str) -> bool:
    """`Gene A` and `protein1` do; the gene ARID1A and the id `gene:1` do not."""
    worded = any(re.fullmatch(f"({_THING})+s?[ab]?", word) for word in words(name))
    return worded and not re.search(r"\d\d|(?<!:):(?!:)", name)


def twin_columns(names: Sequence[str]) -> list[tuple[int, int]]:
    """The pairs of columns whose names differ by A and B, 1 and 2, or the like."""
    keys = [key(name) for name in names[:200]]
    marks = {("a", "b"), ("1", "2"), ("x", "y"), ("i", "j"), ("u", "v")}
    found = []
    for i, j in combinations(range(len(keys)), 2):
        if len(keys[i]) == len(keys[j]):
            unlike = [(a, b) for a, b in zip(keys[i], keys[j], strict=True) if a != b]
            if len(unlike) == 1 and (unlike[0] in marks or unlike[0][::-1] in marks):
                found.append((i, j) if unlike[0] in marks else (j, i))
    return found


def sounds_like_header(name: str) -> bool:
    """Whether a cell holds a word that people put above a column of nodes."""
    return any(_HEADER_WORD.fullmatch(word) for word in [key(name), *words(name)])


def sounds_like_weight(name: str) -> bool:
    return bool(_WEIGHT_WORD.search(key(name)))


def never_a_weight(name: str) -> bool:
    """Whether a column's numbers are ids, positions or times."""
    parts = words(name)
    counts = {"count", "n", "num", "number"} & set(parts)
    return not parts or (not counts and bool(_NO_WEIGHT_WORDS & {key(name), *parts}))


def small_is_strong(name: str) -> bool:
    """Whether a column is a p-value or a distance, unless its name says it was turned round."""
    return bool(_SMALL_IS_STRONG.search(key(name))) and "log" not in key(name)


def sounds_like_group(name: str) -> bool:
    return bool(_GROUP_WORD.search(key(name)))
