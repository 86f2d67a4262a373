"""See that psnl's libraries resolve to ready-made wheels on each system that it is meant for.

    python .ci/check_wheels.py

Nothing is installed or run. It needs uv, which unlike pip reads markers as another system would.
"""

import os
import subprocess
import sys
from pathlib import Path

PROJECT = Path(__file__).parents[1] / "pyproject.toml"
SYSTEMS = {
    "Linux on x86-64": "x86_64-manylinux_2_28",
    "Linux on ARM": "aarch64-manylinux_2_28",
    "macOS 14 on Apple silicon": "aarch64-apple-darwin",
    "Windows on x86-64": "x86_64-pc-windows-msvc",
}
PYTHONS = ("3.11", "3.13")


def resolves(platform: str, python: str) -> bool:
    command = [sys.executable, "-m", "uv", "pip", "compile", str(PROJECT), "--extra", "dask"]
    command += ["--python-platform", platform, "--python-version", python]
    command += ["--only-binary", ":all:", "--no-python-downloads", "--quiet"]
    environment = os.environ | {"MACOSX_DEPLOYMENT_TARGET": "14.0"}
    return subprocess.run(command, env=environment, stdout=subprocess.DEVNULL).returncode == 0


if __name__ == "__main__":
    failed = False
    for system, platform in SYSTEMS.items():
        for python in PYTHONS:
            found = resolves(platform, python)
            failed |= not found
            print(f"{system}, Python {python}: {'wheels' if found else 'NO WHEELS'}", flush=True)
    sys.exit(failed)
