"""Where we lean on a library's private parts, only the releases that were tested may install."""

import tomllib
from importlib.metadata import version
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.version import Version

PROJECT = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))
REQUIRED = {each.name: each for each in map(Requirement, PROJECT["project"]["dependencies"])}


@pytest.mark.parametrize("name", ["hyperopt", "llvmlite", "numba", "streamlit"])
def test_the_upper_bound_is_the_release_that_these_tests_run_on(name):
    here, allowed = Version(version(name)), REQUIRED[name].specifier
    assert here in allowed
    assert f"{here.major}.{here.minor + 1}" not in allowed


def test_t_sne_is_not_asked_for_where_it_has_no_wheel():
    def asked(system, machine):
        platform = {"sys_platform": system, "platform_machine": machine}
        return REQUIRED["opentsne"].marker.evaluate(platform)

    assert asked("linux", "x86_64") and asked("darwin", "arm64") and asked("win32", "AMD64")
    assert not asked("linux", "aarch64") and not asked("win32", "ARM64")
