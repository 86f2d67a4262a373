"""A run's predictions for one visitor, with each answer remembered while they walk."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import streamlit as st

from psnl.runs import overlay
from psnl.runs.lab import results_key
from psnl.runs.run import Run
from psnl.ui import session


@dataclass(frozen=True)
class Predictions:
    run: Run
    owner: str | None

    @property
    def key(self) -> str:
        """A cache key that changes with the run, and with this visitor's lab results."""
        return session.run_key(self.run) + results_key(self.run, self.owner)

    def ask(
        self, question: Callable[..., list[overlay.Prediction]], *about: Any
    ) -> list[overlay.Prediction]:
        """The answer of one of `overlay`'s questions."""
        return _answer(self.key, question.__name__, about, self, question)


# An answer holds on to its network, so a large run must not stay in memory for it for long.
@st.cache_resource(max_entries=100, ttl="20m", show_spinner=False)
def _answer(
    key: str, name: str, about: tuple[Any, ...], _asker: Predictions, _question: Callable[..., Any]
) -> list[overlay.Prediction]:
    return _question(_asker.run, *about, owner=_asker.owner)
