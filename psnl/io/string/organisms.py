"""STRING's organisms, by name or NCBI taxon id."""

from __future__ import annotations

import difflib
import re
from collections.abc import Callable
from dataclasses import dataclass

from psnl.errors import PsnlError
from psnl.wording import shown


@dataclass(frozen=True)
class Organism:
    taxon: int
    name: str
    other_names: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{self.name} ({self.taxon})" if self.name else f"taxon {self.taxon}"


COMMON = (
    Organism(9606, "Homo sapiens", ("human",)),
    Organism(10090, "Mus musculus", ("mouse",)),
    Organism(10116, "Rattus norvegicus", ("rat",)),
    Organism(7955, "Danio rerio", ("zebrafish",)),
    Organism(7227, "Drosophila melanogaster", ("fruit fly", "fly")),
    Organism(6239, "Caenorhabditis elegans", ("worm",)),
    Organism(4932, "Saccharomyces cerevisiae", ("yeast", "baker's yeast", "budding yeast")),
    Organism(3702, "Arabidopsis thaliana", ("arabidopsis", "thale cress")),
    Organism(511145, "Escherichia coli K-12", ("Escherichia coli", "E. coli K-12", "ecoli")),
)


def find_organism(query: str, species_list: Callable[[], str]) -> Organism:
    """An id or a common organism is known at once. Any other name is sought in STRING's list."""
    wanted = _plain(query)
    if re.fullmatch("[0-9]{1,9}", wanted):
        return next((o for o in COMMON if o.taxon == int(wanted)), Organism(int(wanted), ""))
    if not wanted:
        raise PsnlError("No organism was named. Give a name such as yeast, or a taxon id.")
    if common := [organism for organism in COMMON if wanted in _spellings(organism)]:
        return common[0]
    rows = [line.split("\t") for line in species_list().splitlines()]
    listed = [Organism(int(r[0]), r[2], tuple(r[3:4])) for r in rows if r[2:] and r[0].isdecimal()]
    found = [organism for organism in listed if wanted in _spellings(organism)] or [
        organism
        for organism in listed
        if any(f" {wanted} " in f" {name} " for name in _spellings(organism))
    ]
    if len(found) == 1:
        return found[0]
    if found:
        choices = "; ".join(map(str, found[:8])) + "; …" * (len(found) > 8)
        raise PsnlError(f"{shown(query)!r} fits {len(found)} organisms. Give one's id: {choices}.")
    by_name = {_plain(organism.name): organism for organism in listed}
    near = "; ".join(str(by_name[name]) for name in difflib.get_close_matches(wanted, by_name))
    hint = f"Did you mean {near}?" if near else "Give its Latin name or its NCBI taxon id."
    raise PsnlError(f"STRING has no organism {shown(query)!r}. {hint}")


def _plain(name: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", name.casefold()))


def _spellings(organism: Organism) -> set[str]:
    """Its names, also with the genus as an initial."""
    names = {_plain(name) for name in (organism.name, *organism.other_names)}
    return names | {re.sub(r"^(\w)\w+ ", r"\1 ", name) for name in names}
