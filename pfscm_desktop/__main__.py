"""Starts the window for `python -m pfscm_desktop`, as `pfscm-desktop` does."""

import sys

from pfscm_desktop.main import main

if __name__ == "__main__":
    sys.exit(main())
