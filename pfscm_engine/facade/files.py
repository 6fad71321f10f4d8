"""Reading workbooks and CSV files for the window. It loads the Excel libraries, so import it on first use."""

from pfscm_engine.excel.network_reader import open_workbook
from pfscm_engine.excel.table_import import (
    ENCODINGS,
    ColumnMapping,
    Imported,
    Source,
    guess_mapping,
    import_table,
    read_source,
    sheet_titles,
)
from pfscm_engine.excel.workbook_kind import WorkbookKind, workbook_kind
