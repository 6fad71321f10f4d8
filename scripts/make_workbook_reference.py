"""Writes the parts of docs/workbook.md that come from the schema and the limits.

python scripts/make_workbook_reference.py
"""

from collections.abc import Iterator
from pathlib import Path

from pfscm_engine.data import limits
from pfscm_engine.data.sheets import SHEETS
from pfscm_engine.excel.guide_sheets import allowed_values, described_columns, meaning_of_blank

PAGE = Path(__file__).resolve().parents[1] / "docs" / "workbook.md"
MARK = "<!-- scripts/make_workbook_reference.py writes the rest of this page. -->"


def sheets() -> Iterator[str]:
    yield "## Sheets"
    for sheet in SHEETS.values():
        yield from ("", f"### {sheet.name}", "", sheet.help + " It may be empty or absent." * sheet.optional, "")
        yield f"| {'Setting' if sheet.name == 'Settings' else 'Column'} | Meaning | Allowed | If blank |"
        yield "|---|---|---|---|"
        for title, column in described_columns(sheet):
            yield f"| {title} | {column.help} | {allowed_values(column)} | {meaning_of_blank(column)} |"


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
