"""The grid model of one site's lanes, each with its cost by distance and a cell to override or close it."""

from dataclasses import replace

import numpy as np

from pfscm_desktop.document.document import Document
from pfscm_desktop.pages.network.sheet_model import DocumentModel
from pfscm_desktop.widgets.grid.heading import ColumnHeading
from pfscm_desktop.widgets.grid.model import Entries
from pfscm_engine import Network
from pfscm_engine.facade.tables import CLOSED, COST, SHEETS, Blank, Column, Number, Text, lanes_of, set_lane_costs

_FROM, _TO, _COST = SHEETS["Lanes"].of(1).columns
_BY_DISTANCE = "Great-circle km × road factor × the leg's freight ÷ truck size, shown to four decimals."
_OVERRIDE = "Type a cost to use instead of the one by distance, or closed. Clear the cell to go back."
_HEADINGS = [
    ColumnHeading(_FROM, editable=False),
    ColumnHeading(_TO, editable=False),
    ColumnHeading(
        Column("Priced by", Text(), "The setting with this leg's rate.", blank=Blank.NOT_SET), editable=False
    ),
    ColumnHeading(Column("By distance", Number(), _BY_DISTANCE, "per t", Blank.NOT_SET), editable=False),
    ColumnHeading(replace(_COST, help=_OVERRIDE, unit="per t, or closed", blank=Blank.NOT_SET)),
]
_COMPUTED, OVERRIDE = 3, 4


class LaneModel(DocumentModel):
    def __init__(self, document: Document, site_sheet: str) -> None:
        super().__init__(document, "Lanes")
        self._site_sheet = site_sheet
        self.frozen, self.table_columns = 2, (0, 1, None, None, COST)

    def rebuild(self, network: Network) -> None:
        lanes = lanes_of(network, self._site_sheet, self.owner) if self.owner else []
        self.table_rows = [lane.row for lane in lanes]
        self.if_empty = "Its lanes are listed here once there are sites at their other end." if self.owner else ""
        rows = [
            (
                lane.origin,
                lane.target,
                lane.rate,
                None if lane.by_distance is None else round(lane.by_distance, 4),
                None if lane.row is None else network["Lanes"].cells[lane.row, COST],
            )
            for lane in lanes
        ]
        self.show_cells(_HEADINGS, np.array(rows, dtype=object).reshape(-1, len(_HEADINGS)))

    def store(self, label: str, entries: Entries) -> None:
        costs = {(self.cells[source, 0], self.cells[source, 1]): cost for (source, _), cost in entries.items()}
        self.document.apply(label, set_lane_costs(self.document.network, costs))

    def choices(self, column: int) -> list[str] | None:
        return [CLOSED] if column == OVERRIDE else None

    def placeholder(self, source: int, column: int) -> str:
        if self.cells[source, _COMPUTED] is None:
            return {_COMPUTED: "no coordinates", OVERRIDE: "no lane"}.get(column, "")
        return "by distance" if column == OVERRIDE else ""
