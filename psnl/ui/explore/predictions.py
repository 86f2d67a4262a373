"""A run's predictions for one visitor, with each answer remembered while they walk."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import streamlit as st

from psnl.runs import overlay
from psnl.runs.run import Run
from psnl.ui import session


@dataclass(frozen=True)
class Predictions:
    run: Run
    owner: str | None

    def ask(
        self, question: Callable[..., list[overlay.Prediction]], *about: Any
    ) -> list[overlay.Prediction]:
        """The answer of one of `overlay`'s questions."""
        return _answer(session.run_key(self.run), question.__name__, about, self.run, question)


# An answer holds on to its network, so a large run must not stay in memory for it for long.
@st.cache_resource(max_entries=100, ttl="20m", show_spinner=False)
def _answer(
    key: str, name: str, about: tuple[Any, ...], _run: Run, _question: Callable[..., Any]
) -> list[overlay.Prediction]:
    return _question(_run, *about)
