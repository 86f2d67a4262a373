"""A person's results and shortlist as one file, which goes into any run."""

from __future__ import annotations

import json
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from psnl.errors import PsnlError, advice
from psnl.lab.results.notebook import Notebook
from psnl.lab.results.outcomes import Findings, everyone, locate
from psnl.lab.results.stored import from_json, to_json
from psnl.runs.lab.store import VERSION, NotebookFile
from psnl.runs.lab.views import Run, findings_of
from psnl.runs.shortlist import MAX_PICKS, Pick, Shortlist
from psnl.runs.store.folder import RunFolder
from psnl.wording import counted, in_words, shown

FORMAT = "psnl-lab"
MOST_BYTES = 200 << 20


@dataclass(frozen=True)
class Saved:
    format: str
    version: int
    network: str
    notebook: Notebook
    shortlist: tuple[Pick, ...]

    def to_bytes(self) -> bytes:
        return json.dumps(self, default=to_json, allow_nan=False, indent=1).encode()


def saved_from(run: Run, owner: str | None) -> Saved:
    findings, picks = findings_of(run, owner), tuple(Shortlist(run.folder, owner).read())
    nodes = findings.nodes
    found = locate(nodes, _ends(picks), {}) | findings.index
    names = {node: nodes.labels[at] for node, at in found.items() if nodes.labels[at] != node}
    notebook = replace(findings.notebook, names=findings.notebook.names | names)
    return Saved(FORMAT, VERSION, run.title, notebook, picks)


def is_saved(file: Path) -> bool:
    """Whether a file starts as those of `Saved.to_bytes` do."""
    with suppress(OSError), file.open("rb") as stream:
        start = stream.read(100)
        return b"{" in start[:10] and f'"{FORMAT}"'.encode() in start
    return False


def read_saved(file: Path) -> Saved:
    try:
        with file.open("rb") as stream:
            saved = from_json(Saved, json.loads(stream.read(MOST_BYTES)))
        if (saved.format, saved.version) == (FORMAT, VERSION):
            return saved
    except OSError as error:
        raise PsnlError(f"Could not read {file}: {error.strerror}. {advice(error)}") from None
    except (ValueError, TypeError, RecursionError):
        pass
    raise PsnlError(
        f"{shown(file.name)} is not a whole file of saved results that this psnl can read. Save it "
        "again, or upgrade psnl if a newer one made it."
    )


def restore(run: Run, owner: str | None, saved: Saved) -> str:
    """Add what the run lacks, and say what that was. Doing it twice changes nothing."""
    theirs, nodes = Findings(saved.notebook, run.network), everyone(run.network)
    found = locate(nodes, _ends(saved.shortlist), saved.notebook.names)
    ids = {node: nodes.ids[at] for node, at in found.items()}
    if (saved.shortlist or theirs.notebook.ids) and not (ids or theirs.index):
        raise PsnlError(
            f"No node of what was saved from {shown(saved.network)} is in this network. If it uses "
            "other names, train with --names and a table that has both."
        )
    picks = [
        replace(
            pick, source=ids.get(pick.source, pick.source), target=ids.get(pick.target, pick.target)
        )
        for pick in saved.shortlist
    ]
    file = NotebookFile(run.folder, owner)
    with file.changing():
        before = findings_of(run, owner).notebook
        after = before.merged(theirs.notebook)
        starred = _add_picks(Shortlist(run.folder, owner), picks)
        if after != before:
            file.write(after)
    news = {
        "result": len(after.results) - len(before.results),
        "batch plan": len(after.plans) - len(before.plans),
        "set-aside node": len(after.aside) - len(before.aside),
        "shortlisted pair": starred,
    }
    parts = [counted(count, noun) for noun, count in news.items() if count]
    if not parts:
        return "Nothing was added: this run has all of it already."
    absent = sum(not {r.source, r.target} <= theirs.index.keys() for r in theirs.notebook.results)
    kept = f" This network lacks a node of {counted(absent, 'result')}, which stay on record."
    return f"Added {in_words(parts)}." + kept * bool(absent)


def fitting_results(run: Run, owner: str | None, other: RunFolder) -> int:
    """How many results the person has in another run, if most are on nodes of this one."""
    with suppress(PsnlError):
        if (book := NotebookFile(other, owner).read()).results:
            inside = len(locate(everyone(run.network), book.ids, book.names))
            return len(book.results) * (2 * inside >= len(book.ids))
    return 0


def _ends(picks: tuple[Pick, ...]) -> list[str]:
    return list(dict.fromkeys(end for pick in picks for end in (pick.source, pick.target)))


def _add_picks(shortlist: Shortlist, picks: list[Pick]) -> int:
    """A pair that is there keeps its note, or takes the other's if it has none."""
    before = shortlist.read()

    def change(kept: list[Pick]) -> list[Pick]:
        by_pair = {pick.pair: pick for pick in kept}
        for pick in picks:
            old = by_pair.get(pick.pair, pick)
            by_pair[pick.pair] = replace(old, note=old.note or pick.note)
        if len(by_pair) > MAX_PICKS:
            raise PsnlError(f"A shortlist holds {MAX_PICKS:,} pairs. Remove some, and try again.")
        return list(by_pair.values())

    if picks:
        shortlist._change(change)
    return len(shortlist.read()) - len(before)
