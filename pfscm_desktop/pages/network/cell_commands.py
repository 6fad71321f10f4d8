"""The clipboard, filling, clearing and sorting, on a grid's selection."""

from PySide6.QtGui import QGuiApplication

from pfscm_desktop.pages.network import row_commands
from pfscm_desktop.pages.network.dialogs.adjust import AdjustDialog
from pfscm_desktop.pages.network.lane_model import OVERRIDE
from pfscm_desktop.pages.network.sheet_model import DocumentModel
from pfscm_desktop.tables import clipboard, commands, pasting
from pfscm_desktop.tables.grid import Grid
from pfscm_desktop.tables.selection import selected_rows
from pfscm_engine.data.edits.refusal import EditError
from pfscm_engine.data.scenarios.recording import reverted
from pfscm_engine.data.sheets import CLOSED


def copy(grid: Grid[DocumentModel], with_headers: bool = False) -> None:
    if block := commands.copied(grid.model, grid.view.blocks(), with_headers):
        QGuiApplication.clipboard().setMimeData(clipboard.to_mime(block))


def cut(grid: Grid[DocumentModel]) -> None:
    copy(grid)
    clear(grid, "Cut")


def paste(grid: Grid[DocumentModel]) -> None:
    pasted = clipboard.from_mime(QGuiApplication.clipboard().mimeData())
    if written := pasting.paste(grid.model, grid.view.blocks(), pasted):
        grid.view.select_block(written)


def clear(grid: Grid[DocumentModel], label: str = "Clear") -> None:
    """Whole rows are removed, since a row of blanks is of no use."""
    model, blocks = grid.model, grid.view.blocks()
    whole_rows = all(len(block.columns) == len(model.headings) for block in blocks)
    if whole_rows and model.holds_sheet_rows and selected_rows(model, blocks):
        row_commands.remove(grid)
    else:
        commands.fill(model, blocks, None, label)


def fill_down(grid: Grid[DocumentModel]) -> None:
    commands.fill_down(grid.model, grid.view.blocks())


def fill_right(grid: Grid[DocumentModel]) -> None:
    commands.fill_right(grid.model, grid.view.blocks())


def adjust(grid: Grid[DocumentModel]) -> None:
    AdjustDialog(grid, grid.model, grid.view.blocks()).open()


def revert(grid: Grid[DocumentModel]) -> None:
    model, document = grid.model, grid.model.document
    blocks = grid.view.blocks()
    selected = ((model.source(row), column) for rows, columns in blocks for row in rows for column in columns)
    cells = [at for cell in selected if model.changed_from(*cell) is not None and (at := model.cell_in_sheet(*cell))]
    if not cells:
        raise EditError("Select the highlighted cells that should go back to the base's values.")
    document.apply("Revert to base", reverted(document.base, document.network, model.sheet, cells))


def sort(grid: Grid[DocumentModel], descending: bool | None) -> None:
    """By the current column. None returns to the workbook's order."""
    grid.view.sort_by(None if descending is None else (grid.view.cursor_cell[1], descending))


def set_lanes(grid: Grid[DocumentModel], closed: bool) -> None:
    if not (rows := selected_rows(grid.model, grid.view.blocks())):
        raise EditError("Select the lanes first.")
    entries = {(row, OVERRIDE): CLOSED if closed else None for row in rows}
    grid.model.write("Close lanes" if closed else "Reset lanes", entries)
