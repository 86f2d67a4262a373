"""A batch's pairs as jobs for ColabFold and AlphaFold Server.

ColabFold's `get_queries` reads a CSV file of `id` and `sequence`, with a colon between chains.
The server's format is described in server/README.md of google-deepmind/alphafold.
"""

from __future__ import annotations

import json
import re
from collections import defaultdict
from dataclasses import dataclass

import pandas as pd

from psnl.errors import PsnlError
from psnl.lab.batches.batch import Batch, Protein, position
from psnl.wording import counted, listed

SERVER_LENGTH, SERVER_JOBS = 5_000, 100  # its limits: residues in a job, and jobs in a file
SHORTEST_CHAIN = 4
FREE_GPU_LENGTH = 2_000  # about what ColabFold's FAQ says that Colab's free GPU can hold
_STANDARD = re.compile("[ACDEFGHIKLMNPQRSTVWY]+")


@dataclass(frozen=True)
class Job:
    name: str  # safe as a file's name, since both programs name their results by it
    chains: tuple[Protein, Protein]
    role: str
    no_colabfold: str  # why it is left out there, or ""
    no_server: str

    @property
    def pair(self) -> str:
        return "–".join(chain.name for chain in self.chains)

    @property
    def length(self) -> int:
        return sum(len(_residues(chain)) for chain in self.chains)


def jobs_of(batch: Batch, max_length: int = SERVER_LENGTH) -> list[Job]:
    """A job for each well, controls too: they show what a true and a random pair score."""
    if not (isinstance(max_length, int) and max_length > 0):
        raise PsnlError(f"--max-length is {max_length}. Choose a whole number of residues.")
    jobs = []
    for at, well in enumerate(batch.plan.wells):
        chains = batch.proteins[well.source], batch.proteins[well.target]
        parts = [batch.name, "p{}{}".format(*position(at)), *(chain.name for chain in chains)]
        name = "_".join(re.sub("[^A-Za-z0-9]", "", part)[:24] for part in parts)
        fault = _fault(chains, max_length)
        jobs.append(Job(name, chains, well.role, fault, fault or _server_fault(chains)))
    return jobs


def colabfold_csv(jobs: list[Job]) -> bytes:
    usable = (job for job in jobs if not job.no_colabfold)
    rows = (f"{job.name},{':'.join(map(_residues, job.chains))}\n" for job in usable)
    return "".join(["id,sequence\n", *rows]).encode()


def server_files(jobs: list[Job]) -> list[bytes]:
    """As many JSON files as the server's limit on jobs asks for."""
    requests = [
        {
            "name": job.name,
            "modelSeeds": [],
            "sequences": [
                {"proteinChain": {"sequence": _residues(chain), "count": 1}} for chain in job.chains
            ],
            "dialect": "alphafoldserver",
            "version": 1,
        }
        for job in jobs
        if not job.no_server
    ]
    starts = range(0, len(requests), SERVER_JOBS)
    return [json.dumps(requests[at : at + SERVER_JOBS], indent=1).encode() for at in starts]


def jobs_table(jobs: list[Job], batch: Batch) -> pd.DataFrame:
    """Which job is which pair, with an empty column for the scores that come back."""
    return pd.DataFrame(
        {
            "job": job.name,
            "source_name": job.chains[0].name,
            "target_name": job.chains[1].name,
            "role": job.role,
            "ipTM": "",
            "left_out": job.no_colabfold
            or (job.no_server and f"of AlphaFold Server only: {job.no_server}"),
            "source": job.chains[0].id,
            "target": job.chains[1].id,
            "batch": batch.name,
        }
        for job in jobs
    )


def omissions(jobs: list[Job]) -> list[str]:
    """Sentences that name the pairs that a file lacks, or that lack an accession."""
    if not any(chain.sequence for job in jobs for chain in job.chains):
        notes = [
            "No protein of this batch has a sequence, so there are no inputs for structure "
            "prediction. Train with --sequences FILE to get them."
        ]
    else:
        left = defaultdict(list)
        for job in jobs:
            if job.no_server:
                where = "both structure files" if job.no_colabfold else "AlphaFold Server's file"
                left[where, job.no_server].append(job.pair)
        notes = [
            f"Left {counted(len(pairs), 'pair')} out of {where} ({why}): {listed(pairs, 100)}."
            for (where, why), pairs in left.items()
        ]
        long = [job for job in jobs if not job.no_colabfold and job.length > FREE_GPU_LENGTH]
        if long:
            notes.append(
                f"ColabFold may run out of memory on Colab's free GPU past {FREE_GPU_LENGTH:,} "
                f"residues, as in {counted(len(long), 'pair')}: {listed([j.pair for j in long])}."
            )
    bare = [job.pair for job in jobs if not all(chain.accession for chain in job.chains)]
    if not any(chain.accession for job in jobs for chain in job.chains):
        notes.append(
            "No protein of this batch has a UniProt accession. Train with --names and a table "
            "that has them."
        )
    elif bare:
        notes.append(
            f"A UniProt accession is missing in {counted(len(bare), 'pair')}: {listed(bare, 100)}."
        )
    return notes


def _residues(chain: Protein) -> str:
    return re.sub("[^A-Z]", "", chain.sequence.upper())


def _fault(chains: tuple[Protein, Protein], max_length: int) -> str:
    lengths = [len(_residues(chain)) for chain in chains]
    if not all(lengths):
        return "a sequence is missing"
    return f"over {max_length:,} residues together" * (sum(lengths) > max_length)


def _server_fault(chains: tuple[Protein, Protein]) -> str:
    sequences = [_residues(chain) for chain in chains]
    if not all(map(_STANDARD.fullmatch, sequences)):
        return "a residue is none of the 20 standard ones"
    if min(map(len, sequences)) < SHORTEST_CHAIN:
        return f"a chain has fewer than {SHORTEST_CHAIN} residues"
    return _fault(chains, SERVER_LENGTH)
