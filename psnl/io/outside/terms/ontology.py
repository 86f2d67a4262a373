"""Read an ontology in OBO format.

obonet builds a NetworkX graph of every tag, which takes several times as long as these few need.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from psnl.io.outside import limits
from psnl.io.outside.opening import document_role
from psnl.io.source import Source
from psnl.io.text import Text
from psnl.nodes import text_array
from psnl.outside import Matching, Ontology
from psnl.wording import counted, listed, shown

_LINE = re.compile(
    r"\n[ \t]*(\[|(?:id|name|namespace|default-namespace|alt_id|is_a|is_obsolete|replaced_by):|"
    r"relationship:[ \t]*+(?:part_of|BFO:0000050)[ \t])([^\n]*)"
)
_PLAIN = re.compile(r"(?:\\.|[^ \t]|[ \t](?!! |\{\w+=))*+")  # up to a comment or a modifier
_ESCAPE = re.compile(r"\\(.)")
_KINDS = {
    "process": r"p|bp|process|biological.process.*",
    "component": r"c|cc|component|cellular.component.*|subcellular.*|compartments",
    "function": r"f|mf|function|molecular.function.*",
    "pathway": r".*pathway.*|kegg.*|rctm",
    "domain": r"protein domains.*|pfam|smart|interpro",
    "keyword": r".*keyword.*",
}


def kind_of(category: str) -> str:
    """One short word for the many spellings of an aspect, a namespace or a category."""
    text = category[:100].casefold()
    known = (kind for kind, pattern in _KINDS.items() if re.fullmatch(pattern, text))
    return next(known, text.partition(" (")[0].replace("_", " ")) if text else ""


@dataclass
class _Stanza:
    id: str = ""
    name: str = ""
    kind: str = ""
    obsolete: bool = False
    parents: list[str] = field(default_factory=list)
    alternatives: list[str] = field(default_factory=list)
    successors: list[str] = field(default_factory=list)


def _stanzas(source: Source) -> Iterator[_Stanza]:
    term, usual, count, size = None, "", 0, 0
    for block in Text(source).blocks():
        lines = _LINE.findall("\n" + block.decode())
        count, size = count + len(lines), size + sum(len(value) for _, value in lines)
        limits.check(count, 10 * limits.MAX_NAMES, source.name, "lines about terms")
        limits.check(size, limits.MAX_TEXT_BYTES, source.name, "letters of text")
        for tag, value in lines:
            word = (value.split(None, 1) or [""])[0]
            if tag == "[":
                yield from [term] if term and term.id else []
                term = _Stanza(kind=usual) if word == "Term]" else None
            elif term is None:
                usual = word if tag == "default-namespace:" else usual
            elif tag == "id:":
                term.id = word
            elif tag == "name:":
                term.name = _name(value.strip())
            elif tag == "namespace:":
                term.kind = word
            elif tag == "is_obsolete:":
                term.obsolete = word.lower() == "true"
            elif tag == "alt_id:":
                term.alternatives.append(word)
            elif tag == "replaced_by:":
                term.successors.append(word)
            elif tag != "default-namespace:":
                term.parents.append(word)
    yield from [term] if term and term.id else []


def _name(value: str) -> str:
    if not ("!" in value or "{" in value or "\\" in value):
        return value
    plain = _PLAIN.match(value)
    return _ESCAPE.sub(
        lambda found: " " if found[1] in "ntW" else found[1], plain[0] if plain else ""
    )


def read_ontology(source: Source, before: Ontology | None) -> tuple[Ontology, Matching]:
    """The file's terms, with those of an ontology from before that it does not have."""
    if document_role(source) != "ontology":
        raise source.fault(
            "is not an ontology in OBO format. For GO, give --ontology go-basic.obo."
        )
    terms = {} if before is None else _as_stanzas(before)
    read: dict[str, _Stanza] = {}
    for term in _stanzas(source):
        if (first := read.setdefault(term.id, term)) is not term:
            first.parents += term.parents
        limits.check(len(read), limits.MAX_NAMES, source.name, "terms")
    if not read:
        raise source.fault("has no [Term] with an id. Download the ontology again.")
    terms |= read
    former = {old: term for term in terms.values() for old in term.alternatives if old not in read}
    live = [term for term in terms.values() if not term.obsolete and term.id not in former]
    place = {term.id: at for at, term in enumerate(live)}
    successors = {old: place.get(term.id, -1) for old, term in former.items()}
    for term in terms.values():
        if term.obsolete:
            heir = term.successors[0] if len(term.successors) == 1 else ""
            now = place.get(heir, successors.get(heir, -1))
            successors |= dict.fromkeys([term.id, *term.alternatives], now)
    successors = {old: now for old, now in successors.items() if old not in place}
    place |= successors
    steps = [(at, place.get(up, -1)) for at, term in enumerate(live) for up in term.parents]
    child, parent = np.array([step for step in steps if step[1] >= 0], np.int32).reshape(-1, 2).T
    kinds = {kind: kind_of(kind) for kind in {term.kind for term in live}}
    ontology = Ontology(
        text_array(term.id for term in live),
        text_array(term.name or term.id for term in live),
        text_array(kinds[term.kind] for term in live),
        child.copy(),
        parent.copy(),
        text_array(successors),
        np.array(list(successors.values()), np.int32),
    )
    missing = sorted({up for term in live for up in term.parents} - place.keys())
    doubt = (
        f"{shown(source.name, 120)} lacks {counted(len(missing), 'term')} that it names as parents "
        f"({listed(missing, 3)}). If it was cut short, download it again."
    )
    about = Matching(
        source.name, "ontology", "OBO", source.sha256(), warnings=(doubt,) * bool(missing)
    )
    return ontology, about


def _as_stanzas(ontology: Ontology) -> dict[str, _Stanza]:
    terms = [
        _Stanza(*each) for each in zip(ontology.ids, ontology.names, ontology.kinds, strict=True)
    ]
    for child, parent in zip(ontology.child, ontology.parent, strict=True):
        terms[child].parents.append(ontology.ids[parent])
    for old, now in zip(ontology.former_ids, ontology.successors, strict=True):
        terms.append(
            _Stanza(old, obsolete=True, successors=[ontology.ids[now]] if now >= 0 else [])
        )
    return {term.id: term for term in terms}
