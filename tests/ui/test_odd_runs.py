"""Train, Tune and Embeddings on runs that are not the usual kind, without a browser."""

import shutil
from dataclasses import replace

import numpy as np
import pytest
from streamlit.testing.v1 import AppTest

import psnl
from psnl.paths import app_folder
from psnl.runs.creation import create_run
from psnl.runs.jobs.status import request_stop
from psnl.runs.options import TrainOptions
from psnl.runs.store.folder import RunFolder
from psnl.runs.workspace import Workspace
from psnl.ui.navigation import PAGES
from tests.networks import planted

pytestmark = pytest.mark.slow

SMALL = planted(24, 2, 0.6)
VIEWS = {
    "Train": [{}],
    "Tune": [
        {},
        *({"tuning-view": tab} for tab in ("Importance", "Parallel coordinates", "Curves")),
    ],
    "Embeddings": [{}, {"view": "Factor communities"}],
}


@pytest.fixture
def runs(tmp_path, monkeypatch):
    monkeypatch.setenv("PSNL_WORKSPACE", str(tmp_path))
    monkeypatch.setattr("psnl.ui.libraries.start", lambda: None)
    monkeypatch.setattr("psnl.runs.jobs.launch.submit", lambda *_: None)
    monkeypatch.setattr("streamlit.get_option", {"server.address": "127.0.0.1"}.__getitem__)
    return Workspace(tmp_path).path / "runs"


def shown(name, **state):
    """The page's errors, and the rest of its text."""
    page = AppTest.from_file(str(app_folder() / "app.py"), default_timeout=120)
    page.switch_page(PAGES[name].file).query_params["run"] = "odd"
    for key, value in state.items():
        page.session_state[key] = value
    page.run()
    assert not page.exception
    words = [*page.markdown, *page.caption, *page.info, *page.warning, *page.subheader]
    return [error.value for error in page.error], " ".join(each.value for each in words)


@pytest.mark.parametrize(
    ("network", "options", "said"),
    [
        (replace(SMALL, weight=np.ones(SMALL.n_edges)), {}, "errors in weight are meaningless"),
        (replace(SMALL, weight=np.zeros(SMALL.n_edges)), {}, "Nothing to tune"),
        (SMALL.subset(np.arange(10)), {"rank": 1}, "On 2 test edges"),
        (SMALL.subset(np.s_[10:]), {"validation": SMALL.subset(np.s_[:10])}, "no test part"),
        (replace(SMALL, weight=SMALL.weight * 1e-12), {"rank": 40}, "e-1"),
        (replace(SMALL, weight=SMALL.weight * 1e160), {}, "e+16"),
    ],
    ids=[
        "unweighted",
        "all zero",
        "tiny",
        "own validation edges",
        "minute weights",
        "vast weights",
    ],
)
def test_an_odd_run_is_shown_and_explained(runs, network, options, said):
    psnl.train(network, runs / "odd", trials=3, **options)
    everything = ""
    for name, views in VIEWS.items():
        for state in views:
            errors, words = shown(name, **state)
            assert not errors, (name, state)
            everything += words
    assert said in everything


@pytest.mark.parametrize("name", VIEWS)
def test_an_interrupted_run_says_so(runs, name):
    create_run(runs / "odd", SMALL, TrainOptions())
    errors, words = shown(name)
    assert not errors and "This job was interrupted" in words


@pytest.mark.parametrize("name", ["Train", "Embeddings"])
def test_a_damaged_run_gets_one_line(runs, name):
    psnl.train(SMALL, runs / "odd", trials=0)
    shutil.rmtree(runs / "odd" / "results")
    (error,), _ = shown(name)
    assert "is damaged" in error and "\n" not in error


def test_a_stop_before_the_first_trial_claims_no_best_trial(runs):
    stops = [RunFolder(runs / "odd")]
    psnl.train(SMALL, runs / "odd", progress=lambda *_: stops and request_stop(stops.pop()))
    errors, words = shown("Train")
    assert not errors and "before any trial had ended" in words and "the best so far" not in words
