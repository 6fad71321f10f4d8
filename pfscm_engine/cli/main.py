"""The `pfscm` command: picks a subcommand, and turns every failure into a message and an exit status."""

import argparse
import tempfile
import traceback
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module

from pfscm_engine import __version__
from pfscm_engine.cli import console
from pfscm_engine.cli.console import ExitStatus

COMMANDS = ("example", "check", "solve", "roll", "compare", "sweep", "study", "selftest")
"""Each is a module here, with `add_arguments` and `run`. Its docstring is its help."""

_EPILOG = "Exit status: 0 done; 2 bad input or usage, nothing written; 3 demand or a rule is not met."


def main(arguments: Sequence[str] | None = None) -> int:
    console.prepare_streams()
    try:
        return _run(arguments)
    except KeyboardInterrupt:
        console.err("Interrupted.")
        return ExitStatus.INTERRUPTED
    except MemoryError:
        console.err("error: the computer ran out of memory. Close other programs, or plan fewer farms or months.")
    except Exception as error:
        console.err(f"error: PFSCM failed, through no fault of your input: {error!r}")
        with suppress(OSError):
            console.err(f"To report it, send {_save_details()} with the workbook.")
    return ExitStatus.FAILED


def _run(arguments: Sequence[str] | None) -> int:
    # Imported here so that Ctrl+C while numpy loads is caught too.
    from pfscm_engine import InputError

    try:
        options = _parser().parse_args(arguments)
    except SystemExit as ending:
        return int(ending.code or 0)
    try:
        return options.run(options)
    except InputError as error:
        console.print_problems(error.problems)
        return ExitStatus.BAD_INPUT


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="pfscm", description="Plan a phosphorus fertilizer supply chain.", epilog=_EPILOG, allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"pfscm {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in COMMANDS:
        module = import_module(f"{__package__}.{name}")
        command = commands.add_parser(
            name,
            help=module.__doc__,
            description=module.__doc__,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def _save_details() -> str:
    with tempfile.NamedTemporaryFile("w", encoding="utf-8", prefix="pfscm-error-", suffix=".txt", delete=False) as log:
        log.write(f"pfscm {__version__}\n{traceback.format_exc()}")
    return log.name
