"""Download an organism's network from STRING, with its names, terms and sequences."""

from __future__ import annotations

import os
import re
from pathlib import Path

from psnl.errors import PsnlError
from psnl.io.string.download import Progress, download
from psnl.io.string.organisms import find_organism
from psnl.io.string.releases import file_name
from psnl.paths import workspace_folder
from psnl.wording import shown

BASE_URL = "https://stringdb-downloads.org/download"
RELEASE = "12.0"
DETAILS = ("score", "detailed", "full")


def fetch(
    organism: str | int,
    *,
    physical: bool = False,
    detail: str = "score",
    terms: bool = False,
    sequences: bool = False,
    release: str | float = RELEASE,
    folder: str | Path | None = None,
    base_url: str | None = None,
    progress: Progress | None = None,
) -> Path:
    """Download STRING's links, info and aliases files, and return the path of the links.

    `psnl.read` of that path finds the other files beside it. A file that the folder has already is
    not downloaded again, so a second call works offline.

    >>> links = fetch("yeast", physical=True, terms=True, sequences=True)  # doctest: +SKIP

    Args:
        organism: A name such as "yeast" or "Homo sapiens", or an NCBI taxon id.
        physical: Only the physical subnetwork, not all associations.
        detail: "score" alone, or "detailed" or "full" with the evidence channels.
        terms: Also the proteins' GO terms, pathways, domains and keywords.
        sequences: Also their sequences.
        release: STRING's version, such as 12 or "11.5".
        folder: Where to keep the files; by default, `downloads` in the workspace.
        base_url: A mirror; by default PSNL_STRING_URL, or else STRING's own server.
        progress: Called with a file's name and the share of it that has come.

    Returns:
        The path of the links file.
    """
    base = (base_url or os.environ.get("PSNL_STRING_URL") or BASE_URL).rstrip("/")
    if not re.fullmatch(r"https?://[!-~]+", base):
        raise PsnlError(f"{shown(base)!r} is no web address. Give one that starts with https://.")
    if detail not in DETAILS:
        raise PsnlError(f"--detail cannot be {detail!r}. Use one of: {', '.join(DETAILS)}.")
    numbers = re.fullmatch(r"[vV]?([0-9]{1,3})(?:\.([0-9]{1,2}))?", str(release).strip())
    if not numbers:
        raise PsnlError(
            f"{shown(str(release))!r} is no STRING release. Give one such as {RELEASE}."
        )
    release = f"{numbers[1]}.{numbers[2] or 0}"
    into = Path(folder).expanduser() if folder else workspace_folder() / "downloads"
    report = progress or (lambda name, share: None)

    def species_list() -> str:
        name = f"species.v{release}.txt"
        missing = "Check the release and the base URL, or give a taxon id."
        path = download(f"{base}/{name}", into / name, report, missing)
        return path.read_text("utf-8", "replace")

    found = find_organism(str(organism), species_list)
    links = "physical." * physical + "links" + f".{detail}" * (detail != "score")
    missing = f"Check that release {release} has {found}; a strain may have its own id."
    kinds = dict.fromkeys((links, "info", "aliases"), missing)
    if sequences:
        kinds["sequences"] = "The network is here: fetch it without --sequences to go on."
    if terms:
        kinds["enrichment.terms"] = "The network is here: fetch it without --terms to go on."
    for kind, advice in kinds.items():
        name = file_name(found.taxon, kind, release)
        download(f"{base}/protein.{kind}.v{release}/{name}", into / name, report, advice)
    return into / file_name(found.taxon, links, release)
