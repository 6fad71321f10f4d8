"""One sheet's grid, with the details of its selected row below."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QAbstractItemView, QSplitter, QVBoxLayout, QWidget

from pfscm_desktop import user_files
from pfscm_desktop.editing.document import Document
from pfscm_desktop.pages.network.details import Details
from pfscm_desktop.pages.network.settings_model import SettingsModel
from pfscm_desktop.pages.network.sheet_model import DocumentModel, SheetModel
from pfscm_desktop.pages.network.site_map import SiteMap
from pfscm_desktop.tables.grid import Grid
from pfscm_engine.data.edits.references import NAMING_SHEETS, SITE_SHEETS
from pfscm_engine.data.problems import Problem

_DETAIL_SHARE = 0.4
_MAP_SHARE = 0.3
_MOST_DETAIL_ROWS = 13


class SheetEditor(QSplitter):
    grid_built = Signal(Grid)
    """For a detail grid, on its first showing."""
    details_switched = Signal()

    def __init__(self, document: Document, sheet: str, empty_state: QWidget | None) -> None:
        super().__init__(Qt.Orientation.Vertical)
        self.sheet = sheet
        model = SettingsModel(document) if sheet == "Settings" else SheetModel(document, sheet)
        model.refresh()
        self.grid = Grid[DocumentModel](model)
        self.grid.view.setAccessibleName(sheet)
        self.details = Details(document, sheet) if sheet in NAMING_SHEETS else None
        self._empty_state = empty_state
        self._sized = False
        self.details_changed = False
        """Whether the last refresh changed what the details show."""
        self.setChildrenCollapsible(False)
        self.setHandleWidth(6)
        self._beside = QSplitter(childrenCollapsible=False, handleWidth=6)
        self._beside.addWidget(self.grid)
        self.addWidget(self._beside)
        self.map = SiteMap(sheet) if sheet in SITE_SHEETS else None
        self.wants_map = False
        if self.map:
            self._beside.addWidget(self.map)
            self._beside.setStretchFactor(0, 1)
        if empty_state:
            QVBoxLayout(self.grid.view.viewport()).addWidget(empty_state, alignment=Qt.AlignmentFlag.AlignCenter)
        if self.details:
            self.addWidget(self.details)
            self.setCollapsible(1, True)
            self.details.grid_built.connect(self.grid_built)
            self.details.switched.connect(self.details_switched)
            self.grid.view.selection_moved.connect(self._follow_cursor)
        self._owner: str | None = None

    def refresh(self) -> None:
        self.grid.model.refresh()
        empty = not len(self.grid.model.cells)
        if self._empty_state:
            self._empty_state.setVisible(empty)
        if self.details:
            self._owner, shown = self._selected_name(), self.details.grid.model.cells
            self.details.show_owner(self._owner)
            self.details_changed = not np.array_equal(shown, self.details.grid.model.cells)
            self.details.setVisible(not empty)
        self._show_map()

    def has_room_for_map(self, page_width: int) -> bool:
        totals = 0 if self.grid.row_totals.isHidden() else self.grid.row_totals.width()
        return self.grid.width_of_columns() + totals <= page_width * (1 - _MAP_SHARE)

    def go_to(self, table_row: int, column: int) -> bool:
        """False if the filter hides the row."""
        model, view = self.grid.model, self.grid.view
        if (row := model.row_showing(table_row)) is None:
            return False
        view.scrollTo(model.index(row, column), QAbstractItemView.ScrollHint.PositionAtCenter)
        view.go_to(row, column)
        return True

    def is_selected(self, table_row: int, column: int) -> bool:
        row = self.grid.model.row_showing(table_row)
        return row is not None and any(row in rows and column in columns for rows, columns in self.grid.view.blocks())

    def mark(self, problems: Sequence[Problem]) -> None:
        self.grid.model.mark(problems)
        self.grid.view.viewport().update()
        if self.details:
            self.details.mark(problems)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if not self._sized:
            self._sized = True
            # A short list leaves its spare room to the details.
            rows, line = self.grid.model.rowCount() + 5, self.grid.view.verticalHeader().defaultSectionSize()
            main = min(
                max(rows, 11) * line, self.height() - min(self.height() * _DETAIL_SHARE, _MOST_DETAIL_ROWS * line)
            )
            self.setSizes([round(main), round(self.height() - main)])
            if self.details:
                user_files.remember_splitter(self, f"details of {self.sheet}")
            if self.map:
                self._beside.setSizes([round(self.width() * share) for share in (1 - _MAP_SHARE, _MAP_SHARE)])
                user_files.remember_splitter(self._beside, f"map beside {self.sheet}")

    def _show_map(self) -> None:
        if self.map:
            self.map.show_site(self.grid.model.document.network, self._owner)
            self.map.setVisible(self.wants_map and len(self.grid.model.cells) > 0)

    def _selected_name(self) -> str | None:
        name = self.grid.model.value(self.grid.view.cursor_cell[0], 0)
        return name if isinstance(name, str) else None

    def _follow_cursor(self) -> None:
        if self.details and (name := self._selected_name()) != self._owner:
            self._owner = name
            self.details.show_owner(name)
            self._show_map()
