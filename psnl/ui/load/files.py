"""The files of a network: what each is used for, what it gave, and the ways to add more."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path

import streamlit as st

from psnl.io.evidence import own_evidence
from psnl.io.source import existing_file
from psnl.io.string.releases import release_of
from psnl.outside import Matching
from psnl.runs.loading import roles
from psnl.runs.loading.recipe import ROLES, Entry, Recipe
from psnl.ui import faults, session, text
from psnl.ui.load import draft, string
from psnl.wording import shown

_ROLES = {
    "network": ("Network", "the edges to learn from"),
    "names": ("Names", "names, aliases, descriptions or groups of the nodes"),
    "terms": ("Terms", "tags on the nodes, such as GO terms or complexes"),
    "ontology": ("Ontology", "an OBO file, which names the terms and gives their parents"),
    "sequences": ("Sequences", "the nodes' sequences, as FASTA"),
    "hints": ("Hint", "another network, whose edges make a candidate likelier"),
    "merge": ("Merge", "another network, whose edges count as known"),
    "earlier": ("Earlier release", "an older version, to measure how often candidates came true"),
    "ignore": ("Ignore", "kept, but not used"),
}
_HELP = "\n".join(f"- **{title}**: {meaning}." for title, meaning in _ROLES.values())


def draw(recipe: Recipe, receipts: Sequence[Matching] = ()) -> None:
    caption = "Add names, or terms, sequences and other networks as evidence for candidates."
    with st.card("Files", caption=caption):
        unused = list(receipts)
        for number, entry in enumerate(recipe.entries, 1):
            about = next((each for each in unused if _belongs(each, entry)), None)
            unused = [each for each in unused if each is not about]
            _row(number, entry, about)
        with st.container(horizontal=True, vertical_alignment="center"):
            with st.popover("Add files", icon=":material/add:"), st.container(width=520):
                st.markdown(_HELP)
                uploader("Each file's role is guessed, and can be changed", "load-add", add)
                if session.is_local():
                    _add_path()
            _offer_fetch(recipe)


def receipts_alone(receipts: Sequence[Matching]) -> None:
    """Of a network that was stored without its files."""
    if receipts:
        with st.card("Other files"):
            for about in receipts:
                st.markdown(text.escape(about.sentence), help=_remarks(about))


def _belongs(about: Matching, entry: Entry) -> bool:
    return about.file == entry.name and entry.role.startswith(about.role)


def _remarks(about: Matching) -> str | None:
    return "\n\n".join(map(faults.worded, about.remarks)) or None


def _row(number: int, entry: Entry, about: Matching | None) -> None:
    key = f"load-{entry.id}-role"
    with st.container(horizontal=True, vertical_alignment="center", key=f"load-file-{entry.id}"):
        st.session_state[key] = entry.role
        st.selectbox(
            f"Role of file {number}",
            ROLES,
            format_func=lambda role: _ROLES[role][0],
            key=key,
            on_change=lambda: draft.change(lambda r: r.with_role(entry.id, st.session_state[key])),
            label_visibility="collapsed",
            width=160,
        )
        with st.container(gap=None):
            st.markdown(f"**{text.escape(entry.name)}**")
            if about is None:
                meaning = _ROLES[entry.role][1]
                st.caption(f"{meaning[0].upper()}{meaning[1:]}.")
            else:
                sentence = about.sentence.replace(shown(about.file, 120), "It", 1)
                st.caption(text.escape(sentence), help=_remarks(about))
        st.button(
            "Remove",
            type="tertiary",
            key=f"load-{entry.id}-remove",
            on_click=draft.change,
            args=(lambda recipe: recipe.without(entry.id),),
        )


def add(paths: Sequence[Path]) -> None:
    draft.change(lambda recipe: recipe.adding(roles.of_files(paths)))


def uploader(label: str, key: str, take: Callable[[list[Path]], None]) -> None:
    """A box that hands its files over and is empty again, since the list of files shows them."""
    box = f"{key}-{st.session_state.setdefault(key, 0)}"

    @faults.guard()
    def arrived() -> None:
        uploads = st.session_state[box]
        st.session_state[key] += 1
        if uploads:
            take([draft.save_upload(upload.name, upload) for upload in uploads])

    st.file_uploader(label, accept_multiple_files=True, key=box, on_change=arrived)


def _add_path() -> None:
    @faults.guard()
    def entered() -> None:
        typed, st.session_state["load-add-path"] = st.session_state["load-add-path"], ""
        if typed.strip():
            add([existing_file(typed.strip().strip("\"'"))])

    st.text_input("Or a path on this machine", key="load-add-path", on_change=entered)


def _offer_fetch(recipe: Recipe) -> None:
    """For a file that still has the name that STRING gave it."""
    name = recipe.main.name if recipe.main else ""
    taxon, release = name.partition(".")[0], release_of(name)
    lacking = [role for role in ("terms", "sequences") if not recipe.in_role(role)]
    if not (taxon.isdecimal() and release and lacking):
        return
    if st.button(f"Fetch {' and '.join(lacking)} from STRING", icon=":material/download:"):
        with faults.guard():
            wanted = dict.fromkeys(lacking, True)
            links = string.download(taxon, release=release, physical=".physical." in name, **wanted)
            found = own_evidence(links)
            entries = [
                Entry(path, path.name, role) for role in lacking for path in found.get(role, ())
            ]
            draft.change(lambda recipe: recipe.adding(entries))
            st.rerun()
