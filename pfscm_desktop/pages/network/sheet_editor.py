"""One sheet's grid, with the details of its selected row below."""

from collections.abc import Iterable, Sequence

import numpy as np
from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import QAbstractItemView, QPushButton, QSplitter, QStackedLayout, QTabBar, QVBoxLayout, QWidget

from pfscm_desktop import user_files
from pfscm_desktop.document.document import Document
from pfscm_desktop.pages.network.document_model import DocumentModel
from pfscm_desktop.pages.network.lane_model import LaneModel
from pfscm_desktop.pages.network.settings_model import SettingsModel
from pfscm_desktop.pages.network.sheet_model import SheetModel
from pfscm_desktop.pages.network.site_map import SiteMap
from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.formatting import format_number
from pfscm_desktop.widgets.grid.grid import GridWidget
from pfscm_desktop.widgets.layouts import STRETCH, STYLE_MARGINS, hbox, vbox
from pfscm_engine import Network, Problem
from pfscm_engine.facade.tables import NAMING_SHEETS, SHEETS, SITE_SHEETS, Extras, advice_for, row_noun, uses

_TEXT_WIDTH = 520
_WITHOUT_ROWS = {
    "Lanes": "Every lane costs what its distance says. To change one, add it here, or open a site's Lanes.",
    "Recycling": "Without a centre, no leachate is collected and all phosphate is bought.",
    "Farm minimum": "No farm has to receive any particular product.",
    "Farm maximum": "Every farm may receive any amount of each product.",
    "Farm response": "Every farm responds as the figures in Products say.",
    "Opening stock": "Every warehouse starts empty.",
    "Closing stock": "Every warehouse may end empty.",
    "Orders": "A farm with orders receives just what it orders, in tons of product. Import reads a list from your ERP.",
    "Lines": "Add a line where products share its hours. Then give their rows in Production the Line and a Rate.",
    "Storage": "Add a row to let a plant or distributor store a material, or to hold a safety stock.",
    "In transit": "Add what is already paid for and on its way, under the month in which it arrives.",
    "Contracts": "Add the least and the most that you have agreed to buy from a mine or supplier.",
    "By month": "Select a price, cost or limit in any table and choose Vary by month. Its months are kept here.",
}
_NAME_WIDTH = 260
_DETAIL_SHARE = 0.4
_MAP_SHARE = 0.3
_MOST_DETAIL_ROWS = 13


class EmptyState(QWidget):
    """Explains a table with no rows. It lies over the grid, whose empty row still takes typing and pasting."""

    def __init__(self, network: Network, sheet: str, add: QAction, others: Iterable[tuple[str, QAction]]) -> None:
        super().__init__()
        noun = row_noun(sheet)
        advice = theme.label(
            advice_for(network).get(sheet) or f"This is optional. {_WITHOUT_ROWS[sheet]}", "muted", wrap=True
        )
        advice.setFixedSize(_TEXT_WIDTH, advice.heightForWidth(_TEXT_WIDTH))
        heading = theme.label(f"No {noun}{'' if SHEETS[sheet].name == 'Recycling' else 's'} yet", "figure")
        buttons = hbox(STRETCH)
        for text, action in ((f"Add {noun}", add), *others):
            button = QPushButton(text)
            theme.set_role(button, "primary" if action is add else "")
            button.clicked.connect(action.trigger)
            buttons.addWidget(button)
        buttons.addStretch()
        layout = vbox(parent=self, spacing=10, margins=STYLE_MARGINS)
        for text_label in (heading, advice):
            text_label.setAlignment(Qt.AlignmentFlag.AlignCenter)
            layout.addWidget(text_label, alignment=Qt.AlignmentFlag.AlignHCenter)
        layout.addLayout(buttons)


