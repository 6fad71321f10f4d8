"""Brings one table into a network from any sheet or CSV file: read a source, map its columns, then import."""

from pfscm_engine.excel.table_import.mapping import LONG_LISTS, ColumnMapping, column_titles, guess_mapping
from pfscm_engine.excel.table_import.merging import Imported, import_table
from pfscm_engine.excel.table_import.source import ENCODINGS, Source, read_source, sheet_titles

__all__ = [
    "ENCODINGS",
    "LONG_LISTS",
    "ColumnMapping",
    "Imported",
    "Source",
    "column_titles",
    "guess_mapping",
    "import_table",
    "read_source",
    "sheet_titles",
]
