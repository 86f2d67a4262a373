"""Machine code on disk is used again, until anything that went into it changes."""

import importlib.util
import shutil
import sys

import pytest

from psnl.models.numerics import compiling

CALLEE = "from psnl.models.numerics.compiling import inner\n@inner\ndef amount(): return {}\n"
CALLER = (
    "from callee import amount\nfrom psnl.models.numerics.compiling import kernel\n"
    "@kernel\ndef total(): return amount()\n"
)


@pytest.mark.slow
def test_an_edit_to_simd_or_to_an_imported_kernel_compiles_anew(tmp_path, monkeypatch):
    for name in ("compiling.py", "simd.py"):
        shutil.copy(compiling._HERE.with_name(name), tmp_path)
    monkeypatch.setattr(compiling, "_HERE", tmp_path / "compiling.py")
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def start_again():
        """The kernel's answer in a new process, and whether it came from the cache."""
        compiling._digest.cache_clear()
        for name in ("callee", "caller"):
            spec = importlib.util.spec_from_file_location(name, tmp_path / f"{name}.py")
            monkeypatch.setitem(sys.modules, name, module := importlib.util.module_from_spec(spec))
            spec.loader.exec_module(module)
        return module.total(), bool(module.total.stats.cache_hits)

    (tmp_path / "callee.py").write_text(CALLEE.format(1))
    (tmp_path / "caller.py").write_text(CALLER)
    assert [start_again(), start_again()] == [(1, False), (1, True)]
    (tmp_path / "simd.py").write_text("# a later release")
    assert start_again() == (1, False)
    (tmp_path / "callee.py").write_text(CALLEE.format(2))
    assert start_again() == (2, False)
