"""The other ways to write a node's id: without its taxon, or inside a UniProt header."""

from __future__ import annotations

import re
from collections.abc import Iterator

_TAXON = re.compile(r"\d+\.(?=.*[A-Za-z])")
_UNIPROT_HEADER = re.compile(r">?(?:sp|tr)\|([^|\s]+)(?:\|(\S+))?")
_GENE_FIELD = re.compile(r"\bGN=(\S+)")
_ACCESSION = re.compile(r"(?:uniprotkb:)?([A-Z]\d[A-Z0-9]{3}\d(?:[A-Z][A-Z0-9]{2}\d)?)(-\d+)?")
_ENSEMBL_VERSION = re.compile(r"(ENS[A-Z]*\d{11})\.\d+")


def short_forms(node_id: str) -> list[str]:
    """An id without its STRING taxon, or the parts of an id that is a UniProt header or a group."""
    if ";" in node_id:
        parts = [part.strip() for part in node_id.split(";")]
        return [form for part in parts if part for form in (part, *short_forms(part))]
    if "." in node_id and (taxon := _TAXON.match(node_id)):
        return [node_id[taxon.end() :]]
    if "|" in node_id and (header := _UNIPROT_HEADER.match(node_id)):
        return [part for part in header.groups() if part]
    return []


def spellings(text: str) -> Iterator[str]:
    """The query as typed, then the names inside it, the most specific first."""
    yield text
    if ";" in text and not _GENE_FIELD.search(text):
        return
    if header := _UNIPROT_HEADER.match(text):
        accession, entry = header.groups()
        yield from spellings(accession)
        yield from [entry] if entry else []
        yield from _GENE_FIELD.findall(text)
        # RPOB_ECOLI: the mnemonic is often the gene's name, which is all that some networks have.
        yield from [entry.rpartition("_")[0]] if entry and "_" in entry else []
    elif accession_parts := _ACCESSION.fullmatch(text):
        yield accession_parts[1] + (accession_parts[2] or "")
        yield accession_parts[1]
    elif versioned := _ENSEMBL_VERSION.fullmatch(text):
        yield versioned[1]
    elif taxon := _TAXON.match(text):
        yield text[taxon.end() :]
