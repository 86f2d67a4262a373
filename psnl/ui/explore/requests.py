"""What the browser may ask for, and the reply to each."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from psnl.errors import PsnlError
from psnl.runs import overlay
from psnl.runs.options import TrainOptions, default_trials
from psnl.ui import addresses, session, start
from psnl.ui.explore import links
from psnl.ui.explore.views import searching, steps
from psnl.ui.explore.views.details import Selection
from psnl.ui.explore.views.pictures import Picture, picture_of
from psnl.ui.explore.views.subject import Subject
from psnl.ui.explore.views.view import STARTS, View, view_of


@dataclass(frozen=True)
class Reply:
    picture: Picture
    moved: bool = False  # whether the address must change
    selection: Selection | None = None  # None for the one that the view opens with
    notice: str = ""
    choices: tuple[tuple[int, str], ...] = ()
    suggestions: dict[str, Any] | None = None


def answer(subject: Subject, picture: Picture, request: dict[str, Any]) -> Reply:
    """A request has an `action`, perhaps a `value`, and the selected `nodes` or `edge`."""
    nodes, view, contents = subject.network.nodes, picture.view, picture.contents
    action, value = request["action"], request.get("value", "")
    selection = Selection(_nodes(subject, request["nodes"]), bool(request["edge"]))
    same = Reply(picture, selection=selection)

    def move(to: View, selection: Selection | None = None) -> Reply:
        return Reply(picture_of(subject, to), True, selection)

    match action:
        case "suggest":
            items = searching.suggestions(subject, value)
            return replace(same, suggestions={"text": value, "items": items})
        case "find":
            found = searching.find(subject, value)
            reply = move(view.opening(*found.start)) if found.start else same
            return replace(reply, notice=found.notice, choices=found.choices)
        case "open" if value[0] in STARTS:
            return move(view.opening(*value))
        case "recentre":
            centre = nodes.ids[_nodes(subject, [value])[0]]
            return move(replace(view.opening("node", centre), least=view.least))
        case "isolate":
            only = addresses.encode(nodes, selection.nodes)
            return move(replace(view.opening("nodes", only), least=view.least))
        case "restore":
            return move(view_of(value, nodes))
        case "set":
            return move(view_of(view.parameters(nodes) | value, nodes), selection)
        case "train":
            folder = session.current_folder()
            assert folder is not None
            start.train(folder, TrainOptions(trials=default_trials(folder.input.nodes)))
            st.query_params["predicted"] = "1"
            st.rerun()
    if contents is None:
        return same
    if (weights := picture.scene["weights"])["least"] > weights["low"]:
        view = replace(view, least=weights["least"])  # a crowded module has chosen its own
    match action:
        case "add":
            return move(steps.add(view, contents, _nodes(subject, value)), selection)
        case "probe":
            probed = replace(view, probed=tuple(dict.fromkeys(view.probed + selection.nodes)))
            return move(steps.add(probed, contents, _nodes(subject, value)), selection)
        case "expand":
            return move(steps.expand(subject, view, contents, selection.nodes), selection)
        case "connect":
            return move(steps.connect(subject, view, contents, selection.nodes), selection)
        case "hide":
            return move(steps.hide(view, selection.nodes), Selection())
        case "more":
            return move(steps.more(view, contents), selection)
        case "predict":
            one = len(selection.nodes) == 1
            links.send_to_predict(
                subject.network, selection.nodes if one else selection.group(contents)
            )
        case "star" if subject.predictions is not None:
            for each in contents.predicted:
                if each.ends == set(selection.nodes):
                    overlay.star(subject.predictions.run, subject.predictions.owner, each, value)
    return same


def _nodes(subject: Subject, sent: list[Any]) -> tuple[int, ...]:
    if not all(isinstance(node, int) and 0 <= node < subject.network.n_nodes for node in sent):
        raise PsnlError("The picture is of another network. Reload the page.")
    return tuple(dict.fromkeys(sent))
