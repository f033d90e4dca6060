"""Where the files beside the code are, in a checkout and in an installed package."""

import hashlib
import os
import re
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path

PACKAGE = Path(__file__).resolve().parent
IN_CHECKOUT = not (PACKAGE / "_bundled").is_dir()
PROJECT = PACKAGE.parent if IN_CHECKOUT else PACKAGE / "_bundled"
MANIFEST = PROJECT / "data_manifest.yaml"
NOTEBOOKS = PROJECT / "notebooks"
FIGURES = PROJECT / "figures"
DOCS = PROJECT / "docs"
STARTER = PROJECT / "starter"


def cache_root() -> Path:
    """``$THESIS_CACHE``, or else our folder in the system's cache."""
    return Path(
        os.environ.get("THESIS_CACHE") or user_cache_path("eeg-thesis-companion")
    ).expanduser()


def packages_used_by(code: str) -> set[str]:
    """The packages of the library from which this code imports."""
    used = set(re.findall(r"(?m)^\s*(?:from|import) thesis_lib\.(\w+)", code))
    homes = {name: home for home, name in re.findall(r"from \.(\w+)\S* import (\w+)", _face())}
    for names in re.findall(r"(?m)^\s*from thesis_lib import (\([^)]*\)|.*)", code):
        used |= {homes.get(name, name) for name in re.findall(r"\w+", names)}
    packages = {path.parent.name for path in PACKAGE.glob("*/__init__.py")}
    may_use_any = re.search(r"(?m)^\s*(import thesis_lib\b|from thesis_lib import \*)", code)
    return packages if may_use_any else used & packages


def library_digest(*packages: str) -> str:
    """Changes with any file of these packages, or of those that they import. By default, of all."""
    needed, waiting = set[str](), set(packages or packages_used_by("import thesis_lib"))
    while waiting:
        needed.add(package := waiting.pop())
        waiting |= _package(PACKAGE / package)[1] - needed
    digests = [_digest_of([MANIFEST, *sorted(PACKAGE.glob("*.py*"))])]
    digests += [_package(PACKAGE / package)[0] for package in sorted(needed)]
    return hashlib.sha256(b"".join(digests)).hexdigest()


def _face() -> str:
    return (PACKAGE / "__init__.pyi").read_text(encoding="utf-8")


@cache
def _package(folder: Path) -> tuple[bytes, set[str]]:
    """Its digest, and the packages that it imports."""
    files = sorted(path for path in folder.rglob("*") if path.suffix not in ("", ".pyc"))
    code = "\n".join(path.read_text(encoding="utf-8") for path in files if path.suffix == ".py")
    return _digest_of(files), packages_used_by(code)


def _digest_of(files: list[Path]) -> bytes:
    return hashlib.sha256(b"".join(hashlib.sha256(f.read_bytes()).digest() for f in files)).digest()
