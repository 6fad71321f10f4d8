"""The editing commands on a grid's cells, rows and months, and their actions for the menus and buttons."""

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from pfscm_desktop.pages.network.dialogs import (
    AddMonthsDialog,
    AdjustDialog,
    RemovalDialog,
    RenameDialog,
    RenameMonthsDialog,
    quoted,
)
from pfscm_desktop.pages.network.document_model import DocumentModel
from pfscm_desktop.pages.network.lane_dialog import AddLaneDialog
from pfscm_desktop.pages.network.lane_model import LaneModel
from pfscm_desktop.pages.network.sheet_model import SheetModel
from pfscm_desktop.pages.network.vary_dialog import VaryDialog
from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.formatting import counted
from pfscm_desktop.widgets.grid import commands
from pfscm_desktop.widgets.grid.grid import GridWidget
from pfscm_desktop.widgets.grid.selection import CellBlock, selected_columns, selected_rows
from pfscm_desktop.widgets.layouts import page_action
from pfscm_engine.facade import tables
from pfscm_engine.facade.scenarios import GROWING, reverted
from pfscm_engine.facade.tables import CLOSED, MATERIAL_PLACES, NAMING_SHEETS, VARYING, EditError

_Command: TypeAlias = Callable[[GridWidget[DocumentModel]], None]
_Keys = QKeySequence.StandardKey


def cut(grid: GridWidget[DocumentModel]) -> None:
    grid.copy()
    clear(grid, "Cut")


def clear(grid: GridWidget[DocumentModel], label: str = "Clear") -> None:
    """Clears the selected cells. Whole rows are removed instead, since a row of blanks is of no use."""
    model, blocks = grid.model, grid.view.blocks()
    whole_rows = all(len(block.columns) == len(model.headings) for block in blocks)
    if whole_rows and model.holds_sheet_rows and selected_rows(model, blocks):
        remove_selected(grid)
    else:
        commands.fill(model, blocks, None, label)


def fill_down(grid: GridWidget[DocumentModel]) -> None:
    commands.fill_down(grid.model, grid.view.blocks())


def fill_right(grid: GridWidget[DocumentModel]) -> None:
    commands.fill_right(grid.model, grid.view.blocks())


def adjust(grid: GridWidget[DocumentModel]) -> None:
    AdjustDialog(grid, grid.model, grid.view.blocks()).open()


def vary(grid: GridWidget[DocumentModel]) -> None:
    model, column = grid.model, grid.view.cursor_cell[1]
    sources = [model.rows[row] for row in selected_rows(model, grid.view.blocks())]
    if not sources or not model.can_vary(column):
        own = [header for sheet, header in VARYING if sheet == model.sheet]
        raise EditError(f"Select a cell that can vary by month first. Here that is one under {quoted(own)}.")
    VaryDialog(grid, model, sources, column).open()


def revert(grid: GridWidget[DocumentModel]) -> None:
    model, document = grid.model, grid.model.document
    blocks = grid.view.blocks()
    selected = ((model.source(row), column) for rows, columns in blocks for row in rows for column in columns)
    cells = [at for cell in selected if model.changed_from(*cell) is not None and (at := model.cell_in_sheet(*cell))]
    if not cells:
        raise EditError("Select the highlighted cells that should go back to the base's values.")
    document.apply("Revert to base", reverted(document.base, document.network, model.sheet, cells))


def sort(grid: GridWidget[DocumentModel], descending: bool | None) -> None:
    """Sorts by the current column. None returns to the workbook's order."""
    grid.view.sort_by(None if descending is None else (grid.view.cursor_cell[1], descending))


def set_lanes(grid: GridWidget[DocumentModel], closed: bool) -> None:
    if not (rows := selected_rows(grid.model, grid.view.blocks())):
        raise EditError("Select the lanes first.")
    assert isinstance(grid.model, LaneModel)
    entries = {(row, grid.model.cost_column): CLOSED if closed else None for row in rows}
    grid.model.write("Close lanes" if closed else "Reset lanes", entries)


def add_new_row(grid: GridWidget[DocumentModel]) -> None:
    """Opens the new row's first cell that needs the planner. A site's lanes get theirs from a dialog."""
    if isinstance(grid.model, LaneModel):
        AddLaneDialog(grid, grid.model.document, grid.model.owner or "").open()
        return
    model, view = _sheet_model(grid), grid.view
    model.document.apply(
        f"Add {tables.row_noun(model.sheet)}", tables.add_row(model.document.network, model.sheet, model.given)
    )
    row = len(model.rows) - 1
    blanks = (column for column in range(len(model.headings)) if model.value(row, column) is None)
    view.go_to(row, 0 if model.sheet in NAMING_SHEETS else next(blanks, 0))
    view.open_editor()


