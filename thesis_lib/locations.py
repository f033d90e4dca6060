"""Where the files beside the code are, in a checkout and in an installed package."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
IN_CHECKOUT = not (PACKAGE / "_bundled").is_dir()
PROJECT = PACKAGE.parent if IN_CHECKOUT else PACKAGE / "_bundled"
MANIFEST = PROJECT / "data_manifest.yaml"
NOTEBOOKS = PROJECT / "notebooks"
FIGURES = PROJECT / "figures"
DOCS = PROJECT / "docs"
