"""STRING's releases: which one a file is of, its other files, and where that release is online."""

from __future__ import annotations

import re
from pathlib import Path

from psnl.io.samples import SAMPLES
from psnl.network import Network

SITE = "https://string-db.org"
_LINKS = re.compile(
    r"(\d{1,9})\.protein\.(?:physical\.)?links\.(?:\w+\.)?v(\d{1,3}(?:\.\d{1,2})?)\."
)
_FIRST_WITH_ADDRESS = 10.5


def file_name(taxon: int | str, kind: str, release: str) -> str:
    """Such as 9606.protein.info.v12.0.txt.gz, for the kind "info"."""
    return f"{taxon}.protein.{kind}.v{release}.{'fa' if kind == 'sequences' else 'txt'}.gz"


def beside(links: Path, kind: str) -> list[Path]:
    """The file of this kind, organism and release, if one lies beside a links file."""
    parts = _LINKS.match(links.name)
    if not parts:
        return []
    name = file_name(parts[1], kind, parts[2])
    paths = links.with_name(name), links.with_name(name.removesuffix(".gz"))
    return [path for path in paths if path.is_file()][:1]


def release_of(file: Network | str | Path) -> str | None:
    """Such as "12.0", if a file or a network's file still has the name that STRING gave it."""
    if isinstance(file, Network):
        file = file.receipt.file if file.receipt else ""
    parts = _LINKS.match(Path(file).name)
    samples = {sample.file: sample.release for sample in SAMPLES.values()}
    return parts[2] if parts else samples.get(Path(file).name)


def site_of(release: str | None) -> str:
    """The address at which STRING keeps a release. Without one, that of its newest."""
    if release is None or float(release) < _FIRST_WITH_ADDRESS:
        return SITE
    major, _, minor = release.partition(".")
    return f"https://version-{major}-{minor or 0}.string-db.org"
