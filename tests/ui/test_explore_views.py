"""What Explore would draw, without a browser."""

import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import psnl
from psnl.errors import PsnlError
from psnl.graph.modules import DETAILS, find_modules
from psnl.graph.naming import name_modules
from psnl.network import EdgeFacts
from psnl.nodes import Nodes, text_array
from psnl.ui import addresses
from psnl.ui.explore.predictions import Predictions
from psnl.ui.explore.views import searching, steps, styles
from psnl.ui.explore.views.details import Selection, details_of, first_selection
from psnl.ui.explore.views.pictures import picture_of
from psnl.ui.explore.views.subject import Subject
from psnl.ui.explore.views.view import PARAMETERS, View, view_of
from tests.networks import from_arrays


def subject_of(key, network, **more):
    modules = {detail: name_modules(network, find_modules(network, detail)) for detail in DETAILS}
    return Subject(key, network, modules, **more)


@pytest.fixture(scope="module")
def human():
    return subject_of("human", psnl.read("human"))


def test_any_list_comes_back_from_an_address_and_a_damaged_one_is_refused(awkward):
    nodes = Nodes(text_array([*awkward, "~x", *(f"9606.ENSP{n:011}" for n in range(20_000))]))
    many = np.random.default_rng(0).choice(len(nodes), 9_000, replace=False)
    for chosen in ([], [9, 0, 4], [2], [7], range(8), many):
        text = addresses.encode(nodes, chosen)
        assert sorted(addresses.decode(nodes, text)) == sorted(nodes.ids[list(chosen)])
    assert len(text) < 8_000
    for wrong in (text[:-40], text[:3], "~é"):
        with pytest.raises(PsnlError, match="cut short"):
            addresses.decode(nodes, wrong)
    with pytest.raises(PsnlError, match="another network"):
        addresses.decode(Nodes(nodes.ids[::-1]), text)


_VALUES = ["RB1", "E2F1", "RB1,E2F1", "broad-1", "fine-2", "fine-9999", "fine-²", "fine", "terms"]
_VALUES += ["GO:0006260", "term:GO:0006260", "column:x", "0", "0.6", "1", "nan", "1e999", "~AAAA"]


@given(st.dictionaries(st.sampled_from(PARAMETERS), st.sampled_from(_VALUES), max_size=4))
def test_any_address_gives_a_scene_that_it_reopens_or_a_sentence(human, parameters):
    try:
        picture = picture_of(human, view_of(parameters, human.network.nodes))
    except PsnlError as error:
        assert error.message.endswith((".", "?"))
        return
    assert json.loads(json.dumps(picture.scene, allow_nan=False))["nodes"]
    assert (
        view_of(picture.view.parameters(human.network.nodes), human.network.nodes) == picture.view
    )


def test_a_hub_shows_its_strongest_partners_and_a_walk_respects_the_least_weight(human):
    table, labels = psnl.neighbours(human.network, "RB1"), human.network.nodes.labels
    view = View("node", "RB1", least=table["weight"][24])
    first = picture_of(human, view).contents
    assert labels[first.drawn].tolist() == ["RB1", *table["target"][:20]]
    assert first.about.endswith(f"it has {len(table) - 20} more")
    view = steps.hide(steps.expand(human, view, first, first.focus), first.drawn[1:2])
    second = picture_of(human, view).contents
    assert (
        labels[second.drawn[1:]].tolist()
        == table.query("weight >= @view.least")["target"][1:].tolist()
    )
    with pytest.raises(PsnlError, match="no more partners of RB1 with a weight of"):
        steps.expand(human, view, second, first.focus)


def test_a_large_module_is_drawn_in_part_and_enriched_whole(human):
    picture = picture_of(human, View("module", "broad-1"))
    members = psnl.modules(human.network).query("module == 1")["node"]
    assert len(picture.scene["nodes"]) == 60 and picture.scene["undrawn"] == len(members) - 60
    terms = details_of(human, picture.view, picture.contents, Selection())["terms"]
    assert [term["fdr"] for term in terms] == psnl.enrich(human.network, members)["fdr"][
        :6
    ].tolist()
    assert len(picture_of(human, steps.more(picture.view, picture.contents)).scene["nodes"]) == 120


def test_a_search_finds_a_node_a_term_a_word_or_a_list(human):
    assert searching.find(human, " rb1 ").start == ("node", "RB1")
    assert searching.find(human, "DNA replication").start == ("term", "GO:0006260")
    assert searching.find(human, "Gene\nRB1\nE2F1") == searching.Found(("nodes", "RB1,E2F1"))
    assert searching.find(human, "RB1 E2F1 nope").notice == "Not in this network: nope."
    start, listed = searching.find(human, "licensing").start
    assert start == "nodes" and "MCM3" in addresses.decode(human.network.nodes, listed)
    with pytest.raises(PsnlError, match="Type a name"):
        searching.find(human, " \n")


@pytest.mark.parametrize(
    ("title", "values"), [("log2FC", [-3, 0, 3, np.nan]), ("Fold change", [0.25, 1, 4, np.nan])]
)
def test_changes_are_coloured_on_a_scale_whose_middle_is_no_change(communities, title, values):
    subject = Subject("columns", communities, columns={title: np.resize(values, 120)})
    each, legend = styles.colours(subject, f"column:{title}", np.arange(4), np.arange(4))
    assert [node.get("fill") for node in each] == [*legend["stops"][::2], None]


def test_an_edge_tells_its_origin_channels_and_result():
    facts = EdgeFacts(
        np.array([2004, 0]), {"experimental": np.array([800, 0])}, np.array([2, 3]), ("a", "b")
    )
    network = replace(from_arrays(3, np.array([0, 1]), np.array([1, 2]), [9, 5]), facts=facts)
    subject = subject_of("facts", network, tested={(1, 0): "positive", (0, 2): "negative"})
    picture = picture_of(subject, View("node", "n0"))
    assert picture.scene["tested"] == [(1, 0, "positive"), (0, 2, "negative")]  # no partner of n0
    told = details_of(subject, picture.view, picture.contents, Selection((0, 1), edge=True))
    keys = ("weight", "origin", "year", "channels", "result")
    assert [told[key] for key in keys] == [9, "b", 2004, [("experimental", 800)], "positive"]


def test_a_link_to_a_candidate_opens_on_its_reasons(run):
    subject = subject_of("run", run.network, predictions=Predictions(run, None))
    pair = run.candidates(nodes="gene40").pair(0)
    ends = [run.network.nodes.ids.tolist().index(end) for end in pair]
    picture = picture_of(subject, View("pair", addresses.encode(run.network.nodes, ends)))
    (drawn,) = picture.scene["predicted"]
    assert set(drawn) == set(ends) and len(picture.scene["nodes"]) > 2
    selection = first_selection(picture.view, picture.contents)
    told = details_of(subject, picture.view, picture.contents, selection)
    assert told["reason"] == run.explain(*run.network.nodes.ids[list(selection.nodes)]).reason


def test_there_is_a_picture_of_odd_shapes_and_before_there_are_modules():
    star = from_arrays(900, np.zeros(899, int), np.arange(1, 900), np.zeros(899))
    pairs = from_arrays(900, np.arange(0, 900, 2), np.arange(1, 900, 2), np.ones(450))
    for key, network, drawn in (("star", star, 1), ("pairs", pairs, 20)):
        subject = subject_of(key, network)
        assert len(picture_of(subject, View()).scene["nodes"]) == drawn
        json.dumps(picture_of(subject, View("map", "fine")).scene, allow_nan=False)
    assert picture_of(Subject("waiting", star), View()).scene["title"] == "n0"
