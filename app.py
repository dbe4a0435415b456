"""Start the dashboard from a checkout: `python app.py [--port N]`."""

import sys

# Every job's process imports this module again, so the work stays under the guard.
if __name__ == "__main__":
    from orbitopt_core.cli.main import main

    sys.exit(main(["serve", *sys.argv[1:]]))
