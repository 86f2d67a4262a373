"""The examples in docstrings give what they say."""

import doctest
import shutil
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


@pytest.fixture
def _one_plain_run(trained_once, monkeypatch):
    """Most examples start from the same run, so they get a copy. Those of `train` do not."""
    train = psnl.train

    def copying(network, out, **options):
        if (network, options) != ("lesmis", {"trials": 0}):
            return train(network, out, **options)
        if not Path(out).exists():
            with monkeypatch.context() as real:
                real.setattr(psnl, "train", train)
                shutil.copytree(trained_once("lesmis", network, **options).folder.path, out)
        return psnl.Run(out)

    monkeypatch.setattr(psnl, "train", copying)


@pytest.mark.usefixtures("_one_plain_run")
@pytest.mark.parametrize("name", list(with_examples()))
def test_examples(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    module = import_module(name.removesuffix(".__init__"))
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    assert doctest.testmod(module, optionflags=flags, verbose=False).failed == 0
