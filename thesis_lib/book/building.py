"""Running Sphinx, in a private folder where it remembers the pages that have not changed."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

from filelock import FileLock
from platformdirs import user_cache_path

from thesis_lib import locations, ownership
from thesis_lib.errors import ThesisError

_MATH_FONT = "STIXTwoMath-Regular.ttf"


def write_book(sources: Mapping[str, str], site: Path, workshop: str = "sphinx") -> None:
    """Build these pages into ``site``. Each ``workshop`` remembers its last book."""
    with _workshop() as root:
        folder = root / workshop
        # Sphinx can hang on a damaged memory, so it gets only what a whole build left.
        stamp = root / f"{workshop}-left.json"
        if not (remembers := ownership.read_if_there(stamp) == _state_of(folder)):
            _empty(folder)
        try:
            run_sphinx(folder, sources)
        except ThesisError:
            if not remembers:
                raise
            _empty(folder)
            run_sphinx(folder, sources)
        shutil.copytree(folder / "html", site, dirs_exist_ok=True)
        shutil.rmtree(folder / "html")
        stamp.write_bytes(_state_of(folder))
    (site / "_static").mkdir(exist_ok=True)
    (site / "_static" / _MATH_FONT).write_bytes(
        (files("ziamath") / "fonts" / _MATH_FONT).read_bytes()
    )


def run_sphinx(folder: Path, sources: Mapping[str, str]) -> None:
    """Build these pages into ``folder/html``. Sphinx's warnings are passed on."""
    _update(folder / "source", sources)
    command = [sys.executable, "-m", "sphinx", "--quiet", "--no-color", "--jobs", "auto"]
    sphinx = subprocess.run(
        [*command, "--doctree-dir", "doctrees", "source", "html"],
        cwd=folder,
        env=os.environ | {"PYTHONIOENCODING": "utf-8", "MPLBACKEND": "agg"},
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        check=False,
    )
    if sphinx.returncode:
        raise ThesisError(
            f"Sphinx could not build the book. The tables and figures are not affected. Check "
            f"that the pinned packages are installed. It said:\n{sphinx.stderr[-3000:]}"
        )
    print(sphinx.stderr, end="", file=sys.stderr)


def _state_of(folder: Path) -> bytes:
    code = [locations.library_digest(), version("sphinx"), version("myst-nb")]
    return json.dumps([code, ownership.digests_below(folder)]).encode()


def _empty(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()


@contextmanager
def _workshop() -> Iterator[Path]:
    """A folder that only this user can write to, since Sphinx unpickles what it finds there.

    It is not under ``THESIS_CACHE``, which a lab may share. Failing that, a temporary one will do.
    """
    root = user_cache_path("eeg-thesis-companion-book")
    with ExitStack() as stack:
        try:
            root.mkdir(0o700, parents=True, exist_ok=True)
            about = root.lstat()
            if os.name == "posix" and (about.st_uid != os.getuid() or about.st_mode & 0o077):
                raise PermissionError
            stack.enter_context(FileLock(root / ".lock"))
        except OSError:
            root = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        yield root


def _update(folder: Path, sources: Mapping[str, str]) -> None:
    """Sphinx goes by the files' times, so an unchanged one is left alone."""
    folder.mkdir(parents=True, exist_ok=True)
    for path in folder.glob("*.*"):
        if path.name not in sources:
            path.unlink()
    for name, text in sources.items():
        if not (path := folder / name).exists() or path.read_bytes() != text.encode():
            path.write_bytes(text.encode())
