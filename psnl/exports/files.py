"""Every file that a run exports, by name, for the Predict page and `psnl export` alike."""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from psnl.errors import PsnlError
from psnl.runs.store.files import draft_of, patiently, remove, saving, sweep_drafts, sync

if TYPE_CHECKING:
    from psnl.queries.candidates import Candidates
    from psnl.runs.run import Run
    from psnl.runs.shortlist import Pick

KINDS = ("candidates", "network", "embeddings", "communities", "report", "shortlist")


@dataclass(frozen=True)
class File:
    """A file that is made only when it is asked for."""

    kind: str
    name: str
    make: Callable[[], bytes | Iterable[str]]

    def chunks(self) -> Iterable[bytes]:
        made = self.make()
        return [made] if isinstance(made, bytes) else (text.encode() for text in made)

    def content(self) -> bytes:
        return b"".join(self.chunks())


def files_of(
    run: Run, found: Candidates, picks: Sequence[Pick], whole: bool = True
) -> dict[str, File]:
    """Unless `whole`, the GraphML file has only the nodes of the query and its candidates."""
    from psnl.exports import candidates, cells, embeddings, graphml, report, shortlist

    network, screen, factors = run.network, run.screen, run.model.embedding_
    groups = embeddings.community_table
    files = [
        File("candidates", "candidates.csv", lambda: candidates.table_csv(found.table)),
        File("candidates", "candidates.xlsx", lambda: candidates.candidates_xlsx(found)),
        File("network", "network.graphml", lambda: graphml.graphml(found, factors, whole)),
        File("embeddings", "vectors.tsv", lambda: embeddings.projector_vectors(factors)),
        File("embeddings", "metadata.tsv", lambda: embeddings.projector_metadata(network, factors)),
        File(
            "communities",
            "communities.csv",
            lambda: cells.spreadsheet_csv(groups(network, factors)),
        ),
        File("report", "report.html", lambda: [report.report_html(run, found)]),
        File("shortlist", "shortlist.xlsx", lambda: shortlist.shortlist_xlsx(screen, picks)),
        File("shortlist", "shortlist.html", lambda: [shortlist.shortlist_html(screen, picks)]),
    ]
    return {file.name: file for file in files}


def check_kinds(kinds: Iterable[str]) -> set[str]:
    wanted = {kinds} if isinstance(kinds, str) else set(kinds)
    if unknown := sorted(wanted - set(KINDS)):
        raise PsnlError(f"There is no export {unknown[0]!r}. Choose from: {', '.join(KINDS)}.")
    return wanted


def export(
    run: Run,
    folder: str | Path,
    kinds: Iterable[str] = (),
    *,
    candidates: Candidates | None = None,
    whole: bool = True,
    overwrite: bool = False,
) -> list[Path]:
    """Write a run's results as files for people and for other programs.

    >>> import psnl
    >>> run = psnl.train("lesmis", "exported-run", trials=0)
    >>> [file.name for file in export(run, "exports", ["network", "embeddings"])]
    ['network.graphml', 'vectors.tsv', 'metadata.tsv']

    Args:
        run: A trained run.
        folder: Where to write. It is made if need be.
        kinds: Some of "candidates", "network", "embeddings", "communities", "report" and
            "shortlist". By default, all that the run has.
        candidates: The answer of `run.candidates(...)`; by default, the best of the whole network.
        whole: If false, the GraphML file has only the nodes of the query and its candidates.
        overwrite: Whether to replace files of the same names.

    Returns:
        The files that were written.
    """
    from psnl.runs.shortlist import Shortlist

    wanted = check_kinds(kinds)
    picks = Shortlist(run.folder).read() if not wanted or "shortlist" in wanted else []
    wanted = wanted or set(KINDS) - (set() if picks else {"shortlist"})
    files = files_of(run, candidates or run.candidates(), picks, whole).values()
    return write_files([file for file in files if file.kind in wanted], folder, overwrite)


def write_files(chosen: Sequence[File], folder: str | Path, overwrite: bool) -> list[Path]:
    out = Path(folder).expanduser()
    if not overwrite and (taken := [file.name for file in chosen if (out / file.name).exists()]):
        raise PsnlError(f"{out / taken[0]} exists. Choose another folder, or add --overwrite.")
    with saving(out):
        out.mkdir(parents=True, exist_ok=True)
        sweep_drafts(out)
        return _write_all(chosen, out)


def _write_all(files: Sequence[File], out: Path) -> list[Path]:
    """All are complete before any takes its name, so that a fault leaves no half of an export.

    The slow part, making them, goes into files without a name, which a kill cannot leave behind.
    """
    with ExitStack() as stack:
        made = [stack.enter_context(tempfile.TemporaryFile(dir=out)) for _ in files]
        for file, nameless in zip(files, made, strict=True):
            nameless.writelines(file.chunks())
        drafts = {draft_of(out / file.name): out / file.name for file in files}
        for draft, nameless in zip(drafts, made, strict=True):
            stack.callback(remove, draft)
            nameless.seek(0)
            with nameless, draft.open("wb") as handle:
                shutil.copyfileobj(nameless, handle)
            sync(draft)
        return [patiently(draft.replace, name) for draft, name in drafts.items()]
