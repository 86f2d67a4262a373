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
    ("regulatory", "target"),
    ("mirna", "target"),
    ("drug", "target"),
    ("query", "array"),
    ("enzyme", "substrate"),
    ("kinase", "substrate"),
    ("sender", "receiver"),
    ("head", "tail"),
    ("subject", "object"),
]
_THING = (
    "protein|prot|gene|node|interactor|participant|partner|vertex|item|entity|symbol|name|id|orf|"
    "uniprot|entrez|accession|author|character|drug|person|user|word|species|locus|var"
)
_FILLER = re.compile(r"(node|gene|protein|id|name|symbol|accession|uniprot|orf)+$")
_TWIN_MARK = re.compile(r"[a-z]+|\d+")
_HEADER_WORD = re.compile(
    rf"({_THING}|source|target|from|to|bait|prey|label|type|interaction|relation|weight|score|"
    r"disease|pathway|group|description|annotation|identifier|query|left|right|first|second|hit)s?"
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
    *("directed", "direction", "selected", "type", "label", "betweenness", "edgebetweenness"),
    *("is", "ref", "reference", "references", "publication", "citation", "doi", "tax", "organism"),
}
_SMALL_IS_STRONG = re.compile(
    r"^(adj)?[pqe](adj|val|value)?$|[pq]val|fdr|padj|evalue$|distance|^dist$|^cost$"
)
_GROUP_WORD = re.compile(
    r"group|class|type|kind|cluster|communit|module|complex|categor|family|colou?r|locali|pathway|"
    r"compartment|role|note"
)
RELATION = re.compile(
    r"(?i)\([a-z][a-z _-]*\)|p[pdrm]|mp|rc|cr|gl|ppi|interacts?([ _-]?with)?|binds?|"
    r"activates|inhibits|in-complex-with|controls-.*|catalysis-precedes|regulates"
)
SHEET_ERRORS = {"#n/a", "#div/0!", "#value!", "#ref!", "#name?", "#num!", "#null!"}
MISSING = SHEET_ERRORS | {
    *("", "-", "--", "–", "—", "?", ".", "na", "n/a", "n.a.", "<na>", "nan", "null", "none", "\\n"),
    *("nd", "n.d.", "n.d", "n/d", "n.t.", "not tested", "not detected", "not determined"),
    *("inf", "-inf"),
}
_MEASURE_WORD = re.compile(r"weight|score|confidence|count|intensit|abundan|area|reads|value|sum")


def key(name: str) -> str:
    """A column's name without case, spaces, punctuation or a bracketed unit."""
    bare = re.sub(r"\s+[(\[][^()\[\]]{2,}[)\]]$", "", name)
    return re.sub(r"[\W_]+", "", bare.casefold())


def stem(key: str) -> str:
    """`preygeneid` as prey."""
    return _FILLER.sub("", key)


def words(name: str) -> list[str]:
    """`GeneA_id2` as gene, a, id, 2."""
    return _TWIN_MARK.findall(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())


def known_ends(names: Sequence[str]) -> tuple[int, int] | None:
    """The two endpoint columns, going by their names."""
    return next(iter(possible_ends(names)), None)


def possible_ends(names: Sequence[str]) -> list[tuple[int, int]]:
    """Each pair of columns whose names are those of endpoints, the likeliest first."""
    names = names[:200]
    keys = [key(name) for name in names]
    found = [
        (spelt.index(source), spelt.index(target))
        for spelt in (keys, list(map(stem, keys)))
        for source, target in _ENDS
        if source in spelt and target in spelt
    ]
    twins = [pair for pair in twin_columns(names) if names_a_node(names[pair[0]])]
    # Reordered columns must not swap plain `node1` for `node1_string_id`.
    twins.sort(key=lambda pair: len(words(names[pair[0]])) > 2)
    return list(dict.fromkeys(found + twins))


def names_a_node(name: str) -> bool:
    """`Gene A` and `protein1` do; the gene ARID1A and the id `gene:1` do not."""
    worded = any(re.fullmatch(f"({_THING})+s?[ab]?", word) for word in words(name))
    return worded and not re.search(r"\d\d|(?<!:):(?!:)", name)


def twin_columns(names: Sequence[str]) -> list[tuple[int, int]]:
    """The pairs of columns whose names differ by A and B, 1 and 2, or bait and prey."""
    keys = [key(name) for name in names[:200]]
    marks = {("a", "b"), ("1", "2"), ("x", "y"), ("i", "j"), ("u", "v")}
    found = []
    for i, j in combinations(range(len(keys)), 2):
        if len(keys[i]) == len(keys[j]):
            unlike = [(a, b) for a, b in zip(keys[i], keys[j], strict=True) if a != b]
            if len(unlike) == 1 and (unlike[0] in marks or unlike[0][::-1] in marks):
                found.append((i, j) if unlike[0] in marks else (j, i))
    for source, target in _ENDS:
        for i in (at for at, text in enumerate(keys) if text.startswith(source) and text != source):
            if (twin := target + keys[i].removeprefix(source)) in keys:
                found.append((i, keys.index(twin)))
    return found


def sounds_like_header(name: str) -> bool:
    """Whether a cell holds a word that people put above a column of nodes."""
    return any(_HEADER_WORD.fullmatch(word) for word in [key(name), *words(name)])


def sounds_like_weight(name: str) -> bool:
    return bool(_WEIGHT_WORD.search(key(name)))


def sounds_like_measure(name: str) -> bool:
    return key(name) in WEIGHTS or bool(_MEASURE_WORD.search(key(name)))


def never_a_weight(name: str) -> bool:
    """Whether a column's numbers are ids, positions or times."""
    parts = words(name)
    counts = {"count", "n", "num", "number"} & set(parts)
    return not parts or (not counts and bool(_NO_WEIGHT_WORDS & {key(name), *parts}))


def small_is_strong(name: str) -> bool:
    """Whether a column is a p-value or a distance, unless its name says it was turned round."""
    return bool(_SMALL_IS_STRONG.search(key(name))) and "log" not in key(name)


def sounds_like_year(name: str) -> bool:
    """Whether a column says when a pair was found, rather than when its record was touched."""
    parts = {*words(name), key(name).removeprefix("publication").removeprefix("pub")}
    touched = re.search("updat|modif|access|download|export", key(name))
    return bool(parts & {"year", "date", "yr"}) and not touched and not sounds_like_measure(name)


def sounds_like_group(name: str) -> bool:
    return bool(_GROUP_WORD.search(key(name)))
