"""Finds a sensitivity label on a workbook that an export is about to replace."""

from pathlib import Path

from pfscm_engine.data.problems import InputError
from pfscm_engine.excel.books import EncryptedWorkbook, open_book
from pfscm_engine.excel.books.xlsx_features import LABEL


def label_warning(path: Path) -> str:
    """Says that replacing a file would drop its label. Empty where it has none."""
    try:
        with open_book(path) as book:
            lost = LABEL if LABEL in book.features() else ""
    except EncryptedWorkbook:
        lost = f"a password, or {LABEL} that encrypts it"
    except InputError:
        lost = ""
    return lost and f'"{path.name}" has {lost}, which an export does not keep. Set it again in Excel.'
