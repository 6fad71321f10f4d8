"""The selected site's or product's own rows from the other tables."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QStackedLayout, QTabBar, QVBoxLayout, QWidget

from pfscm_desktop import theme
from pfscm_desktop.editing.document import Document
from pfscm_desktop.pages.network.lane_model import LaneModel
from pfscm_desktop.pages.network.sheet_model import DocumentModel, SheetModel
from pfscm_desktop.tables.grid import Grid
from pfscm_desktop.tables.number_format import format_number
from pfscm_engine.data.edits.references import SITE_SHEETS, row_noun, uses
from pfscm_engine.data.problems import Problem

_NAME_WIDTH = 260


class Details(QWidget):
    grid_built = Signal(Grid)
    switched = Signal()

    def __init__(self, document: Document, sheet: str) -> None:
        super().__init__()
        self._document, self._sheet = document, sheet
        self._places = [place for place in uses(sheet) if place[0] != "Lanes"]
        self._grids: dict[int, Grid[DocumentModel]] = {}
        self._owner: str | None = None
        self._problems: Sequence[Problem] = ()
        self.title = theme.label(role="heading")
        self.tabs = theme.named(QTabBar(expanding=False), "Details")
        for name in [*(other for other, _ in self._places), *["Lanes"] * (sheet in SITE_SHEETS)]:
            self.tabs.addTab(name)
        self._stack = QStackedLayout()
        top = QHBoxLayout()
        top.setSpacing(12)
        top.addWidget(self.title)
        top.addWidget(self.tabs, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addLayout(top)
        layout.addLayout(self._stack, 1)
        self.tabs.currentChanged.connect(self._switch)

    @property
    def grid(self) -> Grid[DocumentModel]:
        tab = self.tabs.currentIndex()
        if tab not in self._grids:
            place = self._places[tab] if tab < len(self._places) else None
            model = SheetModel(self._document, *place) if place else LaneModel(self._document, self._sheet)
            model.owner = self._owner
            model.refresh()
            self._grids[tab] = grid = Grid[DocumentModel](model)
            grid.view.setAccessibleName(f"{model.sheet} of the selected {row_noun(self._sheet)}")
            self._stack.addWidget(grid)
            self.grid_built.emit(grid)
        return self._grids[tab]

    def show_owner(self, owner: str | None) -> None:
        self._owner, grid, network = owner, self.grid, self._document.network
        title = owner or f"Select a {row_noun(self._sheet)}"
        self.title.setText(self.title.fontMetrics().elidedText(title, Qt.TextElideMode.ElideRight, _NAME_WIDTH))
        for tab, (other, position) in enumerate(self._places):
            count = int(np.count_nonzero(network[other].cells[:, position] == owner)) if owner else 0
            self.tabs.setTabText(tab, f"{other} ({format_number(count)})" if count else other)
        moved, grid.model.owner = grid.model.owner != owner, owner
        grid.model.refresh()
        if moved:
            grid.view.sort_by(grid.model.sorted_by)
        self._stack.setCurrentWidget(grid)
        self.mark(self._problems)

    def mark(self, problems: Sequence[Problem]) -> None:
        self._problems = problems
        self.grid.model.mark(problems)
        self.grid.view.viewport().update()

    def _switch(self) -> None:
        self._document.commit_typing()
        self.show_owner(self._owner)
        self.switched.emit()
