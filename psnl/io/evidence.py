"""Give a network that has been read its outside evidence: the user's files, or its own."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from psnl.errors import PsnlError
from psnl.io.nodes.names import remark, tables_beside
from psnl.io.options import ChoiceNeeded, Options, is_none, is_path, name_of
from psnl.network import Network
from psnl.wording import shown

OUTSIDE = ("terms", "ontology", "sequences", "hints", "merge", "earlier")
_OF_WEIGHTS = ("weight", "negative", "decimal", "channels")

Reader = Callable[..., Network]


def add_outside(
    network: Network, file: Any, reading: Mapping[str, Any], given: Mapping[str, Any], read: Reader
) -> Network:
    """`file` and `reading` are what the network was read from and with; `given` is by role."""
    chosen = {role: _files(given[role]) for role in OUTSIDE if given.get(role) is not None}
    own = own_evidence(file)
    if "terms" in chosen:
        own.pop("ontology", None)  # it goes with the terms that gave way
    own = {role: files for role, files in own.items() if role not in chosen}
    if not own and not any(chosen.values()):
        return network
    from psnl.io.outside import attach

    names = Options.of(**reading).names
    tables = [*tables_beside(file, names), *names]

    def attached(files: dict[str, list[Any]]) -> Network:
        further = {
            role: [
                _read_or_refuse(each, read, reading if role == "earlier" else {}) for each in some
            ]
            for role, some in files.items()
            if role in ("hints", "merge", "earlier")
        }
        all_terms = bool(given.get("all_terms"))
        return attach(network, **(files | further), all_terms=all_terms, names=tables, read=read)

    try:
        return attached(own | chosen)
    except PsnlError as error:
        if not own:
            raise
        warning = f"Went on without the files that came with the network: {error.message}"
        return remark(attached(chosen), warning=warning)


def own_evidence(file: Any) -> dict[str, list[Any]]:
    """The files that come with a sample, or lie beside STRING's links, by role."""
    if not is_path(file):
        return {}
    from psnl.io.outside.companions import companions

    return dict(companions(file))


def _files(given: Any) -> list[Any]:
    several = list(given) if isinstance(given, list | tuple) else [given]
    return [each for each in several if not (is_path(each) and is_none(str(each)))]


def _read_or_refuse(file: Any, read: Reader, reading: Mapping[str, Any]) -> Network:
    if isinstance(file, Network):
        return file
    try:
        return read_further(file, read, reading, {})
    except ChoiceNeeded as choice:  # whose flag would apply to the main file
        cause = choice.message.rpartition(". ")[0] or choice.message
        raise PsnlError(
            f"{shown(name_of(file))} cannot be read as it is: {cause}. Save its edges with "
            "`psnl inspect FILE --edges OUT.tsv` and the options that it needs."
        ) from None


def read_further(
    file: Any, read: Reader, shared: Mapping[str, Any], own: Mapping[str, Any]
) -> Network:
    """Read a further network with its `own` options, and those of the main file's that fit it.

    Its pairs are what matters, so no doubt about its weights may refuse it.
    """
    options = {name: value for name, value in shared.items() if not name.startswith("names")}
    warnings = []
    while True:
        try:
            network = read(file, **options | dict(own))
            break
        except ChoiceNeeded as choice:
            if choice.option in own:
                raise
            if options.pop(choice.option, None) is not None:
                flag = "--" + choice.option.replace("_", "-")
                what = "the cutoff" if choice.option == "min_weight" else flag
                warnings.append(f"Was read without {what}, which does not fit it.")
            elif choice.option in _OF_WEIGHTS and options.get("weight") != "none":
                options |= {"weight": "none", "channels": None}
            else:
                raise
    for warning in warnings:
        network = remark(network, warning=warning)
    return network
