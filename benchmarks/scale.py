"""`psnl train` and `psnl screen --top 1000`, with defaults, against `pandas.read_csv` of the file.

    python -m benchmarks.scale FILE... [--against CHECKOUT] [--top K] [--keep FOLDER]

generate.py makes large files and odd shapes. `--against` also times another checkout of psnl, in
the same environment, and `--top` a long list from the finished run. pandas gets the best of three
tries.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks import timing

PARSE = """
import sys, time, pandas
began = time.perf_counter()
pandas.read_csv(sys.argv[1], sep="," if ".csv" in sys.argv[1] else " ")
print(time.perf_counter() - began)
"""


def show(title: str, costs: list[timing.Cost]) -> None:
    ours, *others = costs
    beside = (f"; the other {each}; ratio {ours.seconds / each.seconds:.2f}" for each in others)
    print(f"  {title}: {ours}", *beside, sep="", flush=True)


def report(file: Path, runs: dict[Path, Path], top: int | None) -> None:
    """`runs` has a run folder for each checkout, ours first."""
    parse = min(
        float(subprocess.check_output([sys.executable, "-c", PARSE, file])) for _ in range(3)
    )
    costs = [timing.whole_job(file, run, code=code) for code, run in runs.items()]
    print(f"{file.name}: {costs[0].seconds / parse:.1f} times read_csv ({parse:.2f} s)")
    show("The whole job", costs)
    if top:
        lists = [timing.psnl("screen", run, "--top", top, code=code) for code, run in runs.items()]
        show(f"--top {top}", lists)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--against", type=Path, help="another checkout of psnl")
    parser.add_argument("--top", type=int, help="also time a list of this length")
    parser.add_argument("--keep", type=Path, help="save the runs here, for clicks.py")
    arguments = parser.parse_args()
    checkouts = [timing.PROJECT, *filter(None, [arguments.against])]
    for code in checkouts:
        timing.compile_kernels(code)
    for file in arguments.files:
        with tempfile.TemporaryDirectory() as scratch:
            runs = {code: Path(scratch) / str(at) for at, code in enumerate(checkouts)}
            if arguments.keep:
                runs[timing.PROJECT] = arguments.keep / file.name.split(".txt")[0]
            report(file, runs, arguments.top)


if __name__ == "__main__":
    main()
