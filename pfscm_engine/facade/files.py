"""Reading workbooks and CSV files for the window. It loads the Excel libraries, so import it on first use."""

from pfscm_engine.excel.network_reader import open_workbook
from pfscm_engine.excel.network_writer import write_network_naming
from pfscm_engine.excel.sensitivity_label import label_warning
from pfscm_engine.excel.table_import import (
    ENCODINGS,
    LONG_LISTS,
    ColumnMapping,
    Imported,
    Source,
    guess_mapping,
    import_table,
    read_source,
    sheet_titles,
)
from pfscm_engine.excel.workbook_kind import WorkbookKind, results_named_in, workbook_kind
from pfscm_engine.saved.results_file import read_results, write_results
