"""The outside files that come with a sample, or lie beside one of STRING's links files."""

from __future__ import annotations

from pathlib import Path

from psnl.io.samples import sample_named
from psnl.io.string.releases import beside


def companions(file: str | Path) -> dict[str, list[Path]]:
    """The files that belong to a path or a sample's name, by the argument of `attach` they go to.

    They are `terms`, `ontology`, `sequences` and `earlier`, where there are any.
    """
    if sample := sample_named(file):
        found = {role: sample.files(role) for role in ("terms", "ontology", "sequences", "earlier")}
    else:
        path = Path(file).expanduser()
        found = {"terms": beside(path, "enrichment.terms"), "sequences": beside(path, "sequences")}
    return {role: paths for role, paths in found.items() if paths}