def duplicate(grid: GridWidget[DocumentModel]) -> None:
    model, rows = _sheet_model(grid), _chosen_rows(grid)
    first_copy = len(model.rows)
    model.document.apply(
        _label("Duplicate", model, rows), tables.duplicate_rows(model.document.network, model.sheet, rows)
    )
    grid.view.select_block(CellBlock(range(first_copy, len(model.rows)), range(1)))


def remove_selected(grid: GridWidget[DocumentModel]) -> None:
    """Asks first if anything else would go."""
    model, rows = grid.model, _chosen_rows(grid)
    network, label = model.document.network, _label("Remove", model, rows)
    removing = partial(tables.remove_rows, network, model.sheet, rows)
    removal = removing()
    if not removal.also_removed and not removal.stranded_farms:
        model.document.apply(label, removal.network)
        return
    table = network[model.sheet]
    names = [" · ".join(filter(None, table.cells[row, : table.sheet.keys])) for row in rows]
    what = (
        f"the {tables.row_noun(model.sheet)} "
        if len(rows) == 1
        else f"{counted(len(rows), tables.row_noun(model.sheet))}: "
    )
    RemovalDialog(grid, model.document, label, f"Remove {what}{quoted(names)}?", removing).open()


def rename_current(grid: GridWidget[DocumentModel]) -> None:
    """Renames what the current cell names, or else what the row's first cell does."""
    model, (row, current) = grid.model, grid.view.cursor_cell
    network = model.document.network
    for column in (current, 0):
        name, position = model.value(row, column), model.table_columns[column]
        if not isinstance(name, str) or position is None:
            continue
        if (model.sheet, position) in MATERIAL_PLACES:
            return RenameDialog(
                grid, model.document, "material", name, partial(tables.rename_material, network, name)
            ).open()
        if sheet := tables.declaring_sheet(network, (model.sheet, position), name):
            return RenameDialog(
                grid, model.document, tables.row_noun(sheet), name, partial(tables.rename, network, sheet, name)
            ).open()
    raise EditError("Select the site, product or material to rename first.")


def _sheet_model(grid: GridWidget[DocumentModel]) -> SheetModel:
    assert isinstance(grid.model, SheetModel)
    return grid.model


def _chosen_rows(grid: GridWidget[DocumentModel]) -> list[int]:
    model = grid.model
    selected = [model.table_rows[model.rows[row]] for row in selected_rows(model, grid.view.blocks())]
    if None in selected:
        raise EditError("A lane that goes by distance has no row to remove. Close it instead.")
    rows = [row for row in selected if row is not None]
    if not rows:
        raise EditError(f"Select a cell in the {tables.row_noun(model.sheet)}'s row first.")
    return rows


def _label(verb: str, model: DocumentModel, rows: list[int]) -> str:
    return (
        f"{verb} {tables.row_noun(model.sheet) if len(rows) == 1 else counted(len(rows), tables.row_noun(model.sheet))}"
    )


def add_months(grid: GridWidget[DocumentModel]) -> None:
    document = grid.model.document
    AddMonthsDialog(grid, document, len(document.network.months)).open()


def relabel_months(grid: GridWidget[DocumentModel]) -> None:
    RenameMonthsDialog(grid, grid.model.document, min(_selected_months(grid), default=0)).open()


def drop_selected_months(grid: GridWidget[DocumentModel]) -> None:
    document, months = grid.model.document, _selected_months(grid)
    if not months:
        raise EditError("Select a cell in each month to drop first, in a table that has months, such as Production.")
    removal = tables.drop_months(document.network, months)
    question = (
        f"Drop {quoted([document.network.months[month] for month in months])} and their figures from every table?"
    )
    if len(months) == 1:
        question = question.replace(" and their figures", " and its figures")
    dialog = RemovalDialog(grid, document, "Drop months", question, lambda _: removal)
    if 0 in months:
        dialog.explain(
            f"The opening stock will be stale: it is still that of the start of {document.network.months[0]}, and "
            "nothing sent or bought since is counted. Run > Roll forward takes all that from the plan.",
            "warning",
        )
    dialog.open()


def _selected_months(grid: GridWidget[DocumentModel]) -> list[int]:
    first = sum(heading.month is None for heading in grid.model.headings)
    return [column - first for column in selected_columns(grid.view.blocks()) if column >= first]


