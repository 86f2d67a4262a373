"""The bytes of a file, out of whatever compression or archive they came in."""

from __future__ import annotations

import bz2
import hashlib
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import IO, Any

from psnl import limits
from psnl.errors import PsnlError
from psnl.io.options import ChoiceNeeded
from psnl.wording import listed, shown

try:  # unpacks three times as fast, and has wheels for all the usual platforms
    from isal.igzip import open as open_gzip
    from isal.isal_zlib import error as InflateError
except ImportError:
    from gzip import open as open_gzip
    from zlib import error as InflateError  # type: ignore[assignment]

HEAD_BYTES = 1 << 16
_CHUNK_BYTES = 1 << 20
_MOST_LAYERS = 4
_MOST_MEMBERS = 10_000
_COMPRESSIONS: dict[str, tuple[bytes, Callable[..., Any]]] = {
    "gzip": (rb"\x1f\x8b", open_gzip),
    "bzip2": (rb"BZh[1-9](1AY&SY|\x17rE8P)", bz2.open),
    "xz": (rb"\xfd7zXZ\x00", lzma.open),
}
_DAMAGE: tuple[Any, ...] = (
    OSError,
    EOFError,
    InflateError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
    tarfile.TarError,
    ValueError,
)
_CLUTTER = re.compile(r"(^|/)(\.[^/.]|__MACOSX)|(^|/)(readme|licen[cs]e|meta\.)[^/]*$", re.I)
_SIDE_FILE = re.compile(r"\.(md|pdf|html?|png|jpe?g|docx?)$|_negative\.txt$", re.I)
# Formats that are zip files inside, by a member that gives them away.
_NO_ARCHIVE = {
    r"word/document\.xml": "is a Word document. Copy its table into a spreadsheet or CSV file.",
    r"ppt/presentation\.xml": "is a PowerPoint file. Copy its table into a spreadsheet.",
    r"format\.npy": "is a SciPy sparse matrix. Save it with scipy.io.mmwrite, or in Python give "
    "the matrix to psnl.Network.from_scipy.",
    r"[^/]+\.npy": "holds NumPy arrays. Save the edges as CSV, or in Python give the matrix to "
    "psnl.Network.from_scipy.",
    r".*/data\.pkl": "is a PyTorch pickle, which is never loaded. Save the edges as CSV.",
    r"CytoscapeSession.*": "is a Cytoscape session. Export its network as CX or GraphML.",
    r"Index/Document\.iwa": "is a Numbers document. Export it as an Excel or CSV file.",
}


@dataclass(frozen=True)
class Source:
    """A file, and the layers to go through: a compression, or an archive with a member's name."""

    path: Path
    layers: tuple[tuple[str, str], ...] = ()

    @property
    def name(self) -> str:
        """The innermost file's name."""
        members = [member for _, member in self.layers if member]
        return PurePosixPath(members[-1]).name if members else self.path.name

    @cached_property
    def head(self) -> bytes:
        with self._open() as (_, stream):
            return stream.read(HEAD_BYTES)

    def sha256(self) -> str:
        with Source(self.path)._open() as (raw, _):
            return hashlib.file_digest(raw, "sha256").hexdigest()

    def chunks(self) -> Generator[bytes, None, None]:
        """The unpacked bytes, piece by piece, within the limits."""
        with self._open() as (raw, stream):
            unpacked = 0
            while chunk := stream.read(_CHUNK_BYTES):
                unpacked += len(chunk)
                self.check_size(unpacked, raw.tell())
                yield chunk

    def read(self) -> bytes:
        """All the bytes, for the formats that cannot be read in pieces."""
        data = bytearray()
        for chunk in self.chunks():
            data += chunk
            if len(data) > limits.MAX_DOCUMENT_BYTES:
                raise self.fault(
                    f"is over {limits.MAX_DOCUMENT_BYTES >> 20:,} MiB, the limit for its format. "
                    "Save the edges as a CSV file."
                )
        return bytes(data)

    def check_size(self, unpacked: int, packed: int) -> None:
        if unpacked > limits.MAX_UNPACKED_BYTES:
            raise self.fault(
                f"unpacks to over {limits.MAX_UNPACKED_BYTES >> 30} GiB, which is the limit. "
                "Use one organism's file, or filter its rows first."
            )
        if unpacked > max(limits.PACKING_ALLOWANCE_BYTES, limits.MAX_PACKING_RATIO * packed):
            raise self.fault(
                f"unpacks to over {limits.MAX_PACKING_RATIO} times its size, which is the limit. "
                "If it really is a network, unpack it first."
            )

    def fault(self, problem: str) -> PsnlError:
        return PsnlError(f"{shown(self.name, 120)} {problem}")

    def members(self, kind: str) -> list[str]:
        """The files in this archive."""
        with self._open() as (_, stream):
            if kind == "zip":
                return [m.filename for m in zipfile.ZipFile(stream).infolist() if not m.is_dir()]
            names = []
            with tarfile.open(fileobj=stream, mode="r:") as archive:
                for count, member in enumerate(archive):
                    self.check_size(member.offset_data + member.size, self.path.stat().st_size)
                    if count > _MOST_MEMBERS:
                        raise self.fault("holds too many files. Unpack the one with the edges.")
                    names += [member.name] if member.isfile() else []
            return names

    def probe(self) -> None:
        """Unpack the first megabyte, so that a bomb is refused before any of it is parsed."""
        with self._open() as (raw, stream):
            unpacked, first = 0, raw.tell()
            while raw.tell() - first < _CHUNK_BYTES and (chunk := stream.read(_CHUNK_BYTES)):
                unpacked += len(chunk)
                self.check_size(unpacked, raw.tell())

    @contextmanager
    def _open(self) -> Iterator[tuple[Any, IO[bytes]]]:
        """The file on disk and the innermost stream. What goes wrong in them is a PsnlError."""
        try:
            with ExitStack() as stack:
                raw = stack.enter_context(self.path.open("rb"))
                stream: Any = raw
                for kind, member in self.layers:
                    if kind == "zip":
                        stream = stack.enter_context(zipfile.ZipFile(stream)).open(member)
                    elif kind == "tar":
                        archive = stack.enter_context(tarfile.TarFile(fileobj=stream))
                        stream = archive.extractfile(next(m for m in archive if m.name == member))
                    else:
                        stream = _COMPRESSIONS[kind][1](stream)
                    stack.enter_context(closing(stream))
                yield raw, stream
        except PermissionError as error:
            raise self.fault("cannot be opened: permission denied. Make it readable.") from error
        except RuntimeError as error:
            raise self.fault("is encrypted or packed in an unusual way. Unpack it.") from error
        except _DAMAGE as error:
            raise self.fault("is truncated or damaged. Download or save it again.") from error


