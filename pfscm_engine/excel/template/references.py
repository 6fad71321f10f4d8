"""Keeps the template's formulas, names and charts on the right cells when our tables grow or shrink."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from openpyxl.utils import column_index_from_string, get_column_letter
from openpyxl.worksheet.formula import ArrayFormula

from pfscm_engine.reports.report import TOTAL

_MOST_NAMED = 3
_REFERENCE = re.compile(
    r"""
    "(?:[^"]|"")*" | \[[^\]]*\][\w.]*(?:![$\w:]+)? |  # text, a table's column, and another file's cells
    (?<![\w.$:!])(?P<sheet>(?:'(?:[^']|'')+'|[\w.]+)!)?
    (?P<cells>\$?[A-Z]{1,3}\$?\d+(?::\$?[A-Z]{1,3}\$?\d+)? | \$?[A-Z]{1,3}:\$?[A-Z]{1,3} | \$?\d+:\$?\d+)(?![\w(!]) |
    '(?:[^']|'')+'
    """,
    re.VERBOSE,
)
_CORNER = re.compile(r"(\$?(?=[A-Z]))?([A-Z]*)(\$?)(\d*)")


@dataclass(frozen=True)
class Labels:
    """What each row, or each column, of a table is called, from the first. The last may be the total."""

    names: tuple[str, ...]
    has_total: bool = False

    @classmethod
    def of(cls, names: list[str]) -> "Labels":
        return cls(tuple(names), len(names) > 2 and names[-1] == TOTAL)

    @property
    def last(self) -> int:
        """The last before the total. An empty table counts as having one blank row."""
        return max(len(self.names) - self.has_total, 2)

    def name(self, number: int) -> str:
        return self.names[number - 1] if number <= len(self.names) else ""


@dataclass(frozen=True)
class AxisChange:
    """A table's rows, or its columns, before and after a refresh."""

    old: Labels
    new: Labels

    def follow(self, start: int, end: int | None) -> tuple[int, int | None]:
        """Returns where a cell, or a range's two ends, now lie: the total moves, and so does the end of the data."""
        old, new = self.old, self.new
        if old.has_total and start == old.last + 1:
            return new.last + 1, end and max(end + new.last - old.last, new.last + 1)
        if end is None or start > old.last or end < old.last or start == end > 2:
            return start, end
        if end <= len(old.names) or end == old.last:
            return start, max(end + new.last - old.last, start)
        return start, max(end, len(new.names))

    def difference(self, start: int, end: int | None) -> tuple[str, str] | None:
        """Returns the old and the new name of the first row or column that a reference no longer means."""
        if start <= 2 and end is not None and end >= self.old.last:
            return None
        moved = self.follow(start, end)[0]
        count = 1 if end is None or end >= self.old.last else end - start + 1
        pairs = ((self.old.name(start + step), self.new.name(moved + step)) for step in range(count))
        return next(((old, new) for old, new in pairs if old != new), None)


@dataclass(frozen=True)
class TableChange:
    rows: AxisChange
    columns: AxisChange


class References:
    """Rewrites references to our tables, and notes those that now read something else."""

    def __init__(self, changes: dict[str, TableChange]) -> None:
        self._changes = {title.casefold(): change for title, change in changes.items()}
        self._doubts: dict[tuple[str, str], dict[str, tuple[str, str]]] = {}

    def follow_all(self, book: Any) -> None:
        for sheet in book.worksheets:
            for cell in (cell for cell in sheet._cells.values() if cell.data_type == "f"):
                place = f"{sheet.title}!{cell.coordinate}"
                if isinstance(cell.value, ArrayFormula):
                    cell.value.text = self.follow(cell.value.text or "", place, sheet.title)
                elif isinstance(cell.value, str):
                    cell.value = self.follow(cell.value, place, sheet.title)
            self._follow_rules(sheet)
            for pivot in sheet._pivots:
                self._follow_pivot(pivot)
        for holder in (book, *book.worksheets):
            for name in holder.defined_names.values():
                name.attr_text = self.follow(name.attr_text or "", f"the name {name.name}")

    def follow(self, formula: str, place: str, home: str = "") -> str:
        """Returns the formula with its references moved. `home` is the sheet of those that name none."""

        def moved(found: re.Match[str]) -> str:
            sheet = found["sheet"] or ""
            title = (sheet[1:-2].replace("''", "'") if sheet.startswith("'") else sheet[:-1]) or home
            if not found["cells"] or title.casefold() not in self._changes:
                return found[0]
            return sheet + self._moved(title, found["cells"], "" if title == home else place)

        return _REFERENCE.sub(moved, formula)

    def warnings(self) -> Iterator[str]:
        for (title, axis), places in self._doubts.items():
            named, (old, new) = list(places), next(iter(places.values()))
            more = f" and {len(named) - _MOST_NAMED:,} more" if len(named) > _MOST_NAMED else ""
            was, now = (f'"{name}"' if name else "empty" for name in (old, new))
            yield (
                f'Check {", ".join(named[:_MOST_NAMED])}{more}: the {axis} of "{title}" that was {was} is now {now}. '
                "SUMIFS or XLOOKUP finds a figure by its name, wherever it stands."
            )

    def _moved(self, title: str, cells: str, place: str) -> str:
        change = self._changes[title.casefold()]
        corners = [list(found.groups("")) for corner in cells.split(":") if (found := _CORNER.fullmatch(corner))]
        for axis, along, at in (("column", change.columns, 1), ("row", change.rows, 3)):
            if not corners[0][at]:
                continue
            numbers = [column_index_from_string(each[at]) if at == 1 else int(each[at]) for each in corners]
            start, end = numbers[0], numbers[1] if len(numbers) > 1 else None
            if at == 1 and start == end:
                end = None
            if place and (difference := along.difference(start, end)):
                self._doubts.setdefault((title, axis), {}).setdefault(place, difference)
            start, end = along.follow(start, end)
            for corner, number in zip(corners, (start, end or start), strict=False):
                corner[at] = get_column_letter(number) if at == 1 else str(number)
        return ":".join("".join(corner) for corner in corners)

    def _follow_rules(self, sheet: Any) -> None:
        """Moves conditional formats and validation rules, and what their formulas read."""
        place, formats = f'a rule on "{sheet.title}"', sheet.conditional_formatting
        sheet.conditional_formatting = type(formats)()
        for area in formats:
            for rule in area.rules:
                rule.formula = [self.follow(formula, place, sheet.title) for formula in rule.formula]
                sheet.conditional_formatting.add(self.follow(str(area.sqref), "", sheet.title), rule)
        for rule in sheet.data_validations.dataValidation:
            rule.formula1 = rule.formula1 and self.follow(rule.formula1, place, sheet.title)
            rule.formula2 = rule.formula2 and self.follow(rule.formula2, place, sheet.title)

    def _follow_pivot(self, pivot: Any) -> None:
        cache = pivot.cache
        source = cache.cacheSource.worksheetSource
        # Pivot tables may share a cache, whose range must move only once.
        if source and source.sheet and source.ref and not vars(cache).get("followed"):
            source.ref, cache.followed = self.follow(source.ref, "", source.sheet), True
        cache.refreshOnLoad = True
