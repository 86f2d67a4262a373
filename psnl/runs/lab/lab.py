"""The loop with the lab, for Python. The commands and the Lab page go through it too."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Any

from psnl.errors import PsnlError
from psnl.lab.results import record as rates
from psnl.lab.results.listing import results_table
from psnl.lab.results.notebook import Entry, Notebook, Result
from psnl.lab.results.outcomes import Findings
from psnl.lookup import finder_for
from psnl.runs.lab.store import NotebookFile
from psnl.runs.lab.views import Run, findings_of, hit_rates, steered
from psnl.runs.store.files import write_atomically
from psnl.wording import listed, shown

if TYPE_CHECKING:
    import pandas as pd

    from psnl.lab.batches.batch import Batch
    from psnl.lab.ranking.moves import Moves
    from psnl.lab.results.recording import Receipt
    from psnl.lab.results.sheets import Sheet


class Lab:
    """A run's lab results, as `run.lab`. Once there are some, they re-rank its candidates.

    >>> import psnl
    >>> lab = psnl.train("lesmis", "lab-run", trials=0).lab
    >>> sheet = lab.batch(size=24).table
    >>> sheet["result"] = ["positive", "negative", "negative"] * 8
    >>> lab.record(sheet).sentence
    'Recorded 24 results (8 positive and 16 negative).'
    >>> overall = lab.hit_rates().overall  # without the two controls
    >>> overall.positive, overall.pairs
    (8, 22)

    Args:
        run: A trained run.
        owner: On a shared server, the secret of the visitor whose results these are.
    """

    def __init__(self, run: Run, owner: str | None = None) -> None:
        self._run, self._owner, self._file = run, owner, NotebookFile(run.folder, owner)

    def __repr__(self) -> str:
        return f"<Lab of {self._run.title!r}: {len(self._file.read().results):,} results>"

    def record(
        self,
        table: Any,
        *,
        result: str | None = None,
        threshold: float | None = None,
        below: bool = False,
        computed: bool = False,
        assay: str = "",
        date: str = "",
        dry_run: bool = False,
        **layout: Any,
    ) -> Receipt:
        """Record a table of results. One that cannot be understood changes nothing.

        >>> import pandas as pd, psnl
        >>> lab = psnl.train("lesmis", "recorded-run", trials=0).lab
        >>> table = pd.DataFrame({"bait": ["Marius"], "prey": ["Fantine"], "signal": [7.5]})
        >>> lab.record(table, threshold=3).sentence
        'Recorded 1 result (1 positive).'

        Args:
            table: A path or a data frame, with two columns of nodes and one of results.
            result: The title or number of the column of results, if it is not found.
            threshold: For a column of numbers, the least that is positive.
            below: Whether numbers up to the threshold are positive instead, as for a p-value.
            computed: Whether a program gave these results. They never count as the lab's.
            assay: For rows that name none.
            date: For rows that have none.
            dry_run: Whether only to give the receipt, and record nothing.
            **layout: `source`, `target`, `header_row` and `part`, as for `psnl.read`.

        Returns:
            The receipt, with `unmatched` names and `disagreements`. Print it to read them all.
        """
        from psnl.lab.results.columns import Threshold
        from psnl.lab.results.recording import record
        from psnl.lab.results.sheets import read_sheet

        if below and threshold is None:
            raise PsnlError("--below needs a value to go with. Add --threshold X.")
        cut = None if threshold is None else Threshold(threshold, below)
        facts: dict[str, Any] = {"computed": bool(computed), "assay": str(assay), "date": str(date)}
        sheet = read_sheet(
            table, self._findings.nodes, result=result, threshold=cut, **facts | layout
        )
        if dry_run:
            return record(self._findings, sheet, sheet.name)[1]
        return self._record(sheet, sheet.name)

    def add(
        self,
        source: str,
        target: str,
        result: str | bool,
        *,
        assay: str = "",
        replicate: str | int = "",
        date: str = "",
        score: float | None = None,
        note: str = "",
        computed: bool = False,
    ) -> Receipt:
        """Record one test.

        >>> import psnl
        >>> lab = psnl.train("lesmis", "added-run", trials=0).lab
        >>> lab.add("Marius", "Fantine", "negative", assay="Y2H").entry
        1

        Args:
            source: A node's id, name or alias; the bait, if the assay has one.
            target: The other node.
            result: "positive", "negative" or "unclear", in any of their usual spellings.
            assay: How it was tested.
            replicate: Sets this test apart from one that is the same in all else.
            date: When it was tested.
            score: What was measured.
            note: Any remark.
            computed: Whether a program gave this result.

        Returns:
            The receipt.
        """
        from psnl.lab.results.sheets import Row, Sheet, is_computed
        from psnl.lab.results.spellings import call_of

        if (call := call_of(str(result))) is None or call == "untested":
            raise PsnlError(
                f"{shown(str(result))!r} is no result. Use positive, negative or unclear."
            )
        if score is not None and not (isinstance(score, Real) and math.isfinite(score)):
            raise PsnlError(f"The score is {score}. Give a finite number, or none.")
        ends = [self._id(source), self._id(target)]
        assay, replicate, date, note = (
            str(text).strip() for text in (assay, replicate, date, note)
        )
        score, computed = (
            None if score is None else float(score),
            bool(computed) or is_computed(assay),
        )
        row = Result(ends[0], ends[1], call, assay, replicate, date, score, note, computed)
        labels = self._findings.nodes.labels[finder_for(self._findings.nodes).indices(ends)]
        return self._record(Sheet("–".join(labels), [Row(row)]), "")

    def results(self) -> pd.DataFrame:
        """Every recorded test.

        >>> import psnl
        >>> list(psnl.train("lesmis", "listed-run", trials=0).lab.results().columns[:3])
        ['source', 'target', 'result']

        Returns:
            A row for each test; docs/lab.md has the columns. `entry` is the number to undo it by.
        """
        return results_table(self._findings)

    def undo(self, entry: int | None = None, *, redo: bool = False) -> Entry:
        """Take back results that were recorded together. They are kept, and can be redone.

        >>> import psnl
        >>> lab = psnl.train("lesmis", "undone-run", trials=0).lab
        >>> _ = lab.add("Marius", "Fantine", "positive")
        >>> lab.undo().title, len(lab.results())
        ('Marius–Fantine', 0)

        Args:
            entry: Its number, from a receipt or from `results`. By default, the latest.
            redo: Whether to bring back an entry that was undone instead.

        Returns:
            The entry, with its `title` and its `results`.
        """
        with self._file.changing():
            book = self._file.read()
            open_ones = [at for at, each in enumerate(book.entries, 1) if each.undone == redo]
            if entry is None and not open_ones:
                raise PsnlError(f"There is nothing to {'redo' if redo else 'undo'} in this run.")
            number = open_ones[-1] if entry is None else entry
            self._file.write(book := book.with_undone(number, not redo))
        return book.entries[number - 1]

    def set_aside(self, nodes: str | Iterable[str], aside: bool = True) -> list[str]:
        """Keep nodes out of the lists and the learning. Their results stay on record.

        >>> import psnl
        >>> psnl.train("lesmis", "aside-run", trials=0).lab.set_aside("valjean")
        ['Valjean']

        Args:
            nodes: One name or several.
            aside: If false, the nodes come back.

        Returns:
            The ids of all nodes that are now set aside.
        """
        held = self._findings.notebook.aside
        names = [nodes] if isinstance(nodes, str) else nodes
        ids = [name if name in held else self._id(name) for name in names]

        def change(book: Notebook) -> Notebook:
            rest = tuple(node for node in book.aside if node not in ids)
            return book.with_aside(ids) if aside else replace(book, aside=rest)

        return list(self._change(change).aside)

    def hit_rates(self) -> rates.Record:
        """How many of the tested candidates were positive: a record, not a forecast.

        >>> import psnl
        >>> lab = psnl.train("lesmis", "rated-run", trials=0).lab
        >>> _ = lab.add("Marius", "Fantine", "positive", assay="Y2H")
        >>> [(rate.title, rate.share) for rate in lab.hit_rates().assays]
        [('Y2H', 1.0)]

        Returns:
            `overall`, and the rates of `batches`, `assays` and `controls`. Each has `positive`,
            `pairs`, `share`, and a 95% interval from `low` to `high`.
        """
        return hit_rates(self._run, self._owner)

    def suspects(self) -> list[rates.Suspect]:
        """The nodes that were positive with nearly every partner, or with none.

        >>> import psnl
        >>> psnl.train("lesmis", "suspect-run", trials=0).lab.suspects()
        []

        Returns:
            For each, its `node`, its `kind` ("sticky" or "never") and a `sentence`.
        """
        return rates.suspects(self._findings)

    def moves(self, top: int = 100) -> Moves:
        """What the results moved into and out of the first places, and why.

        >>> import psnl
        >>> psnl.train("lesmis", "moved-run", trials=0).lab.moves().risen
        ()

        Args:
            top: How many places count as the first.

        Returns:
            A `sentence`, and the pairs that have `risen` and `fallen`, each with `before`, `now`
            and `why`.
        """
        from psnl.lab.ranking.moves import moves_of

        return moves_of(steered(self._run, self._owner), top)

    def batch(
        self,
        size: int = 96,
        *,
        per_node: int | None = None,
        max_proteins: int | None = None,
        positive_controls: int | None = None,
        negative_controls: int | None = None,
        skip_waiting: bool = False,
        **query: Any,
    ) -> Batch:
        """Plan the next batch. The run remembers it, and so knows its controls when they return.

        >>> import psnl
        >>> lab = psnl.train("lesmis", "batch-run", trials=0).lab
        >>> lab.batch(5, nodes="Marius")
        <Batch 1 has 5 candidates, among 6 proteins.>

        Args:
            size: How many wells, controls included.
            per_node: The most pairs that a node may be in: 8, or any number if the query names
                nodes or pairs.
            max_proteins: The most distinct nodes, since each must be cloned.
            positive_controls: How many known edges to add; by default one in 24 wells.
            negative_controls: How many random pairs to add; by default as many.
            skip_waiting: Whether to leave out the pairs of earlier batches that await results.
            **query: The arguments of `Run.candidates`, but for `top`.

        Returns:
            The batch, with a `table` to fill in. `psnl.export_batch` writes its files.
        """
        from psnl.lab.batches.planning import Wishes, plan_batch

        if query.pop("top", None) is not None:
            raise PsnlError("A batch has no --top. Give its number of wells with --size.")
        wishes = Wishes(
            size, per_node, max_proteins, positive_controls, negative_controls, skip_waiting
        )
        plan = plan_batch(partial(self._run.answer, self._owner), self._findings, wishes, query)
        book = self._change(lambda book: book.with_plan(plan)[0])
        return self.planned(book.with_plan(plan)[1].name)

    def planned(self, name: str) -> Batch:
        """A batch that was planned before.

        >>> import psnl
        >>> lab = psnl.train("lesmis", "planned-run", trials=0).lab
        >>> len(lab.planned(lab.batch(10).name).table)
        10

        Args:
            name: Its name, such as "Batch 2".

        Returns:
            The batch.
        """
        from psnl.lab.batches.batch import Batch

        findings = self._findings
        plans = {plan.name: plan for plan in findings.notebook.plans}
        if name not in plans:
            choice = f"Choose one of: {listed(plans)}." if plans else "Plan one first."
            raise PsnlError(f"This run has no batch called {shown(name)!r}. {choice}")
        return Batch(plans[name], self._run.screen, findings)

    def discard(self, name: str) -> None:
        """Forget a batch that will not be tested. One that has results stays.

        >>> import psnl
        >>> lab = psnl.train("lesmis", "discarded-run", trials=0).lab
        >>> lab.discard(lab.batch(10).name)
        >>> lab.batch(20).name
        'Batch 1'

        Args:
            name: Its name.
        """
        plan = self.planned(name).plan
        self._change(lambda book: book.without_plan(plan))

    def save(self, file: str | Path) -> Path:
        """Write the results, the batches and the shortlist as one file, for `restore`.

        >>> import psnl
        >>> psnl.train("lesmis", "saved-run", trials=0).lab.save("my-lab.json").name
        'my-lab.json'

        Args:
            file: Where to write. Only a file of the same kind is replaced.

        Returns:
            The file's path.
        """
        from psnl.runs.lab.carrying import is_saved, saved_from

        if (file := Path(file).expanduser()).exists() and not is_saved(file):
            raise PsnlError(f"{file} exists, and was left alone. Choose another name.")
        write_atomically(file, saved_from(self._run, self._owner).to_bytes())
        return file

    def restore(self, source: Run | str | Path) -> str:
        """Bring in the results, batches and shortlist of another run, on any release.

        >>> import psnl
        >>> old, new = (psnl.train("lesmis", name, trials=0) for name in ("old-run", "new-run"))
        >>> _ = old.lab.add("Marius", "Fantine", "positive")
        >>> new.lab.restore(old)
        'Added 1 result.'

        Args:
            source: A run, its folder, or a file that `save` wrote.

        Returns:
            A sentence on what was added. Nothing that this run has is lost or counted twice.
        """
        from psnl.runs.lab.carrying import read_saved, restore, saved_from

        if isinstance(source, str | Path):
            if not (path := Path(source).expanduser()).is_dir():
                return restore(self._run, self._owner, read_saved(path))
            source = type(self._run)(path)
        return restore(self._run, self._owner, saved_from(source, self._owner))

    @property
    def _findings(self) -> Findings:
        return findings_of(self._run, self._owner)

    def _id(self, name: str) -> str:
        nodes = self._findings.nodes
        return nodes.ids[finder_for(nodes).one(str(name))]

    def _change(self, change: Callable[[Notebook], Notebook]) -> Notebook:
        with self._file.changing():
            if (after := change(before := self._findings.notebook)) != before:
                self._file.write(after)
        return after

    def _record(self, sheet: Sheet, batch: str) -> Receipt:
        from psnl.lab.results.recording import record

        with self._file.changing():
            notebook, receipt = record(self._findings, sheet, batch)
            if receipt.entry is not None:
                self._file.write(notebook)
        return receipt
