import numpy as np
import pytest

from psnl.evaluation.tuning.trial import Trial
from psnl.models.iteration import Iteration
from psnl.models.space import Parameter
from psnl.plots import graph, maps, theme, training, tuning

SPACE = [Parameter("lam", "Regularisation", "λ", 1e-4, 0.1)]
HISTORY = [Iteration(k, 0.0, v / 2, v, 0.1) for k, v in enumerate([90.0, 0.4, 0.2, 0.3], 1)]


def traces(figure):
    return {trace.name: trace for trace in figure.data}


def trial(number, state, rmse):
    return Trial(number, {"lam": 0.01}, state, rmse, 2, 0.1, () if rmse is None else (1.0, rmse))


def test_the_curve_marks_the_best_iteration_and_is_not_flattened_by_a_wild_start():
    figure = training.learning_curves(HISTORY, {"Training mean": 0.5})
    assert traces(figure)["Best iteration"].x == (3,)
    assert [shape.y0 for shape in figure.layout.shapes] == [0.5]
    assert 0.5 < figure.layout.yaxis.range[1] < 1


def test_a_replay_knows_only_the_past_and_keeps_its_axes_still():
    whole, part = (training.learning_curves(HISTORY, {}, upto=upto) for upto in (None, 2))
    assert traces(part)["Validation edges"].y == (90, 0.4)
    assert traces(part)["Best iteration"].x == (2,)
    assert part.layout.yaxis.range == whole.layout.yaxis.range
    assert part.layout.xaxis.range == whole.layout.xaxis.range


def test_many_test_edges_are_sampled_for_the_dots_and_all_counted_in_the_residuals():
    actual, predicted = np.random.default_rng(0).random((2, 20_000))
    dots = training.predicted_against_actual(actual, predicted).data[0]
    assert len(dots.x) == training.MOST_POINTS
    assert training.residuals(actual, predicted).data[0].y.sum() == 20_000


def test_pruned_and_failed_trials_are_shown_as_such():
    trials = [trial(0, "complete", 0.3), trial(1, "failed", None), trial(2, "pruned", 0.5)]
    drawn = traces(tuning.history([*trials, trial(3, "complete", 0.2)]))
    assert (drawn["Failed"].x, drawn["Pruned"].x, drawn["Best"].x) == ((2,), (3,), (4,))
    assert drawn["Best so far"].y == (0.3, 0.3, 0.2, 0.2)
    assert 0.5 < drawn["Failed"].y[0] < 1
    assert len(tuning.parallel_coordinates(trials, SPACE).data[0].dimensions[0].values) == 2


def test_a_search_in_which_all_failed_still_has_a_history_and_slices():
    trials = [trial(0, "failed", None), trial(1, "failed", None)]
    assert list(traces(tuning.history(trials))) == ["Failed"]
    assert tuning.slices(trials, SPACE).layout.xaxis.type == "log"


def test_predicted_edges_are_dashed_and_known_ones_solid():
    figure = graph.draw_graph(["a", "<b>b</b>", "c"], [(0, 1, 1.0)], [(0, 2, 0.5)], focus=[0])
    assert traces(figure)["Predicted"].line.dash == "dash"
    assert traces(figure)["Known"].line.dash is None
    assert figure.data[-1].text[1] == "&lt;b&gt;b&lt;/b&gt;"


@pytest.mark.parametrize("count", [1, 2, 5])
def test_a_graph_without_edges_is_drawn(count):
    nodes = graph.draw_graph(["n"] * count, []).data[-1]
    assert len(nodes.x) == count and np.isfinite(nodes.x).all()


def test_names_cannot_reach_templates_tex_or_the_theme_s_colour_codes():
    assert theme.escape("%{x} $a$ #000037") == "&#37;{x} &#36;a&#36; &#35;000037"


@pytest.mark.parametrize(("count", "kind"), [(50, "scatter"), (4_000, "scattergl")])
def test_a_large_map_uses_webgl(count, kind):
    points, colouring = np.zeros((count, 2)), maps.Scale(np.ones(count), "Degree")
    figure = maps.node_map(points, np.arange(count), ["n"] * count, colouring, axis="PCA")
    assert [trace.type for trace in figure.data] == [kind]
