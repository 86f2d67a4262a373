"""The `psnl` command: its subcommands, and the one place where a fault becomes a line."""

from __future__ import annotations

import gc
import os
import sys
from typing import Annotated

import typer

from psnl.cli import app, compare, export, lab, predict, screen, train
from psnl.cli.networks import explore, fetch, inspect
from psnl.errors import PsnlError, explain
from psnl.version import __version__

cli = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in (
    app.app,
    inspect.inspect,
    fetch.fetch,
    explore.neighbours,
    explore.path,
    explore.modules,
    explore.enrich,
    train.train,
    train.resume,
    predict.predict,
    screen.screen,
    lab.results,
    lab.batch,
    export.export,
    compare.compare,
):
    cli.command()(command)


@cli.callback(invoke_without_command=True)
def _root(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Find the missing edges of a weighted network. With no command, open the dashboard."""
    if version:
        print(f"psnl {__version__}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        app.app()


def run(arguments: list[str]) -> int:
    """Run a command, and give its exit code: 0, 2 for a fault in the input, 130 after Ctrl-C."""
    try:
        code = cli(arguments, prog_name="psnl", standalone_mode=False)
        sys.stdout.flush()
    except BrokenPipeError:  # as in `psnl screen RUN | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (KeyboardInterrupt, typer.Abort):
        return 130
    except Exception as error:
        if os.environ.get("PSNL_DEBUG"):
            raise
        if hasattr(error, "format_message"):  # Typer's word on a wrong argument
            context = getattr(error, "ctx", None)
            usage = f"See `{context.command_path if context else 'psnl'} --help`."
            error = PsnlError(f"{error.format_message()} {usage}")
        print(f"error: {explain(error)}", file=sys.stderr)
        return 2 if isinstance(error, PsnlError | OSError | MemoryError) else 1
    return code if isinstance(code, int) else 0


def main() -> None:
    if hasattr(sys.stdout, "reconfigure"):  # names are written as UTF-8 whatever the locale
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")
    # Imports make many objects and no garbage. Searching them for it, again and again and then
    # once more at the exit, would be a fifth of a short command.
    if sys.argv[1:2] not in ([], ["app"]):  # a server lives long, and does make garbage
        gc.set_threshold(100_000)
    code = run(sys.argv[1:])
    gc.freeze()
    sys.exit(code)
