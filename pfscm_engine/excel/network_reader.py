"""Opens a network workbook."""

import os
import warnings
from dataclasses import dataclass
from pathlib import Path

from pfscm_engine.data.checks import check_network, reading_order
from pfscm_engine.data.network import Network
from pfscm_engine.data.problems import InputError, Problem, Severity
from pfscm_engine.excel.books import open_book
from pfscm_engine.excel.reading.workbook import WorkbookReading

_MOST_REASONS = 8


@dataclass(frozen=True)
class OpenedWorkbook:
    network: Network
    """Cells that could not be read are in it as text, where `check_network` finds them."""
    problems: tuple[Problem, ...]
    """Warnings about how the file was read."""
    import_reasons: tuple[str, ...]
    """Sentences on what saving over the file would lose. If there are any, the first save needs a new name."""

    def all_problems(self) -> list[Problem]:
        """Those of the reading and those of the network, errors first."""
        return sorted(dict.fromkeys([*self.problems, *check_network(self.network)]), key=reading_order)


def open_workbook(path: str | os.PathLike[str]) -> OpenedWorkbook:
    """Opens a network, mistakes and all.

    Raises InputError where the file is no network, passes a limit, or has a layout that leaves the meaning of a whole
    sheet or column in doubt. The error then lists the mistakes in the other cells too.
    """
    path = Path(path)
    with open_book(path) as book:
        reading = WorkbookReading(book, path.name)
        features = book.features()
    diagnostics = reading.diagnostics
    if diagnostics.errors:
        others = [problem for problem in check_network(reading.network) if not reading.follows_from_layout(problem)]
        raise InputError(_errors(sorted([*diagnostics.problems, *others], key=reading_order)))
    reasons = [f"It is in {what}, and PFSCM saves .xlsx." for what in book.extras if what.endswith(" format")]
    if not reasons and path.suffix.lower() != ".xlsx":
        reasons.append(f'Its name ends in "{path.suffix}", and PFSCM saves .xlsx.')
    extras = [what for what in book.extras if not what.endswith(" format")]
    held = list(dict.fromkeys(features + extras + diagnostics.left_behind))
    reasons += [f"It holds {what}." for what in held[:_MOST_REASONS]]
    if len(held) > _MOST_REASONS:
        reasons.append(f"It holds {len(held) - _MOST_REASONS} more things that PFSCM does not save.")
    return OpenedWorkbook(reading.network, tuple(diagnostics.problems), tuple(reasons))


def read_network(path: str | os.PathLike[str]) -> Network:
    """A network that is ready to solve. Raises InputError with every error, and warns of the rest."""
    opened = open_workbook(path)
    problems = opened.all_problems()
    if errors := _errors(problems):
        raise InputError(errors)
    for problem in problems:
        warnings.warn(str(problem), stacklevel=2)
    return opened.network


def _errors(problems: list[Problem]) -> list[Problem]:
    return [problem for problem in problems if problem.severity is Severity.ERROR]
