"""Find the missing edges of an undirected weighted network. docs/python.md is the manual.

Only the names in `__all__` are kept stable between releases. They load when first used, so that
`import psnl` costs nothing.
"""

from importlib import import_module
from typing import Any

from psnl.errors import PsnlError, PsnlWarning
from psnl.version import __version__

__all__ = [
    "PSNL",
    "Network",
    "Plan",
    "PsnlError",
    "PsnlWarning",
    "Run",
    "__version__",
    "compare",
    "enrich",
    "export",
    "export_batch",
    "fetch",
    "figures",
    "modules",
    "neighbours",
    "path",
    "read",
    "resume",
    "train",
]

_HOMES = {
    "PSNL": "psnl.models.psnl.model",
    "Network": "psnl.network",
    "Run": "psnl.runs.run",
    "Plan": "psnl.evaluation.protocol.plan",
    "compare": "psnl.runs.comparison",
    "enrich": "psnl.runs.exploring",
    "export": "psnl.exports.files",
    "export_batch": "psnl.exports.lab.files",
    "fetch": "psnl.io.string.fetch",
    "modules": "psnl.runs.exploring",
    "neighbours": "psnl.runs.exploring",
    "path": "psnl.runs.exploring",
    "read": "psnl.io.read",
    "resume": "psnl.runs.training",
    "train": "psnl.runs.training",
}


def __getattr__(name: str) -> Any:
    if name == "figures":
        return import_module("psnl.figures")
    if name not in _HOMES:
        raise AttributeError(f"module 'psnl' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
