"""Hyperopt, imported without its adaptive TPE.

That part, which we do not use, loads all of scipy.stats: over half a second of every tuned run.
It still loads for anyone else in this process who asks for it.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any

_UNUSED = "hyperopt.atpe"


def _import_lightly() -> ModuleType:
    if "hyperopt" in sys.modules:
        return import_module("hyperopt")
    stand_in = sys.modules[_UNUSED] = ModuleType(_UNUSED)
    try:
        return import_module("hyperopt")
    finally:
        del sys.modules[_UNUSED]
        vars(stand_in)["__getattr__"] = lambda name: getattr(import_module(_UNUSED), name)


hyperopt: Any = _import_lightly()
