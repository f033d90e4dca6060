"""Where the files beside the code are, in a checkout and in an installed package."""

import hashlib
import os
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


def cache_root() -> Path:
    """``$THESIS_CACHE``, or else our folder in the system's cache."""
    return Path(
        os.environ.get("THESIS_CACHE") or user_cache_path("eeg-thesis-companion")
    ).expanduser()


@cache
def library_digest() -> str:
    """Changes with any file of the package."""
    files = [path for path in PACKAGE.rglob("*") if path.suffix not in ("", ".pyc")]
    digests = [hashlib.sha256(path.read_bytes()).digest() for path in [MANIFEST, *sorted(files)]]
    return hashlib.sha256(b"".join(digests)).hexdigest()
