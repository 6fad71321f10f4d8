"""Adding, renaming and dropping months from a grid."""

from pfscm_desktop.pages.network.dialogs.months import AddMonthsDialog, RenameMonthsDialog
from pfscm_desktop.pages.network.dialogs.removal import RemovalDialog, quoted
from pfscm_desktop.pages.network.sheet_model import DocumentModel
from pfscm_desktop.tables.grid import Grid
from pfscm_desktop.tables.selection import selected_columns
from pfscm_engine.data.edits.months import drop_months
from pfscm_engine.data.edits.refusal import EditError


def add(grid: Grid[DocumentModel]) -> None:
    document = grid.model.document
    AddMonthsDialog(grid, document, len(document.network.months)).open()


def rename(grid: Grid[DocumentModel]) -> None:
    RenameMonthsDialog(grid, grid.model.document, min(_selected_months(grid), default=0)).open()


def drop(grid: Grid[DocumentModel]) -> None:
    document, months = grid.model.document, _selected_months(grid)
    if not months:
        raise EditError("Select a cell in each month to drop first, in a table that has months, such as Farms.")
    removal = drop_months(document.network, months)
    question = (
        f"Drop {quoted([document.network.months[month] for month in months])} and their figures from every table?"
    )
    if len(months) == 1:
        question = question.replace(" and their figures", " and its figures")
    RemovalDialog(grid, document, "Drop months", question, lambda _: removal).open()


def _selected_months(grid: Grid[DocumentModel]) -> list[int]:
    first = sum(heading.month is None for heading in grid.model.headings)
    return [column - first for column in selected_columns(grid.view.blocks()) if column >= first]
