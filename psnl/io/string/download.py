"""Download one file, through a busy server and a broken line. It appears whole or not at all."""

from __future__ import annotations

import http.client
import math
import os
import secrets
import ssl
import time
import urllib.error
import urllib.request
from collections.abc import Callable
from contextlib import suppress
from email.utils import parsedate_to_datetime
from pathlib import Path

from psnl.errors import PsnlError, advice
from psnl.io.source import open_source
from psnl.version import __version__
from psnl.wording import counted, shown

WAITS = (0.5, 1.0, 2.0)  # seconds before each further try
LONGEST_WAIT = 120  # seconds that a server may ask for
_MOST_RESUMPTIONS = 100
_TIMEOUT = 20
_MOST_BYTES = 4 << 30
_ABANDONED_SECONDS = 3600
_CONNECTION = "Check the internet connection and try again"

Progress = Callable[[str, float], None]


class _Broken(Exception):
    """A try that failed in a way that the next may not."""

    def __init__(self, problem: str, fix: str = _CONNECTION, wait: float = 0) -> None:
        super().__init__(problem)
        self.fix, self.wait = fix, wait


def download(url: str, path: Path, progress: Progress, if_missing: str) -> Path:
    """Fetch a file unless it is there. `if_missing` is the advice if the server has none."""
    if path.is_file():
        return path
    partial = path.with_name(f".{path.name}.{secrets.token_hex(4)}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        for stale in path.parent.glob(f".{path.name}.*.part"):  # left by a killed process
            with suppress(OSError):
                if time.time() - stale.stat().st_mtime > _ABANDONED_SECONDS:
                    stale.unlink()
        _Transfer(url, partial, path.name, progress, if_missing).complete()
        return partial.replace(path)
    except OSError as error:
        raise PsnlError(
            f"Cannot save {path.name} in {path.parent}: {error.strerror}. {advice(error)}"
        ) from error
    finally:
        with suppress(OSError):
            partial.unlink()


class _Transfer:
    def __init__(
        self, url: str, path: Path, name: str, progress: Progress, if_missing: str
    ) -> None:
        self.url, self.path, self.name, self.if_missing = url, path, name, if_missing
        self.progress = lambda share: progress(name, share)
        self.host = url.split("/")[2].rpartition("@")[2]
        self.done = 0  # bytes in the file
        self.start = 0  # how many of them the last try began with
        self.version: str | None = None  # of the server's file, so that two are never joined

    def complete(self) -> None:
        """A try that went on from the last, and got further, is not counted as a failure."""
        self.progress(0.0)
        waits, resumptions = list(WAITS), 0
        while True:
            try:
                self._receive()
                self._verify()
                return
            except _Broken as error:
                if 0 < self.start < self.done and resumptions < _MOST_RESUMPTIONS:
                    resumptions += 1
                    continue
                if error.wait > LONGEST_WAIT:
                    raise PsnlError(
                        f"{self.host} is busy, and asks for a pause of "
                        f"{counted(math.ceil(error.wait / 60), 'minute')}. Try again then; "
                        "finished files are kept."
                    ) from error
                if not waits:
                    raise PsnlError(
                        f"Could not download {self.name} in {len(WAITS) + 1 + resumptions} tries: "
                        f"{error}. {error.fix}; finished files are kept."
                    ) from error
                time.sleep(max(waits.pop(0), error.wait))

    def _receive(self) -> None:
        self.start = 0
        with self._ask() as response:
            if response.status != 206:
                self.done = 0
            elif not response.headers.get("Content-Range", "").startswith(f"bytes {self.done}-"):
                self.done = 0
                raise _Broken("the server sent another part of the file than was asked for")
            tag = response.headers.get("ETag", "W/")
            self.version = response.headers.get("Last-Modified") if tag.startswith("W/") else tag
            length, self.start = response.headers.get("Content-Length", ""), self.done
            size = self.done + int(length) if length.isdecimal() else 0
            with self.path.open("ab") as file:
                file.truncate(self.done)
                while chunk := _read(response):
                    self.done += file.write(chunk)
                    if max(self.done, size) > _MOST_BYTES:
                        raise PsnlError(
                            f"{self.host} sends over {_MOST_BYTES >> 30} GiB. Check the base URL."
                        )
                    self.progress(self.done / size if size else 0.5)
                file.flush()
                os.fsync(file.fileno())
        if self.done < size:
            raise _Broken("the connection broke off")

    def _ask(self) -> http.client.HTTPResponse:
        headers = {"User-Agent": f"psnl/{__version__}"}
        if self.done:
            headers["Range"] = f"bytes={self.done}-"
            headers |= {"If-Range": self.version} if self.version else {}
        try:
            # A new opener sees the proxy and the certificates that the environment names now.
            request = urllib.request.Request(self.url, headers=headers)
            return urllib.request.build_opener().open(request, timeout=_TIMEOUT)
        except urllib.error.HTTPError as error:
            error.close()
            raise self._refusal(error) from error
        except (OSError, http.client.HTTPException, ValueError) as error:
            raise self._unreachable(getattr(error, "reason", error)) from error

    def _refusal(self, error: urllib.error.HTTPError) -> Exception:
        code, host = error.code, self.host
        if code == 416:
            self.done = 0
        if code in (408, 416, 429) or code >= 500:
            wait = _seconds(error.headers.get("Retry-After", ""))
            return _Broken(f"{host} answered with error {code}", "Try again later", wait)
        if code in (404, 410):
            return PsnlError(f"{host} has no {self.name} (error {code}). {self.if_missing}")
        return PsnlError(
            f"{host} refused to send {self.name} (error {code}). A firewall, a proxy or the "
            "server may be blocking this machine: download the file in a browser, and put it in "
            f"{self.path.parent}."
        )

    def _unreachable(self, reason: object) -> Exception:
        said = shown(str(getattr(reason, "verify_message", reason)), 100)
        if isinstance(reason, ssl.SSLCertVerificationError):
            return PsnlError(
                f"The certificate of {self.host} cannot be trusted ({said}). Check this machine's "
                "clock, or set SSL_CERT_FILE to a file of trusted certificates, such as your "
                "institute's."
            )
        if isinstance(reason, ValueError | http.client.InvalidURL):
            return PsnlError(f"{shown(self.url)!r} is no web address. Check the base URL.")
        if isinstance(reason, ssl.SSLError):
            return _Broken(
                f"no secure connection to {self.host} ({said})", "Check the proxy and the base URL"
            )
        if "Tunnel connection failed" in said:
            return _Broken(
                f"the proxy would not connect to {self.host} ({said})", "Check HTTPS_PROXY"
            )
        return _Broken(f"cannot reach {self.host} ({said}), so this machine may be offline")

    def _verify(self) -> None:
        """A sign-in page, or an archive that ends early, must never enter the cache."""
        self.done = 0  # the server has sent all that it will, so a further try starts afresh
        try:
            source = open_source(self.path)
            packed = bool(source.layers)
            if self.name.endswith(".gz") != packed or source.head.lstrip()[:1] in (b"<", b""):
                raise _Broken(
                    "the server sent something other than the file, such as a sign-in page"
                )
            for _ in source.chunks():
                pass
        except PsnlError as error:
            raise _Broken("the file came truncated or damaged") from error


def _read(response: http.client.HTTPResponse) -> bytes:
    try:
        return response.read1(1 << 18)
    except (OSError, http.client.HTTPException) as error:
        raise _Broken("the connection broke off") from error


def _seconds(retry_after: str) -> float:
    """The header holds a number of seconds or a date."""
    if retry_after.strip().isdecimal():
        return int(retry_after.strip()[:9])
    try:
        return parsedate_to_datetime(retry_after).timestamp() - time.time()
    except (ValueError, OverflowError):
        return 0
