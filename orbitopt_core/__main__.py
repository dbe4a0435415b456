"""`python -m orbitopt_core` is the `orbitopt` command."""

import sys

from orbitopt_core.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
