"""Folders stay small, and other folders use only what a folder's `__init__` names."""

import ast
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).parents[1]
MOST_FILES = 14  # besides its __init__


def imported(file):
    """Each imported thing of psnl, as the parts of its dotted name."""
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import | ast.ImportFrom):
            start = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            names = ((start + each.name).split(".") for each in node.names)
            yield from (name for name in names if name[0] == "psnl")


def used_from_outside():
    """Each folder, with the names that files outside it import from it."""
    used = {init.parent: set() for init in (ROOT / "psnl").glob("*/**/__init__.py")}
    for file in [ROOT / "app.py", *ROOT.glob("pages/*.py"), *ROOT.glob("psnl/**/*.py*")]:
        for name in imported(file) if file.suffix in (".py", ".pyi") else ():
            for depth in range(2, len(name)):
                folder = ROOT.joinpath(*name[:depth])
                if folder in used and not file.is_relative_to(folder):
                    used[folder].add(name[depth])
    return used


def offered(folder):
    for node in ast.parse((folder / "__init__.py").read_bytes()).body:
        if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "__all__":
            return set(ast.literal_eval(node.value))
    return set()


def test_other_folders_import_only_what_a_folder_offers():
    used = used_from_outside()
    assert "read" in used[ROOT / "psnl" / "io"]
    unlisted = {str(f.relative_to(ROOT)): names - offered(f) for f, names in used.items()}
    assert not {f: names for f, names in unlisted.items() if names}, "add them to its __all__"


def test_a_folder_offers_only_what_it_has():
    for init in (ROOT / "psnl").glob("*/**/__init__.py"):
        has = {path.stem for path in init.parent.iterdir()} | {name[-1] for name in imported(init)}
        assert offered(init.parent) <= has, init


def test_a_folder_has_about_a_dozen_files_at_most():
    files = [*ROOT.glob("psnl/**/*.py"), *ROOT.glob("tests/**/*.py")]
    sizes = Counter(file.parent for file in files if file.name != "__init__.py")
    assert not {folder: size for folder, size in sizes.items() if size > MOST_FILES}
