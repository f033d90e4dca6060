"""Sphinx's command, which does its imports and then waits for a line before it builds."""

import gc
import sys
from importlib import import_module

if __name__ == "__main__":
    gc.set_threshold(200_000)  # pages are millions of small objects, and few become garbage
    import_module("myst_nb.sphinx_ext")
    # Before Sphinx forks its readers, each of which would import the library again.
    import_module("thesis_lib.book.api").api_pages()
    if sys.stdin.readline():
        sys.exit(import_module("sphinx.cmd.build").main(sys.argv[1:]))
