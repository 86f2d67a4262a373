"""Time `psnl.read` against `pandas.read_csv` on files in STRING's layout.

    python benchmarks/generate.py human networks/human.txt.gz
    python benchmarks/reading.py networks/human.txt.gz

psnl also merges the two directions, checks the ids and hashes the file; pandas only parses. Each
runs in a fresh process, in turn, and its best time counts. Imports are not timed.
"""

import argparse
import json
import resource
import subprocess
import sys
import time
from pathlib import Path

READERS = ("psnl", "pandas")


def measure(reader: str, path: str) -> dict:
    if reader == "psnl":
        from psnl.io.read import read

        def job() -> int:
            return read(path).receipt.rows
    else:
        import pandas as pd

        def job() -> int:
            return len(pd.read_csv(path, sep=" "))

    wall, cpu = time.perf_counter(), time.process_time()
    rows = job()
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (1 << 20 if sys.platform == "darwin" else 1 << 10)
    return {"rows": rows, "seconds": wall, "cpu_seconds": cpu, "peak_mb": megabytes}


def compare(path: Path, repeats: int) -> None:
    runs: dict[str, list[dict]] = {reader: [] for reader in READERS}
    for _ in range(repeats):
        for reader in READERS:
            command = [sys.executable, __file__, "--measure", reader, str(path)]
            runs[reader].append(json.loads(subprocess.check_output(command)))
    ours, theirs = (
        {key: min(run[key] for run in runs[reader]) for key in runs[reader][0]}
        for reader in READERS
    )
    if ours["rows"] != theirs["rows"]:
        sys.exit(f"psnl read {ours['rows']:,} rows of {path}, and pandas {theirs['rows']:,}")
    print(f"{path.name}: {ours['rows']:,} rows\n{'':12}{'psnl':>9}{'pandas':>9}{'ratio':>8}")
    for key in ("seconds", "cpu_seconds", "peak_mb"):
        print(f"{key:12}{ours[key]:9.2f}{theirs[key]:9.2f}{ours[key] / theirs[key]:8.2f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--measure", choices=READERS, help=argparse.SUPPRESS)
    args = parser.parse_args()
    for file in args.files:
        if args.measure:
            print(json.dumps(measure(args.measure, str(file))))
        else:
            compare(file, args.repeats)
