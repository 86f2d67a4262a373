"""Time a command as a process of its own, so that its imports count. For Linux."""

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent


@dataclass(frozen=True)
class Cost:
    seconds: float
    processor: float  # seconds, on all cores together
    gigabytes: float  # the peak resident size

    def __add__(self, later: "Cost") -> "Cost":
        peak = max(self.gigabytes, later.gigabytes)
        return Cost(self.seconds + later.seconds, self.processor + later.processor, peak)

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s ({self.processor:.1f} s of CPU), {self.gigabytes:.2f} GB"


def python(
    *words: object, code: Path = PROJECT, out: Path = Path(os.devnull), of: str = sys.executable
) -> Cost:
    """Run Python with psnl imported from `code`, and its standard output in `out`."""
    command = [of, "-P", *map(str, words)]
    with out.open("wb") as printed, tempfile.TemporaryFile() as said:
        began = time.perf_counter()
        child = subprocess.Popen(
            command, stdout=printed, stderr=said, env=os.environ | {"PYTHONPATH": str(code)}
        )
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - began
        if status:
            said.seek(0)
            sys.exit(f"{' '.join(command)} failed:\n{said.read().decode()[-2000:]}")
    return Cost(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e9)


def psnl(*words: object, **options: Path) -> Cost:
    return python("-m", "psnl", *words, **options)


def whole_job(file: Path, run: Path, top: int = 1000, code: Path = PROJECT, **more: Path) -> Cost:
    """`psnl train` with its defaults, and then the list."""
    trained = psnl("train", file, "--out", run, code=code)
    return trained + psnl("screen", run, "--top", top, code=code, **more)


def compile_kernels(code: Path = PROJECT) -> None:
    """Fill Numba's cache, as a user's first job does, by a job that needs every kernel."""
    with tempfile.TemporaryDirectory() as scratch:
        whole_job(Path("human"), Path(scratch), code=code)
