"""Show a table's first rows as they stand, and let a person choose its header row and columns."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import streamlit as st

from psnl import wording
from psnl.io.preview import Preview
from psnl.ui.controls import label_of

Change = Callable[[str, Any], None]


def choose(
    seen: Preview,
    columns: Sequence[str],
    chosen: dict[str, Any],
    key: str,
    *,
    used: Mapping[str, str] | None = None,
    optional: Mapping[str, str] | None = None,
    needed: str | None = None,
    on_change: Change | None = None,
) -> None:
    """Pickers for the sheet, the header row and some columns, above the first rows.

    Args:
        seen: `preview(path, Options.of(...))`, with the `part` and `header_row` chosen so far.
            Replace its `header_row` and `columns` by the reader's, if that has its own guess.
        columns: The options to choose a column for, such as "source" and "target".
        chosen: The choices so far, as keywords for the reader. It must outlive the rerun, since
            a change is written into it, unless `on_change(option, value)` is there to be told.
        key: Sets these widgets apart from others.
        used: The title of the column that the reader took for each option.
        optional: The options that may have no column, with the words for that.
        needed: The option that the reader has asked for.
    """
    used, optional = used or {}, optional or {}
    change = on_change or chosen.__setitem__

    def pick(option: str, choices: Mapping[Any, str], detected: str | None) -> None:
        automatic = f"Detect ({detected})" if detected and chosen.get(option) is None else "Detect"
        picker(option, {None: automatic, **choices}, chosen, key, change, needed == option)

    with st.container(horizontal=True):
        if len(seen.parts) > 1 or chosen.get("part"):
            pick("part", {name: name for name in seen.parts}, None)
        if seen.rows or chosen.get("header_row"):
            rows = {
                n: f"{n}: {wording.shown(', '.join(row), 50)}" for n, row in seen.rows.items() if n
            }
            guess = str(seen.header_row or "none") if 0 not in seen.rows else None
            pick("header_row", {0: "None"} | rows, guess)
        for option in columns:
            places = {f"column {at}": title for at, title in enumerate(seen.columns, 1)}
            none = {"none": optional[option]} if option in optional else {}
            pick(option, places | none, used.get(option))
    _first_rows(seen, {title: option for option, title in used.items() if option in columns})


def picker(
    option: str,
    choices: Mapping[Any, str],
    chosen: Mapping[str, Any],
    key: str,
    on_change: Change,
    needed: bool = False,
) -> None:
    """A select box for a reading option. The choice None leaves it to the reader."""
    value, label, choices = chosen.get(option), label_of(option), dict(choices)
    choices.setdefault(value, str(value))
    if needed:
        label, choices[None] = (
            f":primary[**{label}**]",
            "Choose…" if value is None else choices[None],
        )
    # The browser knows an option by its words, so no two may be the same.
    values: dict[str, Any] = {}
    for each, words in choices.items():
        values[f"{words} ({each})" if words in values else words] = each
    state = f"{key}-{option}"
    st.session_state[state] = next(words for words, each in values.items() if each == value)
    st.selectbox(
        label,
        list(values),
        key=state,
        on_change=lambda: on_change(option, values.get(st.session_state[state])),
        placeholder="Detect",
    )


def _first_rows(seen: Preview, roles: Mapping[str, str]) -> None:
    if seen.text:
        st.code(seen.text, language=None, height=280)
    if not seen.rows:
        return
    table = {
        "Row": [
            f"{number} header" if number == seen.header_row else str(number) for number in seen.rows
        ]
    }
    for at in range(max(map(len, seen.rows.values()))):
        role = roles.get(seen.columns[at]) if at < len(seen.columns) else None
        title = f"{at + 1}: {label_of(role).removesuffix(' column')}" if role else str(at + 1)
        table[title] = [row[at] if at < len(row) else "" for row in seen.rows.values()]
    # Left to itself, the grid takes the header's long cell for an outlier, and cuts it.
    widths = {
        title: st.column_config.Column(width=min(24 + 8 * max(map(len, [title, *cells])), 260))
        for title, cells in table.items()
    }
    height = min(38 + 35 * len(seen.rows), 283)
    st.dataframe(table, hide_index=True, height=height, column_config=widths)
    st.caption("The first rows, as the file has them.")
