"""The dialog that opens a cell's months, for one row or several."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QPushButton, QWidget

from pfscm_desktop.pages.network.document_model import DocumentModel
from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.dialogs import FormDialog
from pfscm_desktop.widgets.formatting import format_number
from pfscm_desktop.widgets.grid import commands
from pfscm_desktop.widgets.grid.grid import GridWidget
from pfscm_desktop.widgets.grid.heading import ColumnHeading
from pfscm_desktop.widgets.grid.model import CellModel, Entries
from pfscm_desktop.widgets.layouts import hbox, page_action
from pfscm_engine.facade import tables
from pfscm_engine.facade.tables import Blank, Cell, Column, EditError, Text

_MOST_ROWS_SHOWN = 10
_SHARE_OF_WINDOW = 0.94


class MonthValuesModel(CellModel):
    """The months being typed, which reach the network only when the dialog is accepted."""

    def __init__(self, usual: Sequence[str]) -> None:
        super().__init__()
        self._usual = usual

    def store(self, _label: str, entries: Entries) -> None:
        cells = self.cells.copy()
        for cell, value in entries.items():
            cells[cell] = value
        self.show_cells(self.headings, cells)

    def placeholder(self, source: int, _column: int) -> str:
        return self._usual[source]


class VaryDialog(FormDialog):
    def __init__(self, parent: QWidget, model: DocumentModel, sources: Sequence[int], column: int) -> None:
        self._document, self._sheet, self._header = model.document, model.sheet, model.headings[column].column.header
        declared = tables.varying_column(self._sheet, self._header)
        assert declared is not None
        self._network, self._rows = model.with_rows_for(sources)
        super().__init__(parent, f"Vary {self._header} by month", "OK")
        table, months = self._network[self._sheet], self._network.months
        given = self._network.month_overrides(self._sheet, self._header)
        keys = table.cells[:, : table.sheet.keys]
        rows = [[" · ".join(filter(None, keys[row])), *given.get(row, [None] * len(months))] for row in self._rows]
        usual = (tables.table_value(table, row, self._header) for row in self._rows)
        self.grid = GridWidget(
            MonthValuesModel(
                [
                    format_number(value) if isinstance(value, float) else value or model.placeholder(source, column)
                    for value, source in zip(usual, sources, strict=True)
                ]
            )
        )
        names = Column("Name", Text(), "The row whose months these are.", blank=Blank.NOT_SET)
        monthly = replace(declared, help=f"{declared.help} A blank month takes the table's value.")
        self.grid.model.currency = model.currency
        self.grid.model.show_cells(
            [ColumnHeading(names, editable=False), *(ColumnHeading(monthly, label) for label in months)],
            np.array(rows, dtype=object),
        )
        self.grid.view.setAccessibleName(f"{self._header} by month")
        self.grid.model.refused.connect(self.show_error)
        self.same = QPushButton("&Same in every month", autoDefault=False)
        self.same.setToolTip("Clear the months, so that the table's value counts in all of them")
        self.same.clicked.connect(self._clear_all)
        hint = "Type or paste the months that differ. One left blank takes the table's value, shown in italics."
        self.body.removeItem(self.form)
        self.body.insertLayout(0, hbox((theme.label(hint, "muted", wrap=True), 1), self.same))
        self.body.insertWidget(1, self.grid, 1)
        keyed: dict[str | QKeySequence.StandardKey, Callable[[GridWidget[MonthValuesModel]], object]] = {
            QKeySequence.StandardKey.Copy: GridWidget.copy,
            QKeySequence.StandardKey.Paste: GridWidget.paste,
            "Del": lambda grid: commands.fill(grid.model, grid.view.blocks(), None, "Clear"),
            "Ctrl+D": lambda grid: commands.fill_down(grid.model, grid.view.blocks()),
            "Ctrl+R": lambda grid: commands.fill_right(grid.model, grid.view.blocks()),
        }
        for key, command in keyed.items():
            page_action(self, "", key).triggered.connect(lambda _=False, command=command: self._run(command))
        line = self.grid.view.verticalHeader().defaultSectionSize()
        self.grid.setMinimumHeight((min(len(rows), _MOST_ROWS_SHOWN) + 3) * line + 4)
        widest = round(parent.window().width() * _SHARE_OF_WINDOW)
        self.resize(min(max(self.grid.width_of_columns() + 40, 720), widest), self.minimumSizeHint().height())
        self.grid.view.go_to(0, 1)
        self.grid.setFocus()

    def apply(self) -> None:
        self.grid.view.editors.finish()
        months: dict[int, list[Cell]] = dict(zip(self._rows, self.grid.model.cells[:, 1:].tolist(), strict=True))
        varied = tables.vary(self._network, self._sheet, self._header, months)
        # A lane that was listed only to be varied is not listed for nothing.
        if varied != self._network:
            self._document.apply("Vary by month", varied)

    def _run(self, command: Callable[[GridWidget[MonthValuesModel]], object]) -> None:
        self.grid.view.editors.finish()
        try:
            command(self.grid)
        except EditError as error:
            self.show_error(str(error))

    def _clear_all(self) -> None:
        self.grid.view.editors.finish()
        months = np.ndindex(self.grid.model.cells[:, 1:].shape)
        self.grid.model.store("Clear", {(row, month + 1): None for row, month in months})
