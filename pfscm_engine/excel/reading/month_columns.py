"""Tells month columns from the totals, notes and other columns that stand beside them."""

import re
from collections import Counter
from collections.abc import Sequence

from pfscm_engine.data.limits import MOST_MONTHS
from pfscm_engine.data.parsing.months import MonthMismatch, chronological, match_months, read_months
from pfscm_engine.data.parsing.names import fold, totalled_group
from pfscm_engine.data.parsing.units import split_unit
from pfscm_engine.excel.reading.diagnostics import SheetDiagnostics
from pfscm_engine.excel.reading.headers import Header, Layout
from pfscm_engine.excel.reading.totals import sums_months

_NOT_A_MONTH = re.compile(
    r"\b(?:annual|year|yearly|average|avg|mean|ytd|check|notes?|comments?|remarks?|توضیحات)\b|^fy ?\d*$"
)
_MOST_CANDIDATES = 10 * MOST_MONTHS
_SAME_HEADERS = "Use the same month headers on every sheet."


def is_side_column(header: Header) -> bool:
    """Returns whether a header says that its column holds totals or notes."""
    return totalled_group(header.label) is not None or bool(_NOT_A_MONTH.search(fold(header.label)))


def holds_numbers(layout: Layout, column: int) -> bool:
    cells = (row.get(column) for number, row in layout.grid.rows.items() if number > layout.header_row)
    return any(isinstance(cell, float) or (isinstance(cell, str) and re.match(r"\W*\d", cell)) for cell in cells)


def reads_back_plainly(labels: Sequence[str]) -> bool:
    """Returns whether a reader would take exactly these labels, in this order, for months."""
    headers = [Header(0, label) for label in labels]
    if any(split_unit(label) != (label, "") for label in labels) or any(map(is_side_column, headers)):
        return False
    months = [month for month in read_months(labels) if month]
    try:
        in_order = len(months) == len(labels) and chronological(months) == (list(range(len(labels))), False)
    except MonthMismatch:
        return False
    return in_order and len({fold(label) for label in labels}) == len(labels)


def set_plan_months(farms: Layout, elsewhere: set[str], found: SheetDiagnostics) -> tuple[str, ...] | None:
    """Finds the months on Farms, and gives their labels. `elsewhere` holds the folded headers of Production."""
    months = recognised_months(farms)
    if not farms.others and not elsewhere:
        return ()
    if any(header.kept for header in farms.others):
        farms.months = [header for header in farms.others if header in months or _is_kept_month(farms, header)]
        return tuple(header.label for header in farms.months)
    unknown = [header for header in _candidates(farms) if header not in months and not _holds_words(farms, header)]
    if not months:
        farms.months = [header for header in unknown if fold(header.label) in elsewhere or not elsewhere]
        if not farms.months:
            message = f"There are no month columns, or none that Production has too. {_SAME_HEADERS}"
            found.error(farms.header_row, max(header.column for header in farms.read) + 1, message)
        return tuple(header.label for header in farms.months) or None
    for header in unknown:
        if (
            header.column > months[0].column
            and fold(header.label) in elsewhere
            and not sums_months(farms, header, months)
        ):
            message = f'It is not clear whether "{header.label}" is a month. Write it like the others, or remove it.'
            found.error(farms.header_row, header.column, message)
    try:
        order, has_gaps = chronological([month for month in read_months([at.label for at in months]) if month])
    except MonthMismatch as error:
        found.error(farms.header_row, months[error.index or 0].column, str(error))
        return None
    if has_gaps:
        message = "These months have gaps between them. They are planned as if each came straight after the last."
        found.warn(farms.header_row, months[0].column, message)
    if order != sorted(order):
        found.warn(farms.header_row, months[0].column, "The month columns are out of order, and were sorted by label.")
    farms.months = [months[index] for index in order]
    return _told_apart([header.label for header in farms.months])


def set_matching_months(layout: Layout, farms: Layout, found: SheetDiagnostics) -> bool:
    """Finds the columns for the months of Farms, or reports why they cannot be found."""
    wanted = [header.label for header in farms.months]
    folded, recognised = {fold(label) for label in wanted}, recognised_months(layout)
    headers = [
        header
        for header in layout.others
        if header in recognised or fold(header.label) in folded or _is_kept_month(layout, header)
    ]
    try:
        order, assumed = match_months(wanted, [header.label for header in headers])
    except MonthMismatch as error:
        at = headers[error.index or 0].column if headers else max(header.column for header in layout.read) + 1
        found.error(layout.header_row, at, f"{error} {_SAME_HEADERS}")
        layout.others = [header for header in layout.others if header not in headers]
        return False
    layout.months = [headers[index] for index in order]
    if assumed:
        message = f'"{layout.months[0].label}" here is taken to be "{wanted[0]}" of Farms, and so on.'
        found.warn(layout.header_row, layout.months[0].column, message)
    return True


def _candidates(layout: Layout) -> list[Header]:
    return [header for header in layout.others if not header.kept and not is_side_column(header)][:_MOST_CANDIDATES]


def recognised_months(layout: Layout) -> list[Header]:
    headers = _candidates(layout)
    return [header for header, month in zip(headers, read_months([at.label for at in headers]), strict=True) if month]


def _is_kept_month(layout: Layout, header: Header) -> bool:
    """Returns whether we saved the header as a month. A Total column may only have inherited its format in Excel."""
    if header.flagged or not header.kept or not is_side_column(header):
        return header.kept
    before = [other for other in layout.others if other.column < header.column]
    return not (sums_months(layout, header, before) or _holds_words(layout, header))


def _holds_words(layout: Layout, header: Header) -> bool:
    filled = any(header.column in row for number, row in layout.grid.rows.items() if number > layout.header_row)
    return filled and not holds_numbers(layout, header.column)


def _told_apart(labels: list[str]) -> tuple[str, ...]:
    """Numbers the labels that repeat, as names without years do beyond a year."""
    seen: Counter[str] = Counter()
    distinct = []
    for label in labels:
        seen[fold(label)] += 1
        distinct.append(label if seen[fold(label)] == 1 else f"{label} ({seen[fold(label)]})")
    return tuple(distinct)
