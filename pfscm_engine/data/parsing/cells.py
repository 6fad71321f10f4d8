"""Turns text into a cell of a column, whether it was read, typed or pasted."""

import re
from decimal import Decimal

from pfscm_engine.data.parsing.names import clean_name, fold
from pfscm_engine.data.parsing.numbers import read_number
from pfscm_engine.data.parsing.units import Unreadable
from pfscm_engine.data.schema import Cell, Column, Number, Text

# What a workbook cannot give us stays in the network as one of these texts, so that no edit or save can hide it.
NO_SAVED_VALUE = "#NO VALUE!"
MERGED = "#MERGED!"
UNCLEAR_PERCENT = "#PERCENT?"
UNCLEAR_FORMAT = "#FORMAT?"
NEEDS_FORMAT_2 = "#FORMAT 2?"

_MARKERS = {
    NEEDS_FORMAT_2: "This word belongs to format 2. Set Format version to 2 in Settings, and give the word alone.",
    NO_SAVED_VALUE: "This formula has no saved value. Open the workbook in Excel and save it, or type the value.",
    MERGED: "This amount is in merged cells, so it may be for each of them or for all together. Give each its own.",
    UNCLEAR_PERCENT: "The header says %, but no value is above 1: it may be a share already. Type it with a % sign.",
    UNCLEAR_FORMAT: "This cell is formatted to show another amount than it holds in its header's unit. "
    "Clear its number format, and type it in that unit.",
}
_EXCEL_ERROR = re.compile(
    r"#(?:N/A|N/D|NV|NAME\?|GETTING_DATA|(?:NULL|DIV/0|VALUE|REF|NUM|SPILL|CALC|FIELD|BLOCKED|CONNECT|BUSY|UNKNOWN"
    r"|PYTHON|ERROR|BEZUG|WERT|VALEUR)!)|Err:\d{3}"
)


def parse_cell(text: str, column: Column, decimal_mark: str | None, currency: str = "") -> Cell:
    """Returns the text as the column's cell, or as text if it is unreadable, as "1,234" is with no `decimal_mark`."""
    cleaned = clean_name(text)
    if not cleaned:
        return None
    if isinstance(column.kind, Text):
        return cleaned
    for word in column.kind.words:
        if fold(word) == fold(cleaned):
            return word
    if isinstance(column.kind, Number):
        try:
            return kept_percent(read_number(cleaned, column, decimal_mark, currency), cleaned, column)
        except Unreadable:
            pass
    return cleaned


def kept_percent(number: float | None, written: str, column: Column) -> Cell:
    """Returns the number as text such as "+12.5%", if it was `written` as a percentage and the column keeps those."""
    keeps = isinstance(column.kind, Number) and column.kind.keeps_percent
    if number is None or not keeps or not re.search("%|٪|percent|pct", fold(written)):
        return number
    sign = "+" if number >= 0 and re.match(r"\D*\+", fold(written)) else ""
    return f"{sign}{(Decimal(repr(float(number))) * 100).normalize():f}%"


def fault_in(text: str) -> str | None:
    """Returns the message for text that is no value in any column: one of Excel's errors, or one of our markers."""
    if not text.startswith(("#", "Err:")):
        return None
    if _EXCEL_ERROR.fullmatch(text):
        return f"The cell holds the error {text}. Mend its formula, or type the value."
    return next((message for marker, message in _MARKERS.items() if text.startswith(marker)), None)


def why_not_a_number(text: str, column: Column, currency: str = "") -> str:
    """Returns the message for text that was left in a number column."""
    if fault := fault_in(text):
        return fault
    assert isinstance(column.kind, Number)
    try:
        read_number(text, column, None, currency)
        reason = "could not be read as a number where it was entered. Type it again, as a plain number."
    except Unreadable as error:
        reason = str(error)
    words = "".join(f" The word {word} is allowed too." for word in column.kind.words)
    return f'"{text[:80]}" {reason}{words}'
