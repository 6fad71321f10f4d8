"""Finds the cells of a network that a change names."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from pfscm_engine.data.network import Network
from pfscm_engine.data.parsing.names import fold, fold_title
from pfscm_engine.data.phrases import listed
from pfscm_engine.data.references import Place, choices
from pfscm_engine.data.scenarios.change import MONTHS, SCENARIOS, SET, Change
from pfscm_engine.data.schema import FORMAT_VERSION, Cell, Reference, Sheet
from pfscm_engine.data.selection import BLANK_KEY, SELECTORS, RowIndex, suggestion, text_of, why_no_match
from pfscm_engine.data.sheets import BY_MONTH, SETTING_BY_NAME, SHEETS

FIXED_SETTINGS = ("Format version", "Name", "Currency")
"""Plans could not be compared if these differed."""

GROWING = ("Lanes", "Storage", "Orders")
"""The sheets to which `set` adds a row that they lack."""

_SHEET_BY_KEY = {fold_title(name): sheet for name, sheet in SHEETS.items() if name not in (SCENARIOS, BY_MONTH)}
_UNIT = re.compile(r"\s*\([^()]*\)\s*$")


class ChangeError(ValueError):
    """A change cannot be applied. `header` is the column of the Scenarios sheet that is at fault."""

    def __init__(self, header: str, message: str) -> None:
        super().__init__(message)
        self.header = header


@dataclass(frozen=True)
class Target:
    """The cells that a change writes to."""

    sheet: Sheet
    rows: list[int]
    columns: range
    months: range | None = None
    """For a field that can vary by month, the months from 0, unless it is all of them."""
    new_row: tuple[Cell, ...] | None = None
    """The keys of the row that the change adds."""


def sheet_of(change: Change) -> Sheet:
    typed = text_of(change.table)
    if sheet := _SHEET_BY_KEY.get(fold_title(typed)):
        return sheet
    names = [sheet.name for sheet in _SHEET_BY_KEY.values()]
    fault = f'There is no table "{typed}".' if typed else "Table is blank."
    raise ChangeError("Table", f"{fault} {suggestion(typed, names) or _give(names)}")


def month_index(months: Sequence[str], month: Cell) -> int | None:
    """Returns the month, from 0, that a label or a number from 1 names. Text is tried as a label first."""
    if isinstance(month, str):
        labels = [fold(label) for label in months]
        if fold(month) in labels:
            return labels.index(fold(month))
        month = float(month) if month.strip().isdecimal() else None
    return int(month) - 1 if month is not None and month in range(1, len(months) + 1) else None


def columns_of(change: Change, sheet: Sheet, months: Sequence[str]) -> range:
    """Returns the positions in the table that a change's Field and months name. Raises ChangeError."""
    fixed, typed = len(sheet.columns), text_of(change.header)
    fields, first_fields = (
        [*(column.header for column in each.columns[each.keys :]), *([MONTHS] if sheet.months else [])]
        for each in (sheet.of(FORMAT_VERSION), sheet.of(sheet.since))
    )
    key = fold_title(_UNIT.sub("", typed) if typed else first_fields[0] if len(first_fields) == 1 else "")
    headers = list(map(fold_title, sheet.headers_of(FORMAT_VERSION)))
    if sheet.months and key in (fold_title(MONTHS), fold_title(sheet.months.header)):
        span = month_range(change, months)
        return range(fixed + span.start, fixed + span.stop)
    labels = [fold(label) for label in months] if sheet.months else []
    if key in headers[sheet.keys :]:
        position = headers.index(key)
    elif fold(typed) in labels:
        position = fixed + labels.index(fold(typed))
    elif key in headers:
        raise ChangeError("Field", f"A scenario cannot change the names in {sheet.name}. Rename it in the base.")
    else:
        fault = f'{sheet.name} has no column "{typed}".' if typed else "Field is blank."
        raise ChangeError("Field", f"{fault} {suggestion(typed, fields) or _give(fields)}")
    for header, month in (("From month", change.first_month), ("To month", change.last_month)):
        if month is not None and not (position < fixed and sheet.columns[position].varies):
            message = f"{typed or first_fields[0]} takes no range of months, as it cannot vary by month."
            raise ChangeError(header, f"{message} Clear From month and To month.")
    return range(position, position + 1)


