"""Takes a workbook's sheets through the steps of reading, in the order that lets limits be refused early."""

from dataclasses import replace

from pfscm_engine.data.limits import MOST_ROWS, passed_limits, too_many_rows
from pfscm_engine.data.network import Network
from pfscm_engine.data.parsing.names import fold
from pfscm_engine.data.parsing.numbers import decimal_mark_of
from pfscm_engine.data.problems import InputError, Problem
from pfscm_engine.data.schema import Number, Text
from pfscm_engine.data.sheets import DEFAULT_CURRENCY, SHEETS
from pfscm_engine.excel.books import Book
from pfscm_engine.excel.books.book import LAST_ROW
from pfscm_engine.excel.grid import Kept, as_text
from pfscm_engine.excel.reading.data_rows import data_rows
from pfscm_engine.excel.reading.diagnostics import Diagnostics, SheetDiagnostics
from pfscm_engine.excel.reading.headers import Layout, find_layout
from pfscm_engine.excel.reading.month_columns import set_matching_months, set_plan_months
from pfscm_engine.excel.reading.settings import SettingRows
from pfscm_engine.excel.reading.side_content import (
    assign_sheets,
    read_other_sheets,
    report_side_content,
    titles_in_format,
    with_every_column,
)
from pfscm_engine.excel.reading.spelling import respelt
from pfscm_engine.excel.reading.stated_units import refuse_stated_units
from pfscm_engine.excel.reading.tables import Conventions, number_texts, read_table

_SIZE_SHEETS = ("Products", "Mines", "Suppliers", "Manufacturers", "Distributors", "Recycling", "Production", "Orders")
_READ_FIRST = ("Settings", "Farms")
_SPARE_ROWS = 5000
"""Room for titles, subtotals and notes, on a sheet whose rows are limited."""


