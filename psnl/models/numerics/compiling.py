"""How the hot kernels are compiled, with no needless wrapper: a first job waits for it."""

from typing import Any

from numba import njit

# Without Numba's runtime, an allocation cannot compile and no array's references are counted.
_OPTIONS: dict[str, Any] = {
    "fastmath": {"contract"},
    "error_model": "numpy",
    "_nrt": False,
    "no_cfunc_wrapper": True,
}

kernel = njit(nogil=True, cache=True, **_OPTIONS)
# These two are only for kernels to call. Called from Python, they would crash it.
_HIDDEN: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True}
inner, inline = njit(**_HIDDEN), njit(forceinline=True, **_HIDDEN)
