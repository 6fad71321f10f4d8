"""Writes the parts of docs/workbook.md that come from the schema and the limits.

python scripts/make_workbook_reference.py
"""

from collections.abc import Callable, Iterator
from pathlib import Path

from pfscm_engine.data import limits
from pfscm_engine.data.schema import FORMAT_VERSION, Column
from pfscm_engine.data.sheets import SHEETS, sheets_of
from pfscm_engine.excel.guide_sheets import allowed_values, described_columns, meaning_of_blank

PAGE = Path(__file__).resolve().parents[1] / "docs" / "workbook.md"
MARK = "<!-- scripts/make_workbook_reference.py writes the rest of this page. -->"


def sheets() -> Iterator[str]:
    yield "## Sheets"
    for name, sheet in sheets_of(FORMAT_VERSION).items():
        absent = " It may be empty or absent." if sheet.optional else ""
        if sheet.optional and not SHEETS[name].of(1).optional:
            absent = " In format 2, it may be empty or absent."
        yield from ("", f"### {name}", "", "Format 2 only. " * (sheet.since > 1) + sheet.help + absent, "")
        yield f"| {'Setting' if name == 'Settings' else 'Column'} | Meaning | Allowed | If blank |"
        yield "|---|---|---|---|"
        for title, column in described_columns(sheet, FORMAT_VERSION):
            meaning = column.help + " It can vary by month." * column.varies
            allowed, blank = (by_format(words, column) for words in (allowed_values, meaning_of_blank))
            yield f"| {title}{' *(format 2)*' * (column.since > 1)} | {meaning} | {allowed} | {blank} |"


def by_format(words: Callable[[Column], str], column: Column) -> str:
    first, second = words(column.of(1)), words(column)
    return first if first == second else f"{first}. *Format 2:* {second[0].lower()}{second[1:]}"


def limit_table() -> Iterator[str]:
    most = {
        **{sheet: f"{rows:,}" for sheet, rows in limits.MOST_ROWS.items()},
        "Months": f"{limits.MOST_MONTHS}",
        "[Decisions](workbook-reading.md#size) in the whole model": f"{limits.MOST_DECISIONS:,}",
        "Filled cells": f"{limits.MOST_CELLS:,}",
        "A workbook, unpacked": f"{limits.MOST_UNPACKED_BYTES / 1e6:.0f} MB",
        "A CSV file": f"{limits.MOST_CSV_BYTES / 1e6:.0f} MB",
        "Characters in a name": f"{limits.LONGEST_NAME}",
    }
    yield from ("## Limits", "", "A file past one of these is refused, and the message names the limit.", "")
    yield from ("| What | At most |", "|---|---|", *(f"| {what} | {limit} |" for what, limit in most.items()))


def current_page() -> str:
    introduction = PAGE.read_text(encoding="utf-8").partition(MARK)[0]
    return introduction + "\n".join([MARK, "", *limit_table(), "", *sheets(), ""])


if __name__ == "__main__":
    PAGE.write_text(current_page(), encoding="utf-8", newline="\n")
