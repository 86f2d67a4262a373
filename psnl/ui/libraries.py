"""Import the heavy libraries once, behind the first page."""

from __future__ import annotations

import importlib
import threading
from functools import cache

from psnl.runs import jobs

# Plotly uses whichever of these it finds in sys.modules, even if another session's thread is only
# halfway through importing it. So every page that draws waits for all of them.
_SHARED = ("pandas", "pyarrow", "scipy.sparse", "psnl.plots.theme")
_lock = threading.Lock()


def wait() -> None:
    with _lock:
        for name in _SHARED:
            importlib.import_module(name)


@cache
def start() -> None:
    """Begin the imports here and the kernels' compilation in a child, and return at once."""
    jobs.warm_up()
    threading.Thread(target=wait, daemon=True).start()
