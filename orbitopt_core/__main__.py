"""`python -m orbitopt_core` is the `orbitopt` command."""

import sys
from pathlib import Path

if __name__ == "__main__":
    # -m puts the working folder first, where a user's own random.py would hide Python's.
    if Path(sys.path[0]) == Path.cwd() != Path(__file__).parents[1]:
        del sys.path[0]

    from orbitopt_core.cli.main import main

    sys.exit(main())
