"""Nodes are alike if they share rare terms."""

from __future__ import annotations

from psnl.outside import Outside
from psnl.screening.features.outside.likeness import Likeness, SharedMarks
from psnl.screening.features.outside.voting import Votes
from psnl.screening.work import Work


class TermVotes(Votes):
    key, title = "terms", "Terms"

    @classmethod
    def likenesses(cls, outside: Outside, size: int, work: Work) -> dict[str, Likeness]:
        if outside.terms is None or not len(outside.terms):
            return {}
        return {"terms": SharedMarks.of(outside.terms.members, size, work)}
