"""The settings as a grid, each beside its unit and its meaning."""

import numpy as np

from pfscm_desktop.document.document import Document
from pfscm_desktop.pages.network.sheet_model import DocumentModel
from pfscm_desktop.widgets.grid.heading import Heading, unit_of
from pfscm_desktop.widgets.grid.model import Entries
from pfscm_engine import Network
from pfscm_engine.facade.tables import SETTINGS, SHEETS, Blank, Column, Text

_HEADINGS = [
    Heading(SHEETS["Settings"].columns[0], editable=False),
    Heading(SHEETS["Settings"].columns[1]),
    Heading(Column("Unit", Text(), "What the value is measured in.", blank=Blank.NOT_SET), editable=False),
    Heading(Column("Meaning", Text(), "What the setting does.", blank=Blank.NOT_SET), editable=False),
]
_SHOWN = [row for row, setting in enumerate(SETTINGS) if setting.header != "Format version"]


class SettingsModel(DocumentModel):
    def __init__(self, document: Document) -> None:
        super().__init__(document, "Settings")
        self.table_rows, self.table_columns = _SHOWN, (0, 1, None, None)

    def rebuild(self, network: Network) -> None:
        settings = (SETTINGS[row] for row in _SHOWN)
        rows = [
            (each.header, network.setting(each.header), unit_of(each, self.currency) or None, each.help)
            for each in settings
        ]
        self.show_cells(_HEADINGS, np.array(rows, dtype=object))

    def store(self, label: str, entries: Entries) -> None:
        values = {self.cells[source, 0]: value for (source, _), value in entries.items()}
        self.document.apply(label, self.document.network.with_settings(values))

    def declaration(self, source: int, column: int) -> Column:
        return SETTINGS[_SHOWN[source]] if column == 1 and source < len(_SHOWN) else _HEADINGS[column].column

    def placeholder(self, source: int, column: int) -> str:
        worked_out = column == 1 and self.declaration(source, column).blank is Blank.NOT_SET
        return "automatic" if worked_out else super().placeholder(source, column)

    def row_label(self, source: int) -> str:
        origin = self.document.network["Settings"].origin
        return str((origin.rows[_SHOWN[source]] if origin else _SHOWN[source] + 2) or "")
