"""Every file of a batch, by name, for the Lab page and `psnl batch` alike."""

from __future__ import annotations

import re
from pathlib import Path
from typing import TYPE_CHECKING

from psnl.errors import warn
from psnl.exports.cells import spreadsheet_csv
from psnl.exports.files import File, write_files
from psnl.exports.lab import structures
from psnl.exports.lab.bench import batch_xlsx

if TYPE_CHECKING:
    from psnl.lab.batches.batch import Batch


def files_of(
    batch: Batch, max_length: int = structures.SERVER_LENGTH
) -> tuple[list[File], list[str]]:
    """The files, and sentences on what they lack. Their names start with the batch's."""
    jobs = structures.jobs_of(batch, max_length)
    notes, stem = structures.omissions(jobs), re.sub("[^a-z0-9]+", "-", batch.name.lower())
    files = [
        File("workbook", f"{stem}.xlsx", lambda: batch_xlsx(batch, notes)),
        File("table", f"{stem}.csv", lambda: spreadsheet_csv(batch.table)),
    ]
    if any(chain.sequence for job in jobs for chain in job.chains):
        listing = spreadsheet_csv(structures.jobs_table(jobs, batch))
        files.append(_made("structures", f"{stem}-structures.csv", listing))
    if not all(job.no_colabfold for job in jobs):
        files.append(_made("colabfold", f"{stem}-colabfold.csv", structures.colabfold_csv(jobs)))
    for number, part in enumerate(parts := structures.server_files(jobs), 1):
        suffix = f"-{number}" * (len(parts) > 1)
        files.append(_made("server", f"{stem}-alphafold-server{suffix}.json", part))
    return files, notes


def export_batch(
    batch: Batch,
    folder: str | Path,
    *,
    max_length: int = structures.SERVER_LENGTH,
    overwrite: bool = False,
) -> list[Path]:
    """Write a batch's workbook, and its inputs for ColabFold and AlphaFold Server.

    >>> import psnl, warnings
    >>> batch = psnl.train("lesmis", "bench-run", trials=0).lab.batch(size=24)
    >>> with warnings.catch_warnings(action="ignore"):  # characters have no sequences
    ...     [file.name for file in export_batch(batch, "bench")]
    ['batch-1.xlsx', 'batch-1.csv']

    Args:
        batch: From `run.lab.batch()`.
        folder: Where to write. It is made if need be.
        max_length: The most residues of a pair for structure prediction.
        overwrite: Whether to replace files of the same names, which may have been filled in.

    Returns:
        The files that were written. A PsnlWarning names the pairs that any of them lacks.
    """
    files, notes = files_of(batch, max_length)
    written = write_files(files, folder, overwrite)
    for note in notes:
        warn(note)
    return written


def _made(kind: str, name: str, content: bytes) -> File:
    return File(kind, name, lambda: content)
