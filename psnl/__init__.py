"""Find the missing edges of an undirected weighted network. docs/python.md is the manual.

Only the names in `__all__` are kept stable between releases. They load when first used, so that
`import psnl` costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from psnl.errors import PsnlError, PsnlWarning
from psnl.version import __version__

if TYPE_CHECKING:
    from psnl.evaluation.protocol_plan import Plan
    from psnl.exports.files import export
    from psnl.io.fetch import fetch
    from psnl.io.read import read
    from psnl.models.psnl import PSNL
    from psnl.network import Network
    from psnl.runs.comparison import compare
    from psnl.runs.run import Run
    from psnl.runs.training import resume, train

__all__ = [
    "PSNL",
    "Network",
    "Plan",
    "PsnlError",
    "PsnlWarning",
    "Run",
    "__version__",
    "compare",
    "export",
    "fetch",
    "read",
    "resume",
    "train",
]

_HOMES = {
    "PSNL": "psnl.models.psnl",
    "Network": "psnl.network",
    "Run": "psnl.runs.run",
    "Plan": "psnl.evaluation.protocol_plan",
    "compare": "psnl.runs.comparison",
    "export": "psnl.exports.files",
    "fetch": "psnl.io.fetch",
    "read": "psnl.io.read",
    "resume": "psnl.runs.training",
    "train": "psnl.runs.training",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'psnl' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
