"""The public names, for type checkers. `__init__.py` loads each when it is first used."""

from psnl import figures
from psnl.errors import PsnlError, PsnlWarning
from psnl.evaluation.protocol.plan import Plan
from psnl.exports.files import export
from psnl.exports.lab.files import export_batch
from psnl.io.read import read
from psnl.io.string.fetch import fetch
from psnl.models.psnl.model import PSNL
from psnl.network import Network
from psnl.runs.comparison import compare
from psnl.runs.exploring import enrich, modules, neighbours, path
from psnl.runs.run import Run
from psnl.runs.training import resume, train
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