class EditController(QObject):
    """Holds the editing actions, and runs them on `grid`, the one that last had the focus."""

    refused = Signal(str)

    def __init__(self, page: QWidget) -> None:
        super().__init__(page)
        self._page = page
        self._commands: dict[QObject, _Command] = {}
        self.grid: GridWidget[DocumentModel] | None = None
        make = self._make
        self.cut = make("Cu&t", cut, _Keys.Cut)
        self.copy = make("&Copy", GridWidget.copy, _Keys.Copy)
        self.copy_with_headers = make("Copy with &headers", partial(GridWidget.copy, with_headers=True), "Ctrl+Shift+C")
        self.paste = make("&Paste", GridWidget.paste, _Keys.Paste)
        self.clear = make("C&lear", clear, "Del")
        self.fill_down = make("Fill &down", fill_down, "Ctrl+D")
        self.fill_right = make("Fill r&ight", fill_right, "Ctrl+R")
        self.adjust = make("Ad&just by %…", adjust, "Ctrl+J", icon="percent")
        self.vary = make("Var&y by month…", vary, "Ctrl+Shift+M", icon="months")
        self.revert = make("Revert to &base", revert, "Ctrl+Backspace", icon="undo")
        self.add = make("&Add", add_new_row, "Ctrl++", "Ctrl+=", icon="add")
        self.duplicate = make("Duplicat&e", duplicate, "Ctrl+Shift+D", icon="duplicate")
        self.rename = make("Re&name…", rename_current, "Shift+F2", icon="rename")
        self.remove = make("Remo&ve", remove_selected, "Ctrl+-", icon="remove")
        self.close_lanes = make("Close lanes", partial(set_lanes, closed=True), icon="close")
        self.reset_lanes = make("Cost by distance", partial(set_lanes, closed=False), icon="undo")
        self.add_months = make("&Add months…", add_months)
        self.rename_months = make("&Rename months…", relabel_months)
        self.drop_months = make("&Drop selected months…", drop_selected_months)
        self.months = self._menu("&Months", self.add_months, self.rename_months, self.drop_months)
        self.sort = self._menu(
            "&Sort",
            make("&Ascending", partial(sort, descending=False)),
            make("&Descending", partial(sort, descending=True)),
            make("&Workbook order", partial(sort, descending=None)),
        )
        theme.set_icon(self.months, "months")
        self.menu = [
            *(self.cut, self.copy, self.copy_with_headers, self.paste, self.clear, self.separator()),
            *(self.fill_down, self.fill_right, self.adjust, self.vary, self.revert, self.separator()),
            *(self.add, self.duplicate, self.rename, self.remove, self.close_lanes, self.reset_lanes, self.separator()),
            *(self.months, self.sort),
        ]

    def separator(self) -> QAction:
        action = QAction(self)
        action.setSeparator(True)
        return action

    def act_on(self, grid: GridWidget[DocumentModel] | None) -> None:
        """Sets the grid to act on, and enables the actions that suit it. None turns them all off."""
        self.grid = grid
        for action in (*self._commands, self.months, self.sort):
            assert isinstance(action, QAction)
            action.setEnabled(grid is not None)
        if grid is None:
            return
        model, lanes = grid.model, isinstance(grid.model, LaneModel)
        self.add.setText(
            f"&Add {tables.row_noun(model.sheet)}" if model.holds_sheet_rows else "&Add lane…" if lanes else "&Add"
        )
        self.add.setEnabled(bool(model.owner if lanes else model.new_row_hint))
        self.vary.setVisible(any(map(model.can_vary, range(len(model.headings)))))
        self.vary.setEnabled(bool(model.rows))
        self.duplicate.setEnabled(bool(model.new_row_hint and model.rows))
        self.remove.setEnabled((model.holds_sheet_rows or lanes) and bool(model.rows))
        self.rename.setEnabled(model.sheet != "Settings" and bool(model.rows))
        self.adjust.setEnabled(bool(model.rows))
        self.revert.setVisible(model.document.scenario is not None)
        self.revert.setEnabled(model.has_changes)
        if model.document.scenario is not None:
            for action in (self.rename, self.months, *([] if model.sheet in GROWING else [self.remove])):
                action.setEnabled(False)
        for action in (self.duplicate, self.rename):
            action.setVisible(not lanes)
        for action in (self.close_lanes, self.reset_lanes):
            action.setVisible(lanes)

    def _make(self, text: str, command: _Command, *keys: str | QKeySequence.StandardKey, icon: str = "") -> QAction:
        action = page_action(self._page, text, *keys, icon=icon)
        if keys:
            shortcut = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
            action.setToolTip(f"{action.iconText()} ({shortcut})")
        self._commands[action] = command
        action.triggered.connect(self._run)
        return action

    def _menu(self, title: str, *actions: QAction) -> QAction:
        menu = QMenu(title, self._page)
        menu.addActions(actions)
        return menu.menuAction()

    def _run(self) -> None:
        command = self._commands[self.sender()]
        if grid := self.grid:
            grid.model.document.commit_typing()
            grid.setFocus()
            try:
                command(grid)
            except EditError as error:
                self.refused.emit(str(error))
