"""The one error type that users see, and the signal that ends a job early.

Messages are written, wrapped and stored with command-line flags, as in "Give a lower
--min-weight". They are reworded only where they show: `str` gives Python's arguments, `explain`
keeps the flags, and `psnl.ui.faults` names a page's controls.
"""

import errno
import re
import sys
import warnings
from collections.abc import Callable

# The words that are a flag's value when they follow it. Any other word belongs to the sentence.
_VALUES = {
    "by": "pair partner",
    "channels": "neighborhood fusion cooccurrence coexpression experimental database textmining",
    "decimal": "point comma",
    "detail": "score detailed full broad fine",
    "duplicates": "max mean sum",
    "layout": "edges matrix sif neighbours columns",
    "negative": "refuse drop abs",
    "ranking": "product recovery",
    "interaction-type": "physical genetic",
    "weight": "none Score",
    "label": "none",
    "year": "none",
}
_ARGUMENTS = {"with": "hints=", "node": "nodes=", "set-aside": "lab.set_aside"}
_SWITCHES = {"header", "within", "overwrite", "physical", "ablations", "below", "skip-waiting"}
# A command in backticks is meant as written, and a quoted or joined `--` is the user's own text.
_FLAG = re.compile(
    r"`[^`]*`|(?<![^\s(])--([a-z]+(?:-[a-z]+)*)(?![\w-]|\.\w)"
    r"(?: (?:FILE|COL|NAME|DIR|[KNX])\b| (\w+)\b(?![.,]\d))?"
)

_ADVICE = {
    "Free some disk space.": "ENOSPC EDQUOT",
    "Choose a place that you have permission to use.": "EACCES EPERM",
    "Choose a place on a disk that can be written to.": "EROFS",
    "Check the path, and that its disk is connected.": "ENOENT ENODEV ENXIO ELOOP",
    "A file stands where a folder is needed: choose another path.": "ENOTDIR EEXIST",
    "A folder stands where a file is needed: choose another path.": "EISDIR ENOTEMPTY",
    "Choose a shorter path.": "ENAMETOOLONG",
    "Choose a name without special characters.": "EINVAL EILSEQ",
    "Choose a disk that can hold larger files.": "EFBIG",
    "Close other programs.": "EMFILE ENFILE ENOMEM",
    "Close the program that is using the file.": "EBUSY ETXTBSY",
    "Check the disk, or its connection if it is a network drive.": "EIO ESTALE ETIMEDOUT",
}
_IN_USE_ON_WINDOWS = (32, 33)  # which Python reports as a lack of permission


def reword(message: str, name: Callable[[str, str | None], str]) -> str:
    """Replace each flag, and its value if it has one, by `name(flag, value)`."""

    def replace(found: re.Match[str]) -> str:
        flag, word = found.groups()
        if flag is None:
            return found[0]
        if word is None or word.isdigit() or word in _VALUES.get(flag, "").split():
            return name(flag, word)
        return f"{name(flag, None)} {word}"

    return _FLAG.sub(replace, message)


def in_python(message: str) -> str:
    """A message with arguments for its flags: `--negative drop` becomes `negative="drop"`."""

    def argument(flag: str, value: str | None) -> str:
        name = _ARGUMENTS.get(flag) or flag.removeprefix("no-").replace("-", "_") + "="
        if value is not None:
            return name + (value if value.isdigit() else f'"{value}"')
        return name + ("False" if flag.startswith("no-") else "True" * (flag in _SWITCHES))

    worded = reword(message.replace("--nodes or --node", "--nodes"), argument)
    return re.sub(r"(?<=[a-z])=(?= (is|cannot|must) )", "", worded)


class _Worded(Exception):
    @property
    def message(self) -> str:
        """The message as written, with flags. Use this one to wrap it in another, or store it."""
        return super().__str__()

    def __str__(self) -> str:
        return in_python(self.message)


class PsnlError(_Worded):
    """A fault that the user can mend. Its message is one line: the cause, then the fix.

    >>> print(PsnlError("The cutoff leaves no edges. Give a lower --min-weight value."))
    The cutoff leaves no edges. Give a lower min_weight= value.
    """


class PsnlWarning(_Worded, UserWarning):
    """Something that the user should know, though the call gave a result.

    >>> print(PsnlWarning("The first row was read as an edge. If it is a header, use --header."))
    The first row was read as an edge. If it is a header, use header=True.
    """


class Stopped(Exception):
    """Raised inside a job, at a safe point, after the user has asked it to stop."""


def warn(message: str) -> None:
    """Give a PsnlWarning that points at the user's own call, however deep inside psnl this is."""
    frame, depth = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == "psnl":
        frame, depth = frame.f_back, depth + 1
    warnings.warn(PsnlWarning(message), stacklevel=depth)


def advice(error: OSError) -> str:
    """One sentence on what to do about a failed read or write."""
    in_use = getattr(error, "winerror", None) in _IN_USE_ON_WINDOWS
    code = errno.EBUSY if in_use else error.errno
    for sentence, names in _ADVICE.items():
        if code in (getattr(errno, name, -1) for name in names.split()):
            return sentence
    return "Check the path and its disk."


def explain(error: BaseException) -> str:
    """Any error as one line for a user, with flags."""
    if isinstance(error, PsnlError):
        text = error.message
    elif isinstance(error, MemoryError):
        text = "There is not enough memory. Close other programs, or raise --min-weight."
    elif isinstance(error, OSError) and error.strerror:
        place = f"{error.filename}: " if error.filename else ""
        text = f"{place}{error.strerror}. {advice(error)}"
    else:
        text = (
            f"psnl met a fault of its own ({type(error).__name__}: {error}). "
            "Please report it; PSNL_DEBUG=1 shows the details."
        )
    return " ".join(text.splitlines())
