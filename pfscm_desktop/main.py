"""The `pfscm-desktop` command."""

import argparse
import signal
import traceback
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

import pfscm_engine
from pfscm_desktop.app import system
from pfscm_desktop.app.system import LIBRARIES_MISSING, NO_SCREEN, create_application

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication

    from pfscm_desktop.app.main_window import MainWindow


def main(arguments: Sequence[str] | None = None) -> int:
    try:
        options = _parser().parse_args(arguments)
        if not options.from_shortcut:
            system.claim_taskbar_button()
        app = create_application()
        if options.check_screen:
            return 0
        window = launch(app, options.network, options.example)
    except Exception:
        details = traceback.format_exc(limit=-3)
        system.show_error_box(f"PFSCM could not start. Install it again, or report this:\n\n{details}")
        raise
    signal.signal(signal.SIGINT, lambda *_: window.close())
    return app.exec()


def launch(app: "QApplication", network: Path | None = None, example: str | None = None) -> "MainWindow":
    """Sets up the process for the window, and shows it."""
    # These load Qt, which must wait until `create_application` has found that it can be loaded.
    from pfscm_desktop.app.errors import catch_unexpected_errors
    from pfscm_desktop.app.main_window import MainWindow
    from pfscm_desktop.app.responsiveness import GcScheduler, shorten_gil_waits

    app.setApplicationName("PFSCM")
    app.setApplicationVersion(pfscm_engine.__version__)
    shorten_gil_waits()
    gc_scheduler = GcScheduler(app)
    window = MainWindow()
    catch_unexpected_errors(window.context.messages)
    window.show()
    if network:
        window.open_controller.open_file(network)
    elif example:
        window.open_controller.open_example(example)
    gc_scheduler.watch(window.context.jobs)
    window.start_up()
    return window


class _ArgumentParser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        system.show_error_box(f"{self.format_usage()}\n{message}")
        super().error(message)


def _parser() -> argparse.ArgumentParser:
    parser = _ArgumentParser(prog="pfscm-desktop", description="Plan a phosphorus fertilizer supply chain.")
    subject = parser.add_mutually_exclusive_group()
    subject.add_argument("network", nargs="?", type=Path, metavar="NETWORK.xlsx", help="the workbook to open")
    subject.add_argument(
        "--example",
        choices=pfscm_engine.EXAMPLES,
        metavar="NAME",
        help=f"open a built-in network: {', '.join(pfscm_engine.EXAMPLES)}",
    )
    subject.add_argument(
        "--check-screen",
        action="store_true",
        help=f"open nothing; exit {NO_SCREEN} with no screen, {LIBRARIES_MISSING} with system libraries missing",
    )
    # Windows then takes the taskbar's icon, and what pinning starts, from the shortcut.
    parser.add_argument("--from-shortcut", action="store_true", help=argparse.SUPPRESS)
    parser.add_argument("--version", action="version", version=f"PFSCM {pfscm_engine.__version__}")
    return parser
