"""The one place where a page shows a fault."""

from __future__ import annotations

import functools
import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import streamlit as st

from psnl.errors import PsnlError, advice
from psnl.ui.controls import in_controls
from psnl.ui.text import escape

UNEXPECTED = (
    "This page met an unexpected fault. Your runs are safe. Reload the page; "
    "the terminal that runs psnl has the details."
)

_log = logging.getLogger("psnl")


@contextmanager
def guard() -> Iterator[None]:
    """Show a fault as one line, where it happened. Also a decorator, for widgets' callbacks."""
    try:
        yield
    except PsnlError as error:
        show(error.message)
    except MemoryError:
        show("This machine ran out of memory. Close other programs, or use a higher cutoff.")
    except OSError as error:
        _log.exception("A file could not be read or written")
        cause = error.strerror or "no reason was given"
        show(f"A file could not be read or written ({cause}). {advice(error)}")
    except Exception:
        _log.exception("Unexpected fault")
        show(UNEXPECTED)


def page_name() -> str:
    """The last part of the address, such as Load."""
    return (st.context.url or "").rstrip("/").rpartition("/")[2]


def worded(message: str) -> str:
    """A message that was written with flags, as Markdown that names this page's controls."""
    return escape(in_controls(message, page_name()))


def show(message: str) -> None:
    st.error(worded(message), icon=":material/error:")


def warn(message: str) -> None:
    st.warning(worded(message), icon=":material/warning:")


def fragment(function: Callable[..., Any] | None = None, *, run_every: float | None = None) -> Any:
    """`st.fragment` with a guard of its own, since it reruns outside the page's."""
    if function is None:
        return functools.partial(fragment, run_every=run_every)
    return st.fragment(guard()(function), run_every=run_every)
