"""Finds the cells of a network that a change names."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from pfscm_engine.data.network import Network
from pfscm_engine.data.parsing.names import closest, fold, fold_title
from pfscm_engine.data.phrases import listed
from pfscm_engine.data.scenarios.change import MONTHS, SCENARIOS, SET, Change
from pfscm_engine.data.schema import Cell, Sheet
from pfscm_engine.data.selection import text_of
from pfscm_engine.data.sheets import SHEETS, SITE_COLUMNS

FIXED_SETTINGS = ("Format version", "Name", "Currency")
"""Plans could not be compared if these differed."""

_SHEET_BY_KEY = {fold_title(name): sheet for name, sheet in SHEETS.items() if name != SCENARIOS}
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
    new_lane: tuple[str, str] | None = None
    """The row that the change adds to Lanes."""


def sheet_of(change: Change) -> Sheet:
    typed = text_of(change.table)
    if sheet := _SHEET_BY_KEY.get(fold_title(typed)):
        return sheet
    names = [sheet.name for sheet in _SHEET_BY_KEY.values()]
    fault = f'There is no table "{typed}".' if typed else "Table is blank."
    raise ChangeError("Table", f"{fault} {_suggestion(typed, names) or _give(names)}")


def month_index(months: Sequence[str], month: Cell) -> int | None:
    """Returns the month, from 0, that a label or a number from 1 names. Text is tried as a label first."""
    if isinstance(month, str):
        labels = [fold(label) for label in months]
        if fold(month) in labels:
            return labels.index(fold(month))
        month = float(month) if month.strip().isdecimal() else None
    return int(month) - 1 if month is not None and month in range(1, len(months) + 1) else None


def columns_of(change: Change, sheet: Sheet, months: Sequence[str]) -> range:
    fixed, typed = len(sheet.columns), text_of(change.header)
    fields = [*(column.header for column in sheet.columns[sheet.keys :]), *([MONTHS] if sheet.months else [])]
    key = fold_title(_UNIT.sub("", typed) if typed else fields[0] if len(fields) == 1 else "")
    headers = [fold_title(column.header) for column in sheet.columns]
    if sheet.months and key in (fold_title(MONTHS), fold_title(sheet.months.header)):
        first = _month(months, change.first_month, "From month", 0)
        last = _month(months, change.last_month, "To month", len(months) - 1)
        if first > last:
            raise ChangeError("To month", f"Month {last + 1} comes before From month, {first + 1}. Swap them.")
        return range(fixed + first, fixed + last + 1)
    labels = [fold(label) for label in months] if sheet.months else []
    if key in headers[sheet.keys :]:
        position = headers.index(key)
    elif fold(typed) in labels:
        position = fixed + labels.index(fold(typed))
    elif key in headers:
        raise ChangeError("Field", f"A scenario cannot change the names in {sheet.name}. Rename it in the base.")
    else:
        fault = f'{sheet.name} has no column "{typed}".' if typed else "Field is blank."
        raise ChangeError("Field", f"{fault} {_suggestion(typed, fields) or _give(fields)}")
    for header, month in (("From month", change.first_month), ("To month", change.last_month)):
        if month is not None:
            message = f"Only the field Months takes a range of months, and this is {typed or fields[0]}."
            raise ChangeError(header, f"{message} Clear From month and To month.")
    return range(position, position + 1)


class TargetFinder:
    """Finds the targets of many changes in one network, and learns of the lanes that they add."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._indexes: dict[str, dict[tuple[str, ...], list[int]]] = {}
        self._lane_count = len(network["Lanes"])
        self._sites: dict[str, str] = {}

    def target(self, change: Change) -> Target:
        sheet = sheet_of(change)
        name, item = (_key(sheet, cell) for cell in (change.name, change.item))
        if item and sheet.keys < 2:
            message = f'Rows of {sheet.name} have only one name, so "{text_of(change.item)}" matches nothing.'
            raise ChangeError("Item", f"{message} Clear Item.")
        columns = columns_of(change, sheet, self._network.months)
        rows = self._index(sheet).get((name, item), [])
        if sheet.name == "Settings":
            self._require_setting(change, rows)
        if rows:
            return Target(sheet, list(rows), columns)
        if sheet.name == "Lanes" and name and item and fold(text_of(change.operation)) == SET:
            lane = (self._site(change.name, "Name"), self._site(change.item, "Item"))
            return Target(sheet, [self._lane_count], columns, lane)
        raise self._no_match(change, sheet)

    def add_lane(self, lane: tuple[str, str]) -> None:
        _enter(self._index(SHEETS["Lanes"]), self._lane_count, fold(lane[0]), fold(lane[1]))
        self._lane_count += 1

    def _index(self, sheet: Sheet) -> dict[tuple[str, ...], list[int]]:
        if sheet.name not in self._indexes:
            index = self._indexes[sheet.name] = defaultdict(list)
            for row, keys in enumerate(self._network[sheet.name].cells[:, : sheet.keys].tolist()):
                _enter(index, row, *(_key(sheet, cell) for cell in keys))
        return self._indexes[sheet.name]

    def _require_setting(self, change: Change, rows: list[int]) -> None:
        if change.name is None:
            raise ChangeError("Name", "Name is blank. Give the setting to change.")
        if rows and (setting := self._network["Settings"].cells[rows[0], 0]) in FIXED_SETTINGS:
            raise ChangeError("Name", f"{setting} is the same in every scenario. Change it in the base.")

    def _site(self, cell: Cell, header: str) -> str:
        if not self._sites:
            names = (text_of(name) for sheet, column in SITE_COLUMNS for name in self._network[sheet].names(column))
            self._sites = {fold(name): name for name in names}
        typed = text_of(cell)
        if fold(typed) not in self._sites:
            way_out = _suggestion(typed, list(self._sites.values())) or "Add it to the base, or correct the name."
            raise ChangeError(header, f'There is no site "{typed}". {way_out}')
        return self._sites[fold(typed)]

    def _no_match(self, change: Change, sheet: Sheet) -> ChangeError:
        table, lead = self._network[sheet.name], "This change matches nothing:"
        typed = [text_of(cell) for cell in (change.name, change.item)][: sheet.keys]
        way_out = "Add the row to the base, or correct the change."
        if sheet.name == "Lanes":
            way_out = "Other lanes are priced by distance: name both ends and use set, or change a freight setting."
        if not any(typed):
            return ChangeError("Table", f"{lead} {sheet.name} has no rows. {way_out}")
        for position, name in enumerate(typed):
            known = [text_of(cell) for cell in table.cells[:, position]]
            if name and _key(sheet, name) not in {_key(sheet, each) for each in known}:
                fault = f'{lead} no row of {sheet.name} has "{name}" as its {sheet.columns[position].header}.'
                likely = "" if sheet.name == "Lanes" else _suggestion(name, known)
                return ChangeError(("Name", "Item")[position], f"{fault} {likely or way_out}")
        return ChangeError("Item", f'{lead} {sheet.name} has no row for "{typed[0]}" with "{typed[1]}". {way_out}')


def _key(sheet: Sheet, cell: Cell) -> str:
    return fold_title(_UNIT.sub("", text_of(cell))) if sheet.name == "Settings" else fold(text_of(cell))


def _enter(index: dict[tuple[str, ...], list[int]], row: int, name: str, item: str = "") -> None:
    for selector in {(name, item), (name, ""), ("", item), ("", "")}:
        index[selector].append(row)


def _month(months: Sequence[str], cell: Cell, header: str, blank: int) -> int:
    month = blank if cell is None else month_index(months, cell)
    if month is None:
        raise ChangeError(header, f'There is no month "{text_of(cell)}". Give a number from 1 to {len(months)}.')
    return month


def _suggestion(typed: str, names: Sequence[str]) -> str:
    likely = closest(typed, names) if typed else None
    return f'Did you mean "{likely}"?' if likely else ""


def _give(names: Sequence[str]) -> str:
    return f"Give {listed(names, len(names), 'or')}."
