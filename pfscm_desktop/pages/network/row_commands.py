"""Adding, duplicating, renaming and removing the rows of a grid."""

from functools import partial

from pfscm_desktop.pages.network.dialogs.removal import RemovalDialog, quoted
from pfscm_desktop.pages.network.dialogs.rename import RenameDialog
from pfscm_desktop.pages.network.sheet_model import DocumentModel, SheetModel
from pfscm_desktop.tables.grid import Grid
from pfscm_desktop.tables.number_format import counted
from pfscm_desktop.tables.selection import Block, selected_rows
from pfscm_engine.data.edits.references import MATERIAL_PLACES, NAMING_SHEETS, declaring_sheet, row_noun
from pfscm_engine.data.edits.refusal import EditError
from pfscm_engine.data.edits.removals import remove_rows
from pfscm_engine.data.edits.renames import rename, rename_material
from pfscm_engine.data.edits.rows import add_row, duplicate_rows


def add(grid: Grid[DocumentModel]) -> None:
    """Opens the new row's first cell that needs the planner."""
    model, view = _sheet_model(grid), grid.view
    model.document.apply(f"Add {row_noun(model.sheet)}", add_row(model.document.network, model.sheet, model.given))
    row = len(model.rows) - 1
    blanks = (column for column in range(len(model.headings)) if model.value(row, column) is None)
    view.go_to(row, 0 if model.sheet in NAMING_SHEETS else next(blanks, 0))
    view.open_editor()


def duplicate(grid: Grid[DocumentModel]) -> None:
    model, rows = _sheet_model(grid), _chosen_rows(grid)
    first_copy = len(model.rows)
    model.document.apply(_label("Duplicate", model, rows), duplicate_rows(model.document.network, model.sheet, rows))
    grid.view.select_block(Block(range(first_copy, len(model.rows)), range(1)))


def remove(grid: Grid[DocumentModel]) -> None:
    """Asks first if anything else would go."""
    model, rows = _sheet_model(grid), _chosen_rows(grid)
    network, label = model.document.network, _label("Remove", model, rows)
    removing = partial(remove_rows, network, model.sheet, rows)
    removal = removing()
    if not removal.also_removed and not removal.stranded_farms:
        model.document.apply(label, removal.network)
        return
    table = network[model.sheet]
    names = [" · ".join(filter(None, table.cells[row, : table.sheet.keys])) for row in rows]
    what = f"the {row_noun(model.sheet)} " if len(rows) == 1 else f"{counted(len(rows), row_noun(model.sheet))}: "
    RemovalDialog(grid, model.document, label, f"Remove {what}{quoted(names)}?", removing).open()


def rename_current(grid: Grid[DocumentModel]) -> None:
    """Renames what the current cell names, or else what the row's first cell does."""
    model, (row, current) = grid.model, grid.view.cursor_cell
    network = model.document.network
    for column in (current, 0):
        name, position = model.value(row, column), model.table_columns[column]
        if not isinstance(name, str) or position is None:
            continue
        if (model.sheet, position) in MATERIAL_PLACES:
            return RenameDialog(grid, model.document, "material", name, partial(rename_material, network, name)).open()
        if sheet := declaring_sheet(network, (model.sheet, position), name):
            return RenameDialog(
                grid, model.document, row_noun(sheet), name, partial(rename, network, sheet, name)
            ).open()
    raise EditError("Select the site, product or material to rename first.")


def _sheet_model(grid: Grid[DocumentModel]) -> SheetModel:
    assert isinstance(grid.model, SheetModel)
    return grid.model


def _chosen_rows(grid: Grid[DocumentModel]) -> list[int]:
    model = _sheet_model(grid)
    rows = [model.table_rows[model.rows[row]] for row in selected_rows(model, grid.view.blocks())]
    if not rows:
        raise EditError(f"Select a cell in the {row_noun(model.sheet)}'s row first.")
    return rows


def _label(verb: str, model: SheetModel, rows: list[int]) -> str:
    return f"{verb} {row_noun(model.sheet) if len(rows) == 1 else counted(len(rows), row_noun(model.sheet))}"
