"""Finds the rows of a table that a Name, an Item and a Detail select, as in Scenarios and By month."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import product

from pfscm_engine.data.parsing.names import closest, fold, number_as_name
from pfscm_engine.data.schema import Cell, Sheet

SELECTORS = ("Name", "Item", "Detail")
BLANK_KEY = "(blank)"
"""As a Detail, it selects the rows with no Line, Mode or Recipe, where a blank Detail selects every row."""


def text_of(cell: Cell) -> str:
    return "" if cell is None else cell if isinstance(cell, str) else number_as_name(float(cell))


def details_of(keys: Sequence[Cell]) -> list[str]:
    """Returns the Details that select a row with these keys: its third key, and then "Line / Recipe"."""
    parts = [text_of(key) or BLANK_KEY for key in keys[2:]]
    return [" / ".join(parts[:count]) for count in range(1, len(parts) + 1)]


class RowIndex:
    """Looks rows up by their keys. Case and spacing do not count, and a blank selector matches every row."""

    def __init__(self, rows: Iterable[Sequence[Cell]]) -> None:
        self.keys = list(rows)
        self._by_selectors_given: dict[tuple[bool, ...], dict[tuple[str, ...], list[int]]] = {}

    def matching(self, name: Cell = None, item: Cell = None, detail: Cell = None) -> list[int]:
        wanted = tuple(fold(text_of(selector)) for selector in (name, item, detail))
        given = tuple(map(bool, wanted))
        if given not in self._by_selectors_given:
            rows: dict[tuple[str, ...], list[int]] = defaultdict(list)
            for row in range(len(self.keys)):
                self._enter(row, given, rows)
            self._by_selectors_given[given] = rows
        return list(self._by_selectors_given[given].get(wanted, ()))

    def selectors_of(self, row: int) -> tuple[Cell, Cell, Cell]:
        """Returns the Name, Item and plainest Detail that select this row alone."""
        name, item = (*self.keys[row], None)[:2]
        if not (details := details_of(self.keys[row])):
            return name, item, None
        choices = details if any(self.keys[row][2:3]) else [None, *details]
        return name, item, next((each for each in choices if self.matching(name, item, each) == [row]), choices[-1])

    def add(self, keys: Sequence[Cell]) -> None:
        self.keys.append(keys)
        for given, rows in self._by_selectors_given.items():
            self._enter(len(self.keys) - 1, given, rows)

    def _enter(self, row: int, given: tuple[bool, ...], rows: dict[tuple[str, ...], list[int]]) -> None:
        keys = self.keys[row]
        own = (keys[:1], keys[1:2], details_of(keys) if given[2] else ())
        forms = [
            [fold(text_of(each)) for each in names] if asked else [""] for names, asked in zip(own, given, strict=True)
        ]
        for selectors in product(*forms):
            rows[selectors].append(row)


def why_no_match(sheet: Sheet, index: RowIndex, selectors: Sequence[Cell]) -> tuple[str, str, str]:
    """Returns the header of the selector at fault, the fault, and a suggestion or ""."""
    typed = [text_of(selector) for selector in selectors]
    if not any(typed):
        return "Table", f"{sheet.name} has no rows.", ""
    for position, (header, name) in enumerate(zip(SELECTORS, typed, strict=True)):
        if name and position >= sheet.keys:
            count = ("one name", "two names")[sheet.keys - 1]
            return header, f'rows of {sheet.name} have only {count}, so none has "{name}".', f"Clear {header}."
        if name and not index.matching(**{header.lower(): name}):
            likely = suggestion(name, [text_of(keys[position]) for keys in index.keys])
            return header, f'no row of {sheet.name} has "{name}" as its {sheet.columns[position].header}.', likely
    names = " with ".join(f'"{name}"' for name in typed if name)
    return "Detail" if index.matching(*typed[:2]) else "Item", f"{sheet.name} has no row for {names}.", ""


def suggestion(typed: str, names: Sequence[str]) -> str:
    likely = closest(typed, names) if typed else None
    return f'Did you mean "{likely}"?' if likely else ""