class WorkbookReading:
    """Reads a workbook into `network` and `diagnostics`."""

    def __init__(self, book: Book, file_name: str) -> None:
        self.diagnostics = Diagnostics()
        self._book = book
        self._titles = assign_sheets(book, file_name, self.diagnostics)
        self._layouts: dict[str, Layout] = {}
        self._rows: dict[str, list[int]] = {}
        self._declared: set[str] = set()
        self._months: tuple[str, ...] | None = None
        self._version = 1
        self.network = self._read()

    def follows_from_layout(self, problem: Problem) -> bool:
        """Returns whether a problem in the network only echoes an error in the workbook's layout."""
        if problem.sheet not in self._rows:
            return problem.sheet is not None and any(error.sheet == problem.sheet for error in self.diagnostics.errors)
        if problem.column is None:
            return problem.sheet == "Farms" and self._months is None
        positions = SHEETS[problem.sheet].positions_of(self._version, self.network[problem.sheet].cells.shape[1])
        return problem.column not in {positions[at] for at, _, _ in self._layouts[problem.sheet].declared}

    def _read(self) -> Network:
        self._locate("Settings")
        self._pick_rows("Settings")
        settings = None
        if "Settings" in self._rows:
            settings = SettingRows(self._layouts["Settings"], self._rows["Settings"], self._found("Settings"))
            self._version = settings.version
        self._titles = titles_in_format(self._titles, self._version, self.diagnostics)
        notes = read_other_sheets(self._book, self._titles, self._version, self.diagnostics)
        # Farms is left out, since reading stops at its own limit, which says more.
        self._book.refuse_too_many_cells(title for name, title in self._titles.items() if name not in _READ_FIRST)
        for name in ("Farms", *_SIZE_SHEETS):
            self._locate(name)
        self._find_months()
        for name in ("Farms", *_SIZE_SHEETS):
            self._pick_rows(name)
        months = self._months or ()
        if passed := passed_limits(
            {name: len(self._rows.get(name, ())) for name in SHEETS}, len(months), self._version
        ):
            raise InputError(passed)
        for name in SHEETS:
            if name not in (*_READ_FIRST, *_SIZE_SHEETS):
                self._locate(name)
                self._pick_rows(name)

        texts = settings.number_texts() if settings else set()
        for name, numbers in self._rows.items():
            texts |= number_texts(self._layouts[name], numbers)
        conventions = Conventions(decimal_mark_of(texts), (settings and settings.currency) or DEFAULT_CURRENCY)
        for name, numbers in self._rows.items():
            refuse_stated_units(self._layouts[name], numbers, conventions.currency, self._found(name))
        tables = [
            settings.table(conventions)
            if settings and name == "Settings"
            else read_table(self._layouts[name], numbers, len(months), conventions, self._found(name))
            for name, numbers in self._rows.items()
        ]
        whole = [
            with_every_column(table, self._layouts[table.sheet.name], self._version, self.diagnostics)
            for table in tables
        ]
        network = replace(Network.from_rows(months, {}), notes=notes).with_tables(*whole)
        return network.with_tables(*(respelt(network, table, self._kept_cells(table.sheet.name)) for table in whole))

    def _found(self, name: str) -> SheetDiagnostics:
        return SheetDiagnostics(self.diagnostics, name, self._titles[name])

    def _locate(self, name: str) -> None:
        if name not in self._titles:
            return
        title, found = self._titles[name], self._found(name)
        grid = self._book.grid(title, MOST_ROWS.get(name, LAST_ROW) + _SPARE_ROWS)
        if grid.cut_short:
            raise InputError([too_many_rows(name)])
        if grid.has_formulas:
            found.leave_behind("formulas")
            if self._book.calculated_by_hand:
                message = "Excel is set to calculate by hand, so the saved values of formulas may be old."
                self.diagnostics.warn(name, title, f"{message} Press F9 in Excel, and save.")
        if title in self._book.hidden and len(grid.rows) > 1:
            self.diagnostics.warn(name, title, "This sheet is hidden in Excel, but is read like the others.")
        if not grid.rows and name == "Settings":
            found.error(1, 1, "The sheet is empty. Copy it from the template, and fill it in.")
        elif grid.rows and (layout := find_layout(grid, SHEETS[name].of(self._version), found)):
            self._layouts[name] = layout

    def _find_months(self) -> None:
        if farms := self._layouts.get("Farms"):
            production = self._layouts["Production"].others if "Production" in self._layouts else []
            self._months = set_plan_months(farms, {fold(header.label) for header in production}, self._found("Farms"))

    def _pick_rows(self, name: str) -> None:
        if name not in self._layouts:
            return
        layout, found = self._layouts[name], self._found(name)
        has_data = max(layout.grid.rows) > layout.header_row
        if not has_data and name not in ("Settings", "Farms"):
            # With no rows, no header can cause a wrong plan.
            if len(layout.grid.rows) > 1:
                found.leave_behind("a title or notes above the header")
            return
        if layout.sheet.months and self._months is None:
            layout.others = []
        elif layout.sheet.months and name != "Farms":
            set_matching_months(layout, self._layouts["Farms"], found)
        report_side_content(layout, found)
        if layout.grid.last_coloured_row > layout.header_row:
            found.leave_behind("coloured cells")
        if all(layout.fixed[: 2 if name == "Settings" else layout.sheet.of(layout.sheet.since).keys]):
            self._rows[name] = data_rows(layout, found, self._declared)
            if isinstance(layout.sheet.columns[0].kind, Text):
                names = (layout.grid.rows[number].get(layout.read[0].column) for number in self._rows[name])
                self._declared.update(map(fold, map(as_text, names)))

    def _kept_cells(self, name: str) -> set[tuple[int, int]]:
        rows = [self._layouts[name].grid.rows[number] for number in self._rows[name]]
        return {
            (index, SHEETS[name].position(column.header))
            for _, column, header in self._layouts[name].declared
            if not isinstance(column.kind, Number)
            for index, row in enumerate(rows)
            if isinstance(row.get(header.column), Kept)
        }
