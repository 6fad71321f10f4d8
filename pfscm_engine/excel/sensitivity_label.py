"""Finds a sensitivity label on a workbook or PDF that an export is about to replace."""

from pathlib import Path

from pfscm_engine.data.problems import InputError
from pfscm_engine.excel.books import EncryptedWorkbook, open_book, open_file
from pfscm_engine.excel.books.xlsx_features import LABEL


def label_warning(path: Path) -> str:
    """Says that replacing a file would drop its label. Empty where it has none."""
    try:
        lost = _protection_of(path)
    except EncryptedWorkbook:
        lost = f"a password, or {LABEL} that encrypts it"
    except (InputError, OSError):
        lost = ""
    return lost and f'"{path.name}" has {lost}, which an export does not keep. Set it again on the new file.'


def _protection_of(path: Path) -> str:
    if path.suffix.lower() == ".pdf":
        with open_file(path) as file:
            return LABEL * (b"MSIP_Label_" in file.read())
    with open_book(path) as book:
        return LABEL * (LABEL in book.features())
