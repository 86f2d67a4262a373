"""A GAF has only the numbers of its GO terms. Without an ontology, psnl's own list names them."""

from __future__ import annotations

import gzip
from dataclasses import replace

from psnl.nodes import text_array
from psnl.outside import Terms
from psnl.paths import app_folder

FILE = "go_names.tsv.gz"


def named(terms: Terms) -> Terms:
    """A term that has a name keeps it, and one that the list lacks keeps its number."""
    bare = {term for term in terms.ids[terms.names == terms.ids] if term.startswith("GO:")}
    if not bare:
        return terms
    with gzip.open(app_folder() / "sample_data" / FILE, "rt", encoding="utf-8") as lines:
        known = {line[:10]: line[11:].rstrip("\n") for line in lines if line[:10] in bare}
    return replace(terms, names=text_array(map(known.get, terms.ids, terms.names)))
