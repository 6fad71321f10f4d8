"""The grid model of one site's lanes, each with its cost by distance and cells to override, limit or close it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pfscm_desktop.document.document import Document
from pfscm_desktop.pages.network.document_model import DocumentModel
from pfscm_desktop.widgets.grid.heading import ColumnHeading
from pfscm_desktop.widgets.grid.model import Entries
from pfscm_engine import Network
from pfscm_engine.facade import tables
from pfscm_engine.facade.tables import CLOSED, COST, SHEETS, Blank, Cell, Column, Number, SiteLane, Text

_COLUMNS = SHEETS["Lanes"].columns
_BY_DISTANCE = "Great-circle km × road factor × the leg's freight ÷ truck size, shown to four decimals."
_OVERRIDE = "Type a cost to use instead of the one by distance, or closed. Clear the cell to go back."
_PRICING = [
    ColumnHeading(
        Column("Priced by", Text(), "The setting with this leg's rate.", blank=Blank.NOT_SET), editable=False
    ),
    ColumnHeading(Column("By distance", Number(), _BY_DISTANCE, "per t", Blank.NOT_SET), editable=False),
]


class LaneModel(DocumentModel):
    def __init__(self, document: Document, site_sheet: str) -> None:
        super().__init__(document, "Lanes")
        self._site_sheet = site_sheet
        self.lanes: list[SiteLane] = []
        """Each source's lane."""
        self.frozen = 2

    @property
    def cost_column(self) -> int:
        return self.table_columns.index(COST)

    def rebuild(self, network: Network) -> None:
        self.lanes = tables.lanes_of(network, self._site_sheet, self.owner) if self.owner else []
        if network.format_version > 1:
            # Here most sellers may be reached through a port alone, and would bury the real lanes.
            self.lanes.sort(key=lambda lane: not lane.exists)
        self.table_rows = [lane.row for lane in self.lanes]
        self.if_empty = "It has no lanes yet. Add one, or add sites at their other end." if self.owner else ""
        shown = [at for at, column in enumerate(_COLUMNS) if self.shows(column)]
        before = [at for at in shown if at < COST]
        self.table_columns = [*before, None, None, *shown[len(before) :]]
        headings = [_heading(at) for at in shown]
        headings[len(before) : len(before)] = _PRICING
        cells = np.full((len(self.lanes), len(headings)), None, dtype=object)
        for source, lane in enumerate(self.lanes):
            row = [lane.origin, lane.target, *[None] * (len(shown) - 2)]
            if lane.row is not None:
                row = network["Lanes"].cells[lane.row, shown].tolist()
            cost = None if lane.by_distance is None else round(lane.by_distance, 4)
            cells[source] = [*row[: len(before)], lane.rate, cost, *row[len(before) :]]
        self.show_cells(headings, cells)

    def edited(self, entries: Entries) -> Network:
        values: dict[tuple[SiteLane, int], Cell] = {}
        for (source, column), value in entries.items():
            if (position := self.table_columns[column]) is not None:
                values[self.lanes[source], position] = value
        return tables.set_lane_cells(self.document.network, values)

    def with_rows_for(self, sources: Sequence[int]) -> tuple[Network, list[int]]:
        lanes, document = [self.lanes[source] for source in sources], self.document
        return tables.with_lanes_listed(document.network, lanes, priced=document.scenario is not None)

    def choices(self, column: int) -> list[str] | None:
        position = self.table_columns[column]
        if position is None or not self.headings[column].editable:
            return None
        return [CLOSED] if position == COST else tables.choices(self.document.network, ("Lanes", position))

    def placeholder(self, source: int, column: int) -> str:
        lane, cost = self.lanes[source], self.cost_column
        if column == cost:
            return "by distance" if lane.by_distance is not None else "" if lane.exists else "no lane"
        if column == cost - 1:
            return "no coordinates"
        return super().placeholder(source, column) if lane.exists else ""


def _heading(position: int) -> ColumnHeading:
    column = _COLUMNS[position]
    if position == COST:
        column = replace(column, help=_OVERRIDE, unit="per t, or closed")
    return ColumnHeading(column, editable=position > 1)
