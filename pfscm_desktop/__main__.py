"""`python -m pfscm_desktop` is `pfscm-desktop`."""

import sys

from pfscm_desktop.main import main

if __name__ == "__main__":
    sys.exit(main())
