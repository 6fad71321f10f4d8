"""Tells what a file holds from the names of its sheets, before something is written over it."""

from collections.abc import Iterable
from enum import Enum, auto
from pathlib import Path

from pfscm_engine.data.problems import InputError
from pfscm_engine.excel.books import open_book

OUR_PREFIX = "PFSCM "
"""Starts the title of one of our sheets in a template that has a sheet of its own by that name."""

RESULTS_PROPERTY = "PFSCM results"

_PLAN_SHEETS = {"summary", "production plan", "deliveries"}
_COMPARISON_SHEETS = {"comparison", "overview", "guide"}
_STUDY_SHEETS = {"findings", "guide"}
_NETWORK_SHEETS = {"farms", "products", "manufacturers", "production"}


class WorkbookKind(Enum):
    NETWORK = auto()
    PLAN = auto()
    COMPARISON = auto()
    STUDY = auto()
    OTHER = auto()


def results_named_in(path: Path) -> str:
    """Returns the name of the results file that a network's workbook was saved with, if any."""
    try:
        with open_book(path) as book:
            return book.properties.get(RESULTS_PROPERTY, "")
    except InputError:
        return ""


def workbook_kind(path: Path, own_sheets: Iterable[str] = ()) -> WorkbookKind:
    """Returns what the file holds. A plan that the planner has added a network's sheets to counts as a network.

    `own_sheets` are those of a template, which make no network of its copy.
    """
    if not path.is_file():
        return WorkbookKind.OTHER
    try:
        with open_book(path) as book:
            names = {title.strip().casefold() for title in book.titles}
    except InputError:
        return WorkbookKind.OTHER
    if names & _NETWORK_SHEETS - {title.strip().casefold() for title in own_sheets}:
        return WorkbookKind.NETWORK
    names = {name.removeprefix(OUR_PREFIX.casefold()) for name in names}
    if names >= _COMPARISON_SHEETS:
        return WorkbookKind.COMPARISON
    if names >= _STUDY_SHEETS:
        return WorkbookKind.STUDY
    return WorkbookKind.PLAN if names >= _PLAN_SHEETS else WorkbookKind.OTHER
