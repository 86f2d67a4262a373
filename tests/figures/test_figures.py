"""Each figure draws the numbers of the calls that it stands for. Docstrings try the rest."""

import numpy as np
import pytest

import psnl
from psnl import PsnlError, figures


def names(chart):
    return [text.partition("</b>")[0].removeprefix("<b>") for text in chart.data[-1].hovertext]


def dashed(chart):
    return sum(len(trace.x) // 3 for trace in chart.data if trace.line.dash == "dash")


def test_a_run_s_neighbourhood_has_the_partners_and_then_the_candidates(run):
    chart = figures.neighbourhood(run.folder.path, "gene40", partners=4, candidates=3)
    partners = psnl.neighbours(run, "gene40")["target_name"][:4]
    found = run.candidates(nodes="gene40", top=3).table["target_name"]
    expected = [name.replace("&", "&amp;") for name in ["gene40", *partners, *found]]
    assert names(chart) == [name.replace("<", "&lt;").replace(">", "&gt;") for name in expected]
    assert dashed(chart) == 3 and not dashed(figures.neighbourhood(run.network, "gene40"))


def test_only_a_missing_edge_is_dashed(run):
    known = psnl.neighbours(run, "gene40")["target"][0]
    assert dashed(figures.evidence(run, "gene40", known)) == 0
    assert dashed(figures.evidence(run, *run.candidates(top=1).pair(0))) == 1


def test_the_scorecard_and_the_curve_are_the_run_s(run):
    ours = run.scorecard.overall["product"]
    (drawn,) = [trace for trace in figures.scorecard(run).data if trace.line.width == 3.5]
    assert drawn.y == pytest.approx(ours.at(np.array(drawn.x)))
    errors = [point.validation_rmse for point in run.iterations()]
    assert errors in [list(trace.y) for trace in figures.training(run).data]


@pytest.mark.slow
def test_the_map_has_every_node_and_no_name_as_markup(run):
    (dots,) = [trace for trace in figures.embedding(run, "degree").data if len(trace.x) > 1]
    assert sorted(dots.customdata) == list(range(320)) and "&lt;b&gt;x" in dots.text
    same = np.arange(320)[:, None] % 8 == np.arange(320) % 8
    apart = np.hypot(*(np.subtract.outer(axis, axis) for axis in (dots.x, dots.y)))
    assert apart[same].mean() < apart[~same].mean()


def test_a_figure_that_cannot_be_drawn_says_why(run):
    for call, words in (
        (lambda: figures.tuning(run), "no tuning trials"),
        (lambda: figures.training(run.network), "A Network is no run"),
        (lambda: figures.embedding(run, "size"), "Choose among 'factor'"),
        (lambda: figures.embedding(run, method="umap"), 'Choose "tsne" or "pca"'),
        (lambda: figures.neighbourhood(run, "gene40", partners=0), "from 1 to 300"),
        (lambda: figures.enrichment(run.network.to_pandas()), "Give the result of psnl.enrich"),
    ):
        with pytest.raises(PsnlError, match=words):
            call()
