"""Download an organism's network and names from STRING. A file appears whole or not at all."""

from __future__ import annotations

import http.client
import os
import re
import secrets
import time
import urllib.error
import urllib.request
from collections.abc import Callable
from pathlib import Path
from urllib.parse import urlsplit

from psnl.errors import PsnlError
from psnl.io.source import open_source
from psnl.io.string.organisms import find_organism
from psnl.paths import workspace_folder
from psnl.version import __version__
from psnl.wording import shown

BASE_URL = "https://stringdb-downloads.org/download"
RELEASE = "12.0"
DETAILS = ("score", "detailed", "full")
WAITS = (0.5, 1.0, 2.0)  # seconds before each further try
_TIMEOUT = 20
_MOST_BYTES = 4 << 30
_ABANDONED_SECONDS = 3600

Progress = Callable[[str, float], None]


class _Broken(Exception):
    """A try that failed in a way that the next may not."""


def fetch(
    organism: str | int,
    *,
    physical: bool = False,
    detail: str = "score",
    release: str = RELEASE,
    folder: str | Path | None = None,
    base_url: str | None = None,
    progress: Progress | None = None,
) -> Path:
    """Download STRING's links, info and aliases files, and return the path of the links.

    `psnl.read` of that path finds the other two beside it. A file that the folder has already is
    not downloaded again, so a second call works offline.

    Args:
        organism: A name such as "yeast" or "Homo sapiens", or an NCBI taxon id.
        physical: Only the physical subnetwork, not all associations.
        detail: "score" alone, or "detailed" or "full" with the evidence channels.
        release: STRING's version.
        folder: Where to keep the files; by default, `downloads` in the workspace.
        base_url: A mirror; by default PSNL_STRING_URL, or else STRING's own server.
        progress: Called with a file's name and the share of it that has come.
    """
    base = (base_url or os.environ.get("PSNL_STRING_URL") or BASE_URL).rstrip("/")
    if not re.fullmatch(r"https?://[!-~]+", base):
        raise PsnlError(f"{shown(base)!r} is no web address. Give one that starts with https://.")
    if detail not in DETAILS:
        raise PsnlError(f"--detail cannot be {detail!r}. Use one of: {', '.join(DETAILS)}.")
    if not re.fullmatch(r"[0-9]{1,3}(\.[0-9]{1,2})?", release):
        raise PsnlError(f"{shown(release)!r} is no STRING release. Give one such as {RELEASE}.")
    into = Path(folder).expanduser() if folder else workspace_folder() / "downloads"
    report = progress or (lambda name, share: None)

    def species_list() -> str:
        name = f"species.v{release}.txt"
        missing = "Check the release and the base URL, or give a taxon id."
        return _download(f"{base}/{name}", into / name, report, missing).read_text(
            "utf-8", "replace"
        )

    found = find_organism(str(organism), species_list)
    links = "protein" + ".physical" * physical + ".links" + f".{detail}" * (detail != "score")
    paths = []
    for kind in (links, "protein.info", "protein.aliases"):
        name = f"{found.taxon}.{kind}.v{release}.txt.gz"
        missing = f"Check that release {release} has {found}; a strain may have its own id."
        paths.append(_download(f"{base}/{kind}.v{release}/{name}", into / name, report, missing))
    return paths[0]


def _download(url: str, path: Path, progress: Progress, if_missing: str) -> Path:
    if path.is_file():
        return path
    partial = path.with_name(f".{path.name}.{secrets.token_hex(4)}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        for stale in path.parent.glob(f".{path.name}.*.part"):  # left by a killed process
            if time.time() - stale.stat().st_mtime > _ABANDONED_SECONDS:
                stale.unlink(missing_ok=True)
        for wait in (*WAITS, None):
            try:
                _transfer(url, partial, lambda share: progress(path.name, share), if_missing)
                _verify(partial, path.name)
                break
            except _Broken as error:
                if wait is None:
                    raise PsnlError(
                        f"Could not download {path.name} in {len(WAITS) + 1} tries: {error}. "
                        "Check the internet connection and try again; finished files are kept."
                    ) from error
                time.sleep(wait)
        return partial.replace(path)
    except OSError as error:
        raise PsnlError(
            f"Cannot save {path.name} in {path.parent}: {error.strerror}. "
            "Free some space, or choose another folder."
        ) from error
    finally:
        if partial.exists():
            partial.unlink()


def _transfer(url: str, path: Path, progress: Callable[[float], None], if_missing: str) -> None:
    progress(0.0)
    try:
        host = urlsplit(url).netloc.rpartition("@")[2]
        request = urllib.request.Request(url, headers={"User-Agent": f"psnl/{__version__}"})
        response = urllib.request.urlopen(request, timeout=_TIMEOUT)
    except urllib.error.HTTPError as error:
        error.close()
        if error.code in (408, 429) or error.code >= 500:
            raise _Broken(f"{host} answered with error {error.code}") from error
        name = url.rpartition("/")[2]
        raise PsnlError(f"{host} has no {name} (error {error.code}). {if_missing}") from error
    except (ValueError, http.client.InvalidURL) as error:
        raise PsnlError(f"{shown(url)!r} is no web address. Check the base URL.") from error
    except (OSError, http.client.HTTPException) as error:
        reason = shown(str(getattr(error, "reason", error)), 100)
        raise _Broken(f"cannot reach {host} ({reason}), so this machine may be offline") from error
    with response, path.open("wb") as file:
        length = response.headers.get("Content-Length", "")
        size, done = int(length) if length.isdecimal() else 0, 0
        while True:
            try:
                chunk = response.read(1 << 18)
            except (OSError, http.client.HTTPException) as error:
                raise _Broken("the connection broke off") from error
            if not chunk:
                break
            done += file.write(chunk)
            if max(done, size) > _MOST_BYTES:
                raise PsnlError(f"{host} sends over {_MOST_BYTES >> 30} GiB. Check the base URL.")
            progress(done / size if size else 0.5)
        file.flush()
        os.fsync(file.fileno())
    if done < size:
        raise _Broken("the connection broke off")


def _verify(path: Path, name: str) -> None:
    """A sign-in page, or an archive that ends early, must never enter the cache."""
    try:
        source = open_source(path)
        if name.endswith(".gz") != bool(source.layers) or source.head.lstrip()[:1] in (b"<", b""):
            raise _Broken("the server sent something other than the file, such as a sign-in page")
        for _ in source.chunks():
            pass
    except PsnlError as error:
        raise _Broken("the file came truncated or damaged") from error