def open_source(path: str | Path, part: str | None = None) -> Source:
    """Find the layers of a file by its bytes. `part` chooses among an archive's members."""
    source = Source(existing_file(path))
    while len(source.layers) <= _MOST_LAYERS:
        layer = _next_layer(source, part)
        if layer is None:
            return source
        source = replace(source, layers=(*source.layers, layer))
        source.probe()
    raise source.fault("is packed inside too many archives. Unpack it first.")


def existing_file(given: str | Path) -> Path:
    name = shown(str(given), 200)
    try:
        path = Path(given).expanduser()
        found, folder, regular = path.exists(), path.is_dir(), path.is_file()
    except (OSError, ValueError, RuntimeError):
        found = False
    if not found:
        raise PsnlError(f"{name} was not found: there is no such file. Check the path.")
    if folder:
        raise PsnlError(f"{name} is a folder, not a file. Name the file inside it.")
    if not regular:
        raise PsnlError(f"{name} is a pipe or a device. Save its content to a file first.")
    return path


def _next_layer(source: Source, part: str | None) -> tuple[str, str] | None:
    head = source.head
    for kind, (magic, _) in _COMPRESSIONS.items():
        if re.match(magic, head):
            return kind, ""
    if head[257:263] in (b"ustar\0", b"ustar ") and b"\0" in head[:257]:
        return "tar", _member(source, source.members("tar"), part)
    if head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        names = source.members("zip")
        for member, problem in _NO_ARCHIVE.items():
            if any(re.fullmatch(member, name) for name in names):
                raise source.fault(problem)
        if not {"[Content_Types].xml", "content.xml"} & set(names):
            return "zip", _member(source, names, part)
    return None


def _member(source: Source, names: list[str], part: str | None) -> str:
    names = [name for name in names if not _CLUTTER.search(name)]
    tables = [name for name in names if not _SIDE_FILE.search(name)]
    if not tables:
        raise source.fault("is an archive with no table in it, so it has no edges. Check the file.")
    if part is not None:
        chosen = [name for name in names if part in (name, PurePosixPath(name).name)]
        chosen = chosen or [name for name in names if part.lower() in name.lower()]
        # A lone workbook or archive may have the part inside it.
        chosen = chosen or [n for n in tables if re.search(r"\.(xls.?|ods|zip|tar)$", n, re.I)]
    else:
        stem = source.name.split(".")[0]
        edges = [n for n in tables if re.search(r"(^|/)out\.|edge[^/]*$", n, re.I)]
        namesakes = [name for name in tables if name.endswith(f"/{stem}.mtx")]
        chosen = tables if len(tables) == 1 else edges or namesakes
    if len(chosen) != 1:
        raise ChoiceNeeded(
            f"{shown(source.name)} holds {listed(chosen or tables)}. Choose one with --part.",
            "part",
            tables,
        )
    return chosen[0]
