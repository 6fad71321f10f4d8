"""The window's part of `--pdf`: reads a report's content on standard input, and lays it out off screen."""

import sys
from pathlib import Path

from pfscm_desktop.app.system import create_application, use_offscreen_platform


def main(path: str) -> int:
    use_offscreen_platform()
    _application = create_application()
    # Only now, since `create_application` explains a Qt that cannot be loaded.
    from pfscm_desktop.widgets.printing.pages import pdf_of
    from pfscm_engine.facade.printouts import Printout

    try:
        Path(path).write_bytes(pdf_of(Printout.from_json(sys.stdin.read())))
    except OSError as error:
        print(error, file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
