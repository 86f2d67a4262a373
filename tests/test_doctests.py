"""The examples in docstrings give what they say."""

import doctest
from importlib import import_module
from pathlib import Path

import pytest

import psnl

PACKAGE = Path(psnl.__file__).parent


def with_examples():
    for file in sorted(PACKAGE.rglob("*.py")):
        source = file.read_text(encoding="utf-8")
        if ">>> " in source:
            name = ".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts)
            yield pytest.param(name, marks=[pytest.mark.slow] if "train(" in source else [])


@pytest.mark.parametrize("name", list(with_examples()))
def test_examples(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    module = import_module(name.removesuffix(".__init__"))
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    assert doctest.testmod(module, optionflags=flags, verbose=False).failed == 0
