"""A paper's folder, ours or a user's: how it is known, its notebooks, and its code."""

import hashlib
import importlib
import sys
from pathlib import Path
from types import ModuleType

from thesis_lib import locations
from thesis_lib.errors import UsageError

DESCRIPTION = "thesis.yaml"
TESTS = "claim_tests"

_INPUTS = (".py", ".yaml", ".csv", ".json")
_imported: dict[Path, str] = {}  # the user's folder whose modules are loaded, and its digest then


def is_paper(folder: Path) -> bool:
    """Whether the folder describes a paper or a thesis."""
    return (folder / DESCRIPTION).is_file()


def is_ours(folder: Path) -> bool:
    """Whether it is one of the library's own packages."""
    return folder.resolve().parent == locations.PACKAGE.resolve()


def notebook_files(folder: Path) -> list[Path]:
    """Those whose names start with two digits. Of a pair, the ``.py`` file is the source."""
    found = [*folder.glob("[0-9][0-9]*.ipynb"), *folder.glob("[0-9][0-9]*.py")]
    return sorted({path.stem: path for path in found}.values())


def digest(folder: Path) -> str:
    """Changes with the folder's code, descriptions and tables, but not with its notebooks."""
    packages = [path.parent for path in folder.glob("*/*.py") if path.parent.name.isidentifier()]
    files = {*folder.glob("*.*"), *folder.glob("published/*")} - {*notebook_files(folder)}
    files |= {path for package in set(packages) for path in package.rglob("*.py")}
    summary = hashlib.sha256()
    for path in sorted(path for path in files if path.suffix in _INPUTS and path.is_file()):
        summary.update(repr([path.relative_to(folder).as_posix(), path.stat().st_size]).encode())
        summary.update(path.read_bytes())
    return summary.hexdigest()


def import_tests(folder: Path) -> ModuleType:
    """A user's ``claim_tests`` as it is now. It may import the modules beside it."""
    if not ((folder / f"{TESTS}.py").is_file() or (folder / TESTS).is_dir()):
        raise UsageError(f"{folder} has claims but no {TESTS}.py. Write their tests in that file.")
    if _imported != {folder: (state := digest(folder))}:
        _forget_modules([*_imported, folder])
        sys.path[:] = [one for one in sys.path if one not in map(str, _imported)] + [str(folder)]
        importlib.invalidate_caches()
        _imported.clear()
        _imported[folder] = state
    # Python's compiled copy would hide an edit that keeps a file's size within the same second.
    before, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        if TESTS not in sys.modules:  # by its path, as the current folder may hold another's
            sys.path.insert(0, str(folder))
            try:
                importlib.import_module(TESTS)
            finally:
                sys.path.remove(str(folder))
    except (SyntaxError, ImportError) as error:
        raise UsageError(f"{folder / TESTS}.py cannot be imported: {error}") from error
    finally:
        sys.dont_write_bytecode = before
    return sys.modules[TESTS]


def _forget_modules(folders: list[Path]) -> None:
    for name, module in list(sys.modules.items()):
        top, file = name.partition(".")[0], getattr(module, "__dict__", {}).get("__file__")
        places = [folder / one for folder in folders for one in (top, f"{top}.py")]
        if top == TESTS or (isinstance(file, str) and any(map(Path(file).is_relative_to, places))):
            del sys.modules[name]
