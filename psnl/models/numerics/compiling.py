"""How kernels are compiled and cached, with no needless wrapper: a first job waits for it."""

from __future__ import annotations

import hashlib
import inspect
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from numba import njit
from numba.extending import is_jitted

_HERE = Path(__file__)


def cached(**options: Any) -> Callable[[Any], Any]:
    """`njit` without the interpreter's lock, with a cache that goes stale when it should.

    Numba's own looks only at the function's file. Machine code also comes from simd.py, from the
    options here, and from the compiled functions that the file imports.
    """

    def decorate(function: Any) -> Any:
        compiled: Any = njit(nogil=True, cache=True, **options)(function)
        if compiled is not function:  # as it is with NUMBA_DISABLE_JIT
            files = {_HERE, _HERE.with_name("simd.py")}
            _add_sources(function, files)
            index = compiled._cache._cache_file
            index._source_stamp = (index._source_stamp, sorted(map(_digest, files)))
        return compiled

    return decorate


def _add_sources(function: Any, files: set[Path]) -> None:
    files.add(Path(inspect.getfile(function)))
    for other in filter(is_jitted, list(function.__globals__.values())):
        if Path(inspect.getfile(other.py_func)) not in files:
            _add_sources(other.py_func, files)


@cache
def _digest(file: Path) -> bytes:
    return hashlib.sha256(file.read_bytes()).digest()


# Without Numba's runtime, an allocation cannot compile and no array's references are counted.
_OPTIONS: dict[str, Any] = {
    "fastmath": {"contract"},
    "error_model": "numpy",
    "_nrt": False,
    "no_cfunc_wrapper": True,
}

kernel = cached(**_OPTIONS)
# These two are only for kernels to call. Called from Python, they would crash it.
_HIDDEN: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True}
inner, inline = njit(**_HIDDEN), njit(forceinline=True, **_HIDDEN)
