"""Tell OBO and FASTA by their first lines, and open anything else as rows."""

from __future__ import annotations

import re
from typing import Literal

from psnl.io.formats.detect import open_grid
from psnl.io.options import Options
from psnl.io.source import Source
from psnl.io.tabular.grid import Grid
from psnl.io.text import Text

Role = Literal["terms", "ontology", "sequences"]

_OBO = re.compile(r"(?m)^[ \t]*(format-version:|\[Term\][ \t]*$)")
_FASTA = re.compile(r'(?m)^[ \t]*"?>[^\n]*\n\s*"?[A-Za-z*\-][A-Za-z*\- ]*"?[,;\t]*$')


def open_terms(source: Source) -> Grid:
    """The rows of a file that is meant to hold terms."""
    if role := document_role(source):
        what = "an ontology" if role == "ontology" else "sequences"
        raise source.fault(f"holds {what}, not the terms of nodes. Use --{role} for it.")
    lines = Text(source).head.splitlines()[:300]
    # These formats have tabs, however many commas and spaces their cells hold.
    tabbed = ".gmt" in source.name.lower() and any("\t" in line for line in lines)
    tabbed |= 2 * sum(line.count("\t") > 2 or line[:1] == "!" for line in lines) > len(lines)
    tabbed &= any("\t" in line for line in lines) or all(line[:1] == "!" for line in lines)
    return open_grid(source, Options(), "\t" if tabbed else None)


def document_role(source: Source) -> Role | None:
    text = Text(source)
    if text.binary:
        return None
    head = text.head.replace("\r\n", "\n").replace("\r", "\n")
    return "ontology" if _OBO.search(head) else "sequences" if _FASTA.search(head) else None