def month_range(change: Change, months: Sequence[str]) -> range:
    """Returns the months, from 0, between a change's From month and To month. Raises ChangeError."""
    first = _month(months, change.first_month, "From month", 0)
    last = _month(months, change.last_month, "To month", len(months) - 1)
    if first > last:
        raise ChangeError("To month", f"Month {last + 1} comes before From month, {first + 1}. Swap them.")
    return range(first, last + 1)


class TargetFinder:
    """Finds the targets of many changes in one network, and learns of the rows that they add."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._grown: dict[str, RowIndex] = {}
        self._spellings: dict[Place, dict[str, str]] = {}

    def index(self, sheet: str) -> RowIndex:
        return self._grown.get(sheet) or self._network[sheet].index

    def target(self, change: Change) -> Target:
        sheet, labels = sheet_of(change), self._network.months
        selectors = (_setting(change), *change.selectors[1:]) if sheet.name == "Settings" else change.selectors
        columns, months = columns_of(change, sheet, labels), None
        if columns[0] < len(sheet.columns) and (change.first_month, change.last_month) != (None, None):
            months = span if len(span := month_range(change, labels)) < len(labels) else None
        index = self.index(sheet.name)
        if rows := index.matching(*selectors):
            return Target(sheet, rows, columns, months)
        name, item, detail = (fold(text_of(selector)) for selector in selectors)
        can_add = sheet.name in GROWING and name and item and (sheet.keys > 2 or not detail)
        if can_add and fold(text_of(change.operation)) == SET:
            mode = None if detail in ("", BLANK_KEY) else text_of(change.detail)
            keys = (self._declared(sheet, 0, change.name), self._declared(sheet, 1, change.item), mode)
            return Target(sheet, [len(index.keys)], columns, months, keys[: sheet.keys])
        header, fault, likely = why_no_match(sheet, index, selectors)
        way_out = likely or "Add the row to the base, or correct the change."
        if sheet.name == "Lanes" and header != "Detail":
            way_out = "Other lanes are priced by distance: name both ends and use set, or change a freight setting."
        raise ChangeError(header, f"This change matches nothing: {fault} {way_out}")

    def add_row(self, sheet: str, keys: Sequence[Cell]) -> None:
        if sheet not in self._grown:
            self._grown[sheet] = RowIndex(self.index(sheet).keys)
        self._grown[sheet].add(keys)

    def spellings(self, place: Place) -> dict[str, str]:
        """Returns the names that a column may hold, by their folded form."""
        if place not in self._spellings:
            names = choices(self._network, place, FORMAT_VERSION) or ()
            self._spellings[place] = {fold(name): name for name in reversed(names)}
        return self._spellings[place]

    def _declared(self, sheet: Sheet, position: int, cell: Cell) -> str:
        # Either end of a lane may be any site here, so that a lane the wrong way round gets its own message later.
        known, typed = self.spellings((sheet.name, 0 if sheet.name == "Lanes" else position)), text_of(cell)
        if fold(typed) not in known:
            kind = sheet.columns[position].kind
            assert isinstance(kind, Reference)
            way_out = suggestion(typed, list(known.values())) or "Add it to the base, or correct the name."
            raise ChangeError(SELECTORS[position], f'There is no {kind.noun} "{typed}". {way_out}')
        return known[fold(typed)]


def _setting(change: Change) -> str:
    """Returns the setting that a change names, whatever its spacing or unit."""
    typed = text_of(change.name)
    if not fold(typed):
        raise ChangeError("Name", "Name is blank. Give the setting to change.")
    setting = next((name for name in SETTING_BY_NAME if fold_title(name) == fold_title(_UNIT.sub("", typed))), typed)
    if setting in FIXED_SETTINGS:
        raise ChangeError("Name", f"{setting} is the same in every scenario. Change it in the base.")
    return setting


def _month(months: Sequence[str], cell: Cell, header: str, blank: int) -> int:
    month = blank if cell is None else month_index(months, cell)
    if month is None:
        raise ChangeError(header, f'There is no month "{text_of(cell)}". Give a number from 1 to {len(months)}.')
    return month


def _give(names: Sequence[str]) -> str:
    return f"Give {listed(names, len(names), 'or')}."
