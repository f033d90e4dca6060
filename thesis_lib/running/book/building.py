"""Running Sphinx, in a folder of the cache where it remembers the pages that have not changed."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

from filelock import FileLock

from thesis_lib import locations
from thesis_lib.errors import ThesisError
from thesis_lib.running.book.runs import Run
from thesis_lib.running.book.sources import book_sources, copy_outputs

_MATH_FONT = "STIXTwoMath-Regular.ttf"


def write_book(runs: Sequence[Run], site: Path) -> None:
    """Write every page, and a copy of each table and figure, into the empty folder ``site``."""

    def write_sources() -> None:
        _update(folder / "source", book_sources(runs, copy_outputs(runs, site), site))

    with _workshop() as folder:
        shutil.rmtree(folder / "html", ignore_errors=True)
        run_sphinx(folder, write_sources)
        shutil.copytree(folder / "html", site, dirs_exist_ok=True)
        shutil.rmtree(folder / "html")
    (site / "_static").mkdir(exist_ok=True)
    (site / "_static" / _MATH_FONT).write_bytes(
        (files("ziamath") / "fonts" / _MATH_FONT).read_bytes()
    )


def run_sphinx(folder: Path, meanwhile: Callable[[], None] = lambda: None) -> None:
    """Build ``folder/source`` into ``folder/html``. Sphinx's warnings are passed on.

    Sphinx needs seconds to start, and reads no source until ``meanwhile`` has returned.
    """
    command = [sys.executable, "-m", f"{__package__}.waiting_sphinx", "--quiet", "--no-color"]
    with subprocess.Popen(
        [*command, "--jobs", "auto", "--doctree-dir", "doctrees", "source", "html"],
        cwd=folder,
        env=os.environ | {"PYTHONIOENCODING": "utf-8", "MPLBACKEND": "agg"},
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        errors="replace",
    ) as sphinx:
        try:
            meanwhile()
            _, said = sphinx.communicate("\n")
        finally:
            sphinx.kill()
    if sphinx.returncode:
        shutil.rmtree(folder / "doctrees", ignore_errors=True)
        raise ThesisError(
            f"Sphinx could not build the report. The tables and figures are not affected. Check "
            f"that the pinned packages are installed. It said:\n{said[-3000:]}"
        )
    print(said, end="", file=sys.stderr)


@contextmanager
def _workshop() -> Iterator[Path]:
    """The cache's folder for this version of the code, or a temporary one if there is no cache."""
    root = locations.cache_root().absolute() / "book"
    name = "-".join([locations.library_digest()[:12], version("sphinx"), version("myst-nb")])
    with ExitStack() as stack:
        try:
            root.mkdir(parents=True, exist_ok=True)
            stack.enter_context(FileLock(root / ".lock"))
            for earlier in root.glob("[0-9a-f]" * 12 + "-*/"):
                if earlier.name != name:
                    shutil.rmtree(earlier, ignore_errors=True)
            (root / name).mkdir(exist_ok=True)
        except OSError:
            root = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        yield root / name


def _update(folder: Path, sources: Mapping[str, str]) -> None:
    """Sphinx goes by the files' times, so an unchanged one is left alone."""
    folder.mkdir(parents=True, exist_ok=True)
    for path in folder.glob("*.*"):
        if path.name not in sources:
            path.unlink()
    for name, text in sources.items():
        if not (path := folder / name).exists() or path.read_bytes() != text.encode():
            path.write_bytes(text.encode())
