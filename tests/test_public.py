"""What the manual offers is public: it loads, and its docstring is enough to use it."""

import inspect
import re
from functools import cached_property
from pathlib import Path

import pytest

import psnl
from psnl.runs.comparison import Comparison
from psnl.runs.lab import Lab
from psnl.runs.shortlist import Shortlist

MANUAL = (Path(__file__).parents[1] / "docs" / "python.md").read_text(encoding="utf-8")
OWNERS = {
    "psnl": psnl,
    "psnl.figures": psnl.figures,
    "psnl.Network": psnl.Network,
    "psnl.PSNL": psnl.PSNL,
    "network": psnl.Network,
    "model": psnl.PSNL,
    "run": psnl.Run,
    "plan": psnl.Plan,
    "comparison": Comparison,
}
MENTION = re.compile(rf"(?<![\w./])({'|'.join(map(re.escape, reversed(OWNERS)))})\.(?!md\b)(\w+)")
MENTIONED = sorted(set(MENTION.findall(MANUAL)))
OWNERS |= {"run.lab": Lab, "run.shortlist": Shortlist}
MENTIONED += [("run.lab", name) for name in vars(Lab) if not name.startswith("_")]
MENTIONED += [("run.shortlist", name) for name in ("keep", "read", "annotate", "remove")]
EXPORTED = [(owner, name) for owner in ("psnl", "psnl.figures") for name in OWNERS[owner].__all__]


def section(text, title):
    found = re.search(rf"^{title}:\n((?:    .*\n?)+)", text, re.M)
    return found[1] if found else ""


def test_the_manual_has_every_public_name_and_no_other():
    assert all(f"{owner}.{name}" in MANUAL for owner, name in EXPORTED)
    assert {each for each in MENTIONED if each[0] in ("psnl", "psnl.figures")} <= set(EXPORTED)


@pytest.mark.parametrize(("owner", "name"), sorted({*MENTIONED, *EXPORTED}), ids=str)
def test_a_docstring_has_the_parameters_the_result_and_an_example(owner, name):
    holder = OWNERS[owner]
    member = getattr(holder, name, None)
    if isinstance(member, property | cached_property):
        assert member.__doc__
    elif not callable(member) and not inspect.ismodule(member):  # a value, which an instance has
        assert name == "__version__" or name in inspect.getdoc(holder) + inspect.getdoc(
            getattr(holder, "fit", holder)
        )
    else:
        text = inspect.cleandoc(member.__doc__ or "")
        assert ">>> " in text
        if inspect.isroutine(member) or member in (psnl.PSNL, psnl.Plan, psnl.Run):
            signature = inspect.signature(member)
            described = re.findall(r"^    \**(\w+):", section(text, "Args"), re.M)
            assert sorted(described) == sorted(signature.parameters.keys() - {"self"})
            if signature.return_annotation not in ("None", None):
                assert section(text, "Returns")