class DetailsPanel(QWidget):
    grid_built = Signal(GridWidget)
    switched = Signal()

    def __init__(self, document: Document, sheet: str) -> None:
        super().__init__()
        self._document, self._sheet = document, sheet
        places = sorted(uses(sheet), key=lambda place: SHEETS[place[0]].since)
        self._places = [place for place in places if place[0] != "Lanes"]
        if sheet == "Farms" and document.network.is_for_orders:
            self._places.sort(key=lambda place: place[0] != "Orders")
        self._grids: dict[int, GridWidget[DocumentModel]] = {}
        self.extras = Extras()
        self._owner: str | None = None
        self._problems: Sequence[Problem] = ()
        self.title = theme.label(role="heading")
        self.tabs = theme.named(QTabBar(expanding=False), "Details")
        for name in [*(other for other, _ in self._places), *["Lanes"] * (sheet in SITE_SHEETS)]:
            self.tabs.addTab(name)
        self._stack = QStackedLayout()
        top = hbox(self.title, (self.tabs, 1), spacing=12)
        vbox(top, (self._stack, 1), parent=self, spacing=2)
        self.tabs.currentChanged.connect(self._switch)

    @property
    def grid(self) -> GridWidget[DocumentModel]:
        tab = self.tabs.currentIndex()
        if tab not in self._grids:
            place = self._places[tab] if tab < len(self._places) else None
            model = SheetModel(self._document, *place) if place else LaneModel(self._document, self._sheet)
            model.owner = self._owner
            model.refresh()
            self._grids[tab] = grid = GridWidget[DocumentModel](model)
            grid.view.setAccessibleName(f"{model.sheet} of the selected {row_noun(self._sheet)}")
            self._stack.addWidget(grid)
            self.grid_built.emit(grid)
        return self._grids[tab]

    def show_owner(self, owner: str | None) -> None:
        self._owner, network = owner, self._document.network
        with QSignalBlocker(self.tabs):
            for tab, (other, _) in enumerate(self._places):
                if self.tabs.isTabVisible(tab) != (is_shown := self._has_tab_for(other)):
                    self.tabs.setTabVisible(tab, is_shown)
        grid = self.grid
        title = owner or f"Select a {row_noun(self._sheet)}"
        self.title.setText(self.title.fontMetrics().elidedText(title, Qt.TextElideMode.ElideRight, _NAME_WIDTH))
        for tab, (other, position) in enumerate(self._places):
            count = int(np.count_nonzero(network[other].cells[:, position] == owner)) if owner else 0
            self.tabs.setTabText(tab, f"{other} ({format_number(count)})" if count else other)
        moved, grid.model.owner, grid.model.extras = grid.model.owner != owner, owner, self.extras
        grid.model.refresh()
        if moved:
            grid.view.sort_by(grid.model.sorted_by)
        self._stack.setCurrentWidget(grid)
        self.mark(self._problems)

    def mark(self, problems: Sequence[Problem]) -> None:
        self._problems = problems
        self.grid.model.mark(problems)
        self.grid.view.viewport().update()

    def _has_tab_for(self, other: str) -> bool:
        """A site has a tab for each of its tables. A product has one for a site's only once that is in use."""
        network = self._document.network
        if self._sheet == "Products" and SHEETS[other].since > 1:
            return len(network[other]) > 0
        return self.extras.shows_sheet(network, other)

    def _switch(self) -> None:
        self._document.commit_typing()
        self.show_owner(self._owner)
        self.switched.emit()


class SheetEditor(QSplitter):
    grid_built = Signal(GridWidget)
    """Emitted with a detail grid when it is first shown."""
    details_switched = Signal()

    def __init__(self, document: Document, sheet: str, empty_state: QWidget | None) -> None:
        super().__init__(Qt.Orientation.Vertical)
        self.sheet = sheet
        model = SettingsModel(document) if sheet == "Settings" else SheetModel(document, sheet)
        model.refresh()
        self.grid = GridWidget[DocumentModel](model)
        self.grid.view.setAccessibleName(sheet)
        self.details = DetailsPanel(document, sheet) if sheet in NAMING_SHEETS else None
        self._empty_state = empty_state
        self._sized = False
        self.details_changed = False
        """Whether the last refresh changed what the details show."""
        self.setChildrenCollapsible(False)
        self.setHandleWidth(6)
        self._map_splitter = QSplitter(childrenCollapsible=False, handleWidth=6)
        self._map_splitter.addWidget(self.grid)
        self.addWidget(self._map_splitter)
        self.map = SiteMap(sheet) if sheet in SITE_SHEETS else None
        self.wants_map = False
        if self.map:
            self._map_splitter.addWidget(self.map)
            self._map_splitter.setStretchFactor(0, 1)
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

    def show_extras(self, extras: Extras) -> None:
        self.grid.model.extras = extras
        if self.details:
            self.details.extras = extras

    def go_to(self, table_row: int, position: int) -> bool:
        """Selects a cell, or returns False if the filter hides its row."""
        model, view, column = self.grid.model, self.grid.view, self._column_showing(position)
        if (row := model.row_showing(table_row)) is None:
            return False
        view.scrollTo(model.index(row, column), QAbstractItemView.ScrollHint.PositionAtCenter)
        view.go_to(row, column)
        return True

    def is_selected(self, table_row: int, position: int) -> bool:
        row, column = self.grid.model.row_showing(table_row), self._column_showing(position)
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
                self._map_splitter.setSizes([round(self.width() * share) for share in (1 - _MAP_SHARE, _MAP_SHARE)])
                user_files.remember_splitter(self._map_splitter, f"map beside {self.sheet}")

    def _column_showing(self, position: int) -> int:
        columns = self.grid.model.table_columns
        return columns.index(position) if position in columns else 0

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
