"""The grid model of the settings, each beside its unit and its meaning."""

from collections.abc import Sequence

import numpy as np

from pfscm_desktop.document.document import Document
from pfscm_desktop.pages.network.document_model import DocumentModel
from pfscm_desktop.widgets.grid.heading import ColumnHeading, unit_of
from pfscm_desktop.widgets.grid.model import Entries
from pfscm_engine import Network
from pfscm_engine.facade.tables import NOTES, SETTINGS, SHEETS, Blank, Column, Text, set_cells

_HEADINGS = [
    ColumnHeading(SHEETS["Settings"].columns[0], editable=False),
    ColumnHeading(SHEETS["Settings"].columns[1]),
    ColumnHeading(Column("Unit", Text(), "What the value is measured in.", blank=Blank.NOT_SET), editable=False),
    ColumnHeading(Column("Meaning", Text(), "What the setting does.", blank=Blank.NOT_SET), editable=False),
    ColumnHeading(SHEETS["Settings"].columns[2]),
]


class SettingsModel(DocumentModel):
    def __init__(self, document: Document) -> None:
        super().__init__(document, "Settings")
        self.table_rows: Sequence[int] = ()

    def rebuild(self, network: Network) -> None:
        networks = (network, self.document.base)
        self.table_rows = [
            row for row, each in enumerate(SETTINGS) if any(self.extras.shows_setting(of, each) for of in networks)
        ]
        notes = network["Settings"].names(NOTES)
        rows = [
            (each.header, network.setting(each.header), unit_of(each, self.currency) or None, each.help, notes[row])
            for row, each in enumerate(SETTINGS)
            if row in self.table_rows
        ]
        width = len(_HEADINGS) - (not self.shows(_HEADINGS[-1].column))
        self.table_columns = (0, 1, None, None, 2)[:width]
        self.show_cells(_HEADINGS[:width], np.array(rows, dtype=object)[:, :width])

    def edited(self, entries: Entries) -> Network:
        cells = ((self.cell_in_sheet(*at), value) for at, value in entries.items())
        return set_cells(self.document.network, "Settings", {cell: value for cell, value in cells if cell})

    def declaration(self, source: int, column: int) -> Column:
        return (
            SETTINGS[self.table_rows[source]]
            if column == 1 and source < len(self.table_rows)
            else _HEADINGS[column].column
        )

    def placeholder(self, source: int, column: int) -> str:
        worked_out = column == 1 and self.declaration(source, column).blank is Blank.NOT_SET
        return "automatic" if worked_out else super().placeholder(source, column)

    def row_label(self, source: int) -> str:
        origin = self.document.network["Settings"].origin
        return str((origin.rows[self.table_rows[source]] if origin else self.table_rows[source] + 2) or "")
