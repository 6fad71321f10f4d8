"""The Network page: every table of the open network, ready to edit."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QPoint, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QFrame, QMenu, QStackedWidget, QWidget

from pfscm_desktop import user_files
from pfscm_desktop.document.document import Document
from pfscm_desktop.jobs import JobManager
from pfscm_desktop.pages.network.controller import EditController
from pfscm_desktop.pages.network.dialogs import NotesDialog, TypicalProductsDialog
from pfscm_desktop.pages.network.document_model import DocumentModel
from pfscm_desktop.pages.network.guide import SetupGuide
from pfscm_desktop.pages.network.problems import ProblemCollector, ProblemsPanel
from pfscm_desktop.pages.network.sheet_editor import EmptyState, SheetEditor
from pfscm_desktop.pages.network.toolbars import EDITED_SHEETS, SheetTabs, ToolRow, cell_line
from pfscm_desktop.pages.network.upgrading import confirm_upgrade
from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.grid.grid import GridWidget
from pfscm_desktop.widgets.grid.selection import summary
from pfscm_desktop.widgets.layouts import hbox, page_action, vbox
from pfscm_engine import Network, Problem
from pfscm_engine.facade.tables import NOTES, SHEETS, Extras, Severity, changed_sheets, first_change, with_notes

_LAST_TABLE = "layout/table"
_LONGEST_TIP = 600


class NetworkPage(QWidget):
    selection_summary = Signal(str)
    status_message = Signal(str)
    """Emitted with what an edit did, for the status bar."""
    import_requested = Signal()
    run_requested = Signal()

    def __init__(self, document: Document, jobs: JobManager) -> None:
        super().__init__()
        self._document, self._jobs, self._settings = document, jobs, user_files.settings()
        self._editors: dict[str, SheetEditor] = {}
        self.collector = ProblemCollector(document, self)
        self.commands = commands = EditController(self)
        self.import_table = page_action(self, "Imp&ort…", "Ctrl+I", icon="import")
        self.import_table.setToolTip("Fill this table from a sheet or a CSV file (Ctrl+I)")
        find = page_action(self, "&Filter", "Ctrl+F", icon="filter")
        next_problem = page_action(self, "Ne&xt problem", "F8")
        self.typical_products = page_action(self, "Typical fertilizers…")
        self.show_map = page_action(self, "&Map", "Ctrl+M", icon="place")
        self.show_map.setToolTip("Show where the sites are, beside their table (Ctrl+M)")
        self.show_map.setCheckable(True)
        self.more_columns = page_action(self, "More columns")
        self.more_columns.setToolTip("Also show the optional columns and settings that this network does not use")
        self.more_columns.setCheckable(True)
        self.agronomy = page_action(self, "Show a&gronomy")
        self.agronomy.setCheckable(True)
        self.row_note = page_action(self, "Note on this ro&w")
        self.notes = page_action(self, "Notes on the networ&k…", icon="rename")
        self.notes.setIconText("Notes")
        self._shows_notes = False
        self._page_actions = (self.import_table, find, next_problem, self.row_note, self.notes, self.agronomy)
        self.edit_actions = [*commands.menu, find, commands.separator(), self.row_note, self.notes]
        self.edit_actions += [commands.separator(), self.import_table, next_problem, self.agronomy]

        self.guide, self.tabs, self.note = SetupGuide(document), SheetTabs(), EditWarningBar()
        rows = (commands.add, commands.duplicate, commands.close_lanes, commands.reset_lanes, commands.rename)
        others = (
            commands.separator(),
            commands.adjust,
            commands.vary,
            commands.revert,
            commands.months,
            self.import_table,
        )
        self.tools = ToolRow([*rows, commands.remove, *others])
        self.problems = ProblemsPanel(document)
        self._stack = QStackedWidget()
        vbox(
            self.guide,
            self.tabs,
            self.tools,
            (self._stack, 1),
            self.note,
            self.problems,
            parent=self,
            margins=(10, 4, 10, 3),
            spacing=4,
        )

        page_action(self, "Next table", "Ctrl+PgDown").triggered.connect(self._next_sheet)
        page_action(self, "Previous table", "Ctrl+PgUp").triggered.connect(self._previous_sheet)
        find.triggered.connect(self._start_filter)
        next_problem.triggered.connect(self.problems.go_to_next)
        self.import_table.triggered.connect(self.import_requested)
        self.typical_products.triggered.connect(lambda: TypicalProductsDialog(self, document).open())
        self.tabs.map_switch.setDefaultAction(self.show_map)
        self.tabs.more_switch.setDefaultAction(self.more_columns)
        self.tabs.notes_button.setDefaultAction(self.notes)
        for switch in (self.more_columns, self.agronomy):
            switch.toggled.connect(self._show_extras)
        self.row_note.triggered.connect(self._edit_row_note)
        self.notes.triggered.connect(self._edit_notes)
        document.confirm_upgrade = partial(confirm_upgrade, self, document)
        document.upgraded.connect(self._report_upgrade)
        self.show_map.triggered.connect(self._choose_map)
        commands.refused.connect(self.note.set_message)
        self.tabs.chosen.connect(self.show_sheet)
        self.tabs.chosen.connect(self._remember_sheet)
        self.tools.filter.textChanged.connect(self._filter)
        self.tools.filter.left.connect(self._focus_sheet)
        self.problems.chosen.connect(self.go_to)
        self.guide.sheet_chosen.connect(self.show_sheet)
        self.guide.sheet_chosen.connect(self._focus_sheet)
        self.guide.problem_chosen.connect(self.go_to)
        self.guide.run_requested.connect(self.run_requested)
        self.collector.changed.connect(self._mark)
        document.changed.connect(self._refresh)
        document.stepped.connect(self._show_step)
        document.loaded.connect(self._reset)
        document.commit_requested.connect(self._commit)
        self._reset()

    @property
    def editor(self) -> SheetEditor:
        """The sheet editor on screen."""
        editor = self._stack.currentWidget()
        assert isinstance(editor, SheetEditor)
        return editor

    @property
    def sheet_to_import(self) -> str:
        """The sheet of the grid that has the focus, which may be one of the details."""
        grid = self.commands.grid
        return grid.model.sheet if grid else self.editor.sheet

    def show_sheet(self, sheet: str) -> None:
        self._commit()
        if sheet not in self._editors:
            self._editors[sheet] = self._build(sheet)
        self._stack.setCurrentWidget(self._editors[sheet])
        self.tabs.show_sheet(sheet)
        self.guide.refresh(sheet)
        self.setFocusProxy(self.editor.grid)
        self._decide_on_map()
        self._activate(self.editor.grid, refresh=False)
        self._refresh()
        self.editor.mark(self.collector.problems)
        self._summarise()
        if not self.tabs.bar.hasFocus():
            self._focus_sheet()

    def go_to(self, problem: Problem) -> None:
        if problem.sheet in EDITED_SHEETS:
            self.show_cell(problem.sheet, problem.row, problem.column or 0)
        else:
            self.show_problems()

    def show_cell(self, sheet: str, row: int | None, column: int) -> None:
        """Goes to a cell of the table, lifting a filter that hides it."""
        self.show_sheet(sheet)
        model = self.editor.grid.model
        for switch in (self.more_columns, self.agronomy):
            if column not in model.table_columns or (row is not None and row not in model.table_rows):
                switch.setChecked(True)
        if row is not None and not self.editor.go_to(row, column):
            self.tools.filter.clear()
            self.editor.go_to(row, column)
        self._focus_sheet()

    def import_file(self, path: Path) -> None:
        # The dialog brings in the Excel libraries, which would slow the window's start.
        from pfscm_desktop.pages.network.import_dialog import ImportDialog

        self._commit()
        dialog = ImportDialog(self, self._document, self._jobs, self.sheet_to_import, path)
        dialog.imported.connect(self.tools.filter.clear)
        dialog.imported.connect(self.status_message)
        dialog.open()

    def show_problems(self) -> None:
        self.problems.show_problems(self.collector.problems)
        self.problems.toggle.setChecked(True)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._activate(self.editor.grid)

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        if not event.spontaneous():
            self._activate(None)

    def _build(self, sheet: str) -> SheetEditor:
        ways = [("Paste from Excel", self.commands.paste), ("Import a table…", self.import_table)]
        if sheet == "Products":
            ways.insert(0, (self.typical_products.text(), self.typical_products))
        editor = SheetEditor(
            self._document,
            sheet,
            None if sheet == "Settings" else EmptyState(self._document.network, sheet, self.commands.add, ways),
        )
        if editor.map:
            editor.map.chosen.connect(partial(self.show_cell, sheet, column=0))
        editor.grid_built.connect(self._connect_grid)
        editor.details_switched.connect(self._focus_details)
        self._connect_grid(editor.grid)
        self._stack.addWidget(editor)
        return editor

    def _connect_grid(self, grid: GridWidget[DocumentModel]) -> None:
        grid.view.set_active(False)
        grid.focused.connect(self._activate)
        grid.view.selection_moved.connect(self._summarise)
        grid.view.months_requested.connect(self.commands.vary.trigger)
        grid.model.refused.connect(self.note.set_message)
        grid.model.warned.connect(self.note.set_message)
        grid.model.status_message.connect(self.status_message)
        grid.menu_requested.connect(self._show_menu)

    def _activate(self, grid: GridWidget[DocumentModel] | None, refresh: bool = True) -> None:
        if (previous := self.commands.grid) and previous is not grid:
            previous.view.set_active(False)
        self.commands.act_on(grid)
        self.show_map.setEnabled(grid is not None and self.editor.map is not None)
        for action in self._page_actions:
            action.setEnabled(grid is not None)
        if grid:
            grid.view.set_active(True)
        if refresh:
            self._summarise()

    def _reset(self) -> None:
        """Rebuilds the editors for a newly opened network, dropping the old filters, sorts and widths."""
        self._activate(None)
        for editor in self._editors.values():
            self._stack.removeWidget(editor)
            editor.deleteLater()
        self._editors.clear()
        self._shows_notes = False
        with QSignalBlocker(self.agronomy):
            self.agronomy.setChecked(False)
        self.guide.start()
        last = self._settings.value(_LAST_TABLE)
        is_offered = last in EDITED_SHEETS and Extras().shows_sheet(self._document.network, str(last))
        self.show_sheet(self.guide.next_sheet or (str(last) if is_offered else "Manufacturers"))
        self.problems.toggle.setChecked(bool(self._document.problems) and not self.guide.active)
        self._mark()

    def _remember_sheet(self, sheet: str) -> None:
        self._settings.setValue(_LAST_TABLE, sheet)

    def _decide_on_map(self) -> None:
        """Shows or hides the map. Until the user has chosen, it shows where it takes no room from the figures."""
        editor = self.editor
        usual = editor.has_room_for_map((self.parentWidget() or self).width())
        editor.wants_map = bool(self._settings.value(f"layout/map of {editor.sheet}", usual, bool))
        self.show_map.setChecked(editor.wants_map)

    def _choose_map(self, wanted: bool) -> None:
        self._settings.setValue(f"layout/map of {self.editor.sheet}", wanted)
        self._decide_on_map()
        self.editor.refresh()

    def _show_step(self, before: Network) -> None:
        """Goes to the cell that an undo or redo changed, as Excel does."""
        after, editor = self._document.network, self.editor
        sheets = [sheet for sheet in changed_sheets(before, after) if sheet in EDITED_SHEETS]
        if not self.isVisible() or not sheets or before.months != after.months:
            return
        if editor.sheet in sheets or not editor.details_changed:
            sheet = editor.sheet if editor.sheet in sheets else sheets[0]
            row, column = first_change(before[sheet], after[sheet]) or (None, 0)
            if sheet != editor.sheet or (row is not None and not editor.is_selected(row, column)):
                self.show_cell(sheet, row, column)

    def _refresh(self) -> None:
        self.note.hide()
        network = self._document.network
        extras = Extras(self.more_columns.isChecked(), self._shows_notes, self.agronomy.isChecked())
        self.agronomy.setVisible(network.is_for_orders)
        self.notes.setToolTip(theme.tooltip("\n".join(network.notes)[:_LONGEST_TIP] or "Notes on the network"))
        self.tabs.offer([sheet for sheet in SHEETS if extras.shows_sheet(network, sheet)])
        self.editor.show_extras(extras)
        self.editor.refresh()
        self.tools.show_model(self.editor.grid.model)
        hidden = self.commands.grid is not None and not self.commands.grid.isVisibleTo(self)
        self._activate(self.editor.grid if hidden else self.commands.grid)

    def _show_extras(self) -> None:
        self._commit()
        self._refresh()
        self._mark()

    def _edit_row_note(self) -> None:
        if grid := self.commands.grid:
            self._shows_notes, row = True, grid.view.cursor_cell[0]
            self._show_extras()
            grid.view.go_to(row, grid.model.table_columns.index(SHEETS[grid.model.sheet].position(NOTES)))
            grid.view.open_editor()

    def _edit_notes(self) -> None:
        self._commit()
        base = self._document.base
        NotesDialog(
            self, self._document, "Notes on the network", "\n".join(base.notes), partial(with_notes, base)
        ).open()

    def _report_upgrade(self, renamed: str) -> None:
        self.status_message.emit("The network is now in format 2.")
        if renamed:
            self.note.set_message(renamed)

    def _mark(self) -> None:
        problems = self.collector.problems
        self.editor.mark(problems)
        self._explain_cell()
        self.guide.refresh()
        # While the guide leads, a table that is still to come is no mistake.
        to_come = self.guide.next_sheet is not None and not self.problems.toggle.isChecked()
        if to_come:
            problems = [problem for problem in problems if self._is_due(problem)]
        self.tabs.mark(problems)
        self.problems.show_problems(problems, "No problems so far" if to_come else "No problems")

    def _is_due(self, problem: Problem) -> bool:
        """Whether a problem is in a table that the guide has come to."""
        if problem.sheet == "Settings" and problem.severity is Severity.WARNING:
            return self.guide.next_sheet == "Settings"
        return len(self._document.network[problem.sheet or "Settings"]) > 0

    def _commit(self) -> None:
        if self.commands.grid:
            self.commands.grid.view.editors.finish()

    def _summarise(self) -> None:
        grid = self.commands.grid
        self.selection_summary.emit(summary(grid.model, grid.view.blocks()) if grid else "")
        self._explain_cell()

    def _explain_cell(self) -> None:
        if grid := self.commands.grid:
            self.tabs.set_message(*cell_line(grid.model, *grid.view.cursor_cell))

    def _filter(self, text: str) -> None:
        grid = self.editor.grid
        if text != grid.model.filter_text:
            grid.model.arrange(text, grid.model.sorted_by)
            self.tools.show_model(grid.model)
            self._activate(grid)

    def _start_filter(self) -> None:
        self.tools.filter.setFocus()
        self.tools.filter.selectAll()

    def _focus_sheet(self) -> None:
        self.editor.grid.setFocus()

    def _focus_details(self) -> None:
        if details := self.editor.details:
            self._activate(details.grid)
            if not details.tabs.hasFocus():
                details.grid.setFocus()

    def _next_sheet(self) -> None:
        sheets = self.tabs.sheets
        self.show_sheet(sheets[(sheets.index(self.editor.sheet) + 1) % len(sheets)])

    def _previous_sheet(self) -> None:
        self.show_sheet(self.tabs.sheets[self.tabs.sheets.index(self.editor.sheet) - 1])

    def _show_menu(self, grid: GridWidget[DocumentModel], point: QPoint) -> None:
        self._activate(grid)
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addActions([*self.commands.menu, self.row_note])
        menu.popup(point)


class EditWarningBar(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.message = theme.label(role="warning", wrap=True)
        close = theme.icon_button("close", "Hide this message")
        theme.set_role(self, "warning-note")
        hbox((self.message, 1), close, parent=self, margins=(12, 3, 6, 3))
        close.clicked.connect(self.hide)
        self.hide()

    def set_message(self, message: str) -> None:
        self.message.setText(message)
        self.show()
