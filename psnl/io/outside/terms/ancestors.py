"""Pass each node's terms up to their ancestors."""

from __future__ import annotations

import os
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from psnl.errors import PsnlError
from psnl.io.options import is_path
from psnl.io.outside import limits
from psnl.io.outside.names.receipts import noted
from psnl.io.outside.terms.go_names import named
from psnl.io.outside.terms.ontology import read_ontology
from psnl.io.outside.terms.pooling import compact
from psnl.io.outside.terms.tags import PROTEIN_BINDING
from psnl.io.source import open_source
from psnl.outside import Matching, Ontology, Outside, Terms, marks
from psnl.wording import counted, listed, shown

if TYPE_CHECKING:
    import scipy.sparse as sp


def apply_ontology(outside: Outside, paths: list[Any], new_terms: bool) -> Outside:
    """Add these ontologies to any that there is, and apply the whole to the terms."""
    ontology, files = outside.ontology, []
    for path in paths:
        if not is_path(path):
            kind = type(path).__name__
            raise PsnlError(f"--ontology cannot be a {kind}. Give the path of an OBO file.")
        ontology, about = read_ontology(open_source(os.fspath(path)), ontology)
        files.append(about)
    if ontology is None and new_terms and outside.terms is not None:
        return replace(outside, terms=named(outside.terms))
    if ontology is None or not (paths or new_terms):
        return outside
    earlier = [about for about in outside.receipts if about.role == "ontology"]
    *others, last = files or [replace(about, warnings=()) for about in earlier]
    terms, file = outside.terms, shown(last.file, 120)
    if terms is None:
        idle = f"{file} has nothing to describe yet. Add --terms to give the nodes their terms."
        last = replace(last, warnings=(*last.warnings, idle))
    else:
        ours = listed(terms.ids[:2])
        terms, last = _pass_up(terms, ontology, last)
        if not len(terms) or (paths and not last.matched):
            raise PsnlError(
                f"{file} has none of the nodes' terms in use: it has terms like "
                f"{listed(ontology.ids[:2])}, and they have {ours}. Give the ontology of those, "
                "or leave out --ontology."
            )
    outside = replace(outside, ontology=ontology, terms=terms)
    for about in (*others, last):
        outside = noted(outside, replace(about, names=last.names, by_id=last.by_id))
    return outside


def _pass_up(terms: Terms, ontology: Ontology, about: Matching) -> tuple[Terms, Matching]:
    """Give each node its terms' ancestors, and the terms their names. Others stay as they are."""
    count = len(ontology.ids)
    place = dict(zip(ontology.former_ids, ontology.successors.tolist(), strict=True))
    renamed = sum(place.get(term, -1) >= 0 for term in terms.ids)
    place |= {term: at for at, term in enumerate(ontology.ids)}
    # A term that the ontology does not know keeps a column of its own, after the ontology's.
    found = np.array([place.get(term, count + at) for at, term in enumerate(terms.ids)], np.int32)
    live, shape = np.flatnonzero(found >= 0), (len(terms), count + len(terms))
    parents = marks(ontology.child, ontology.parent, (shape[1], shape[1]))
    ancestors = _reached(marks(live, found[live], shape), parents, about.file)
    uses = np.bincount(terms.members.indices, minlength=len(terms))
    limits.check(
        int(uses @ np.diff(ancestors.indptr)),
        limits.MAX_PASSED_UP,
        about.file,
        "ancestors on nodes",
    )
    tags = (terms.members @ ancestors).tocoo()
    ids, names, kinds = (
        np.concatenate([getattr(ontology, key), getattr(terms, key)])
        for key in ("ids", "names", "kinds")
    )
    kinds[found[live]] = np.where(kinds[found[live]] == "", terms.kinds[live], kinds[found[live]])
    # Left out of the files, it must not come back by way of its children.
    stay = ((ids != PROTEIN_BINDING) | (PROTEIN_BINDING in terms.ids))[tags.col]
    passed = compact(ids, names, kinds, tags.row[stay], tags.col[stay], tags.shape[0])
    known, obsolete = int((found < count).sum()), terms.ids[found < 0]
    notes = [f"Passed the nodes' terms up to their ancestors, which makes {len(passed):,} terms."]
    notes += [f"Gave {counted(renamed, 'term')} their present ids."] * bool(renamed)
    notes += [
        f"Left out {counted(len(obsolete), 'obsolete term')} ({listed(obsolete, 3)})."
    ] * bool(len(obsolete))
    return passed, replace(about, names=len(terms), by_id=known, notes=tuple(notes))


def _reached(start: sp.csr_array, parents: sp.csr_array, file: str) -> sp.csr_array:
    """Everything that each row's term leads to, itself included. A circle is walked once."""
    reached = newest = start
    for _ in range(limits.MAX_DEPTH):
        steps = int(np.diff(parents.indptr)[newest.indices].sum())
        limits.check(reached.nnz + steps, limits.MAX_TAGS, file, "ancestors of terms")
        newest = (newest @ parents) > reached
        if not newest.nnz:
            return reached
        reached = reached + newest
    raise PsnlError(
        f"{shown(file, 120)} is over {limits.MAX_DEPTH} terms deep, which is the limit. "
        "Check its is_a lines."
    )
