"""Tells what a file holds from the names of its sheets, before something is written over it."""

from enum import Enum, auto
from pathlib import Path

from pfscm_engine.data.problems import InputError
from pfscm_engine.excel.books import open_book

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


def workbook_kind(path: Path) -> WorkbookKind:
    """Returns what the file holds. A plan that the planner has added a network's sheets to counts as a network."""
    if not path.is_file():
        return WorkbookKind.OTHER
    try:
        with open_book(path) as book:
            names = {title.strip().casefold() for title in book.titles}
    except InputError:
        return WorkbookKind.OTHER
    if names & _NETWORK_SHEETS:
        return WorkbookKind.NETWORK
    if names >= _COMPARISON_SHEETS:
        return WorkbookKind.COMPARISON
    if names >= _STUDY_SHEETS:
        return WorkbookKind.STUDY
    return WorkbookKind.PLAN if names >= _PLAN_SHEETS else WorkbookKind.OTHER
