"""`psnl train` and `psnl screen --top 1000`, with defaults, against `pandas.read_csv` of the file.

    python benchmarks/scale.py human_tenth.txt.gz human.txt.gz million.txt.gz [--keep FOLDER]

generate.py makes the files. Each command is a process of its own, so its time includes its imports
and its memory is its peak resident size. Numba's cache is filled first, and pandas gets the best of
three tries. For Linux.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

PARSE = """
import sys, time, pandas
began = time.perf_counter()
pandas.read_csv(sys.argv[1], sep=" ")
print(time.perf_counter() - began)
"""


def measure(*words: str) -> tuple[float, float, list[tuple[str, float]]]:
    """Seconds, peak gigabytes, and the seconds of each stage that the command announced."""
    began = time.perf_counter()
    marks = [("Reading", began)]
    command = [sys.executable, "-m", "psnl", *words]
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    marks += [(line.strip("…\n"), time.perf_counter()) for line in child.stderr]
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"psnl {words[0]} failed: {marks[-1][0]}")
    ends = [at for _, at in marks[1:]] + [time.perf_counter()]
    stages = [(name, end - at) for (name, at), end in zip(marks, ends, strict=True)]
    return ends[-1] - began, usage.ru_maxrss * 1024 / 1e9, stages


def report(file: Path, run: Path) -> None:
    parse = min(
        float(subprocess.check_output([sys.executable, "-c", PARSE, file])) for _ in range(3)
    )
    train, train_peak, stages = measure("train", str(file), "--out", str(run))
    screen, screen_peak, _ = measure("screen", str(run), "--top", "1000")
    print(
        f"{file.name}: read_csv {parse:.1f} s; train {train:.1f} s, {train_peak:.2f} GB; "
        f"screen {screen:.1f} s, {screen_peak:.2f} GB; together {(train + screen) / parse:.1f} "
        "times read_csv\n  "
        + "; ".join(f"{name} {took:.1f}" for name, took in stages if took >= 0.1),
        flush=True,
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--keep", type=Path, help="save the runs here, for clicks.py")
    arguments = parser.parse_args()
    subprocess.run([sys.executable, "-m", "psnl.runs.jobs.warm"], check=True)
    with tempfile.TemporaryDirectory() as scratch:
        for each in arguments.files:
            report(each, (arguments.keep or Path(scratch)) / each.name.split(".")[0])
