"""`psnl app`: open the dashboard."""

from __future__ import annotations

import errno
import os
import runpy
import socket
import sys
from pathlib import Path
from typing import Annotated

import typer

from psnl.errors import PsnlError

FIRST_PORT = 8501
_RESERVED = (errno.EACCES, 10013)  # the second is Windows' own number for it


def app(
    port: Annotated[
        int | None, typer.Option(min=1, max=65535, help="Default: the first free one from 8501.")
    ] = None,
    host: Annotated[
        str, typer.Option(help="The address to listen on. Beyond loopback, others can connect.")
    ] = "127.0.0.1",
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Open no browser tab.")] = False,
    workspace: Annotated[
        Path | None, typer.Option(help="Where runs are kept. Default: your data folder.")
    ] = None,
) -> None:
    """Open the dashboard."""
    from psnl.paths import app_folder, workspace_folder
    from psnl.runs.store.files import saving

    folder = (workspace.expanduser() if workspace else workspace_folder()).absolute()
    with saving(folder):
        folder.mkdir(parents=True, exist_ok=True)
    os.environ["PSNL_WORKSPACE"] = str(folder)
    flags = {
        "server.address": host,
        "server.port": free_port(host, port),
        "server.headless": no_browser or not _has_screen(),
        "server.showEmailPrompt": False,
        "browser.gatherUsageStats": False,
    }
    if host in ("0.0.0.0", "::"):  # or Streamlit asks an outside service for our public address
        flags["browser.serverAddress"] = socket.gethostname()
    script = str(app_folder() / "app.py")
    sys.argv = ["streamlit", "run", script, *(f"--{key}={value}" for key, value in flags.items())]
    runpy.run_module("streamlit", run_name="__main__")


def free_port(host: str, wanted: int | None) -> int:
    """The wanted port if it is free; with none wanted, the first free one."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    # Windows reserves whole runs of ports for its virtual machines. Port 0 lets the system choose.
    for port in [wanted] if wanted else [*range(FIRST_PORT, FIRST_PORT + 100), 0]:
        try:
            with socket.create_server((host, port), family=family) as probe:
                return probe.getsockname()[1]
        except (OSError, TypeError) as error:
            code = getattr(error, "errno", None)
            if code not in (errno.EADDRINUSE, *_RESERVED):
                raise PsnlError(
                    f"Cannot listen on {host}, port {port}. Give --host an address of this "
                    "machine, and --port a number above 1023."
                ) from None
    state = "is reserved by the system" if code in _RESERVED else "is in use"
    raise PsnlError(f"Port {wanted or FIRST_PORT} {state}. Choose another with --port.")


def _has_screen() -> bool:
    return sys.platform != "linux" or bool({"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys())
