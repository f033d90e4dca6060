"""``python -m thesis_lib``: the ``thesis-lib`` command, for shells that do not find it."""

import sys

from thesis_lib.cli.program import main

if __name__ == "__main__":
    sys.exit(main())
