"""Recognises the rows and columns that add up others."""

import math
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import islice

from pfscm_engine.data.parsing.cells import parse_cell
from pfscm_engine.data.parsing.names import fold, totalled_group
from pfscm_engine.data.parsing.units import Quantity, quantity_of
from pfscm_engine.data.schema import Column, Number
from pfscm_engine.excel.grid import Raw, Row, as_text
from pfscm_engine.excel.reading.diagnostics import SheetDiagnostics
from pfscm_engine.excel.reading.headers import Header, Layout

_ANY_TONS = Column("Tons", Number(-math.inf), "", blank=0.0)
_DECIMAL_MARKS = ".,"
_SAMPLED_ROWS = 200
_NO_PLACE_NAME = re.compile(r"tota+l|^sum\b|summe|gesamt|ergebnis|toplam|[^\x00-\u024f]")
"""The words that mark a total even where its sums are wrong. Somme and Soma are also places."""
_ROUNDING = 0.005
"""How far a total may be from the sum of figures that an export has rounded."""
_parsed = lru_cache(maxsize=4096)(parse_cell)


class TotalFinder:
    """Tells totals and subtotals from data, by their words and their sums.

    `declared` holds the folded names that other tables declare, which are never totals. With None, any name may be a
    real one, so a total must have no other name beside it.
    """

    def __init__(self, layout: Layout, declared: Collection[str] | None, found: SheetDiagnostics) -> None:
        self._layout, self._rows, self._declared, self._found = layout, layout.grid.rows, declared, found
        figures = {at.column: column for _, column, at in layout.declared if isinstance(column.kind, Number)}
        self._tons = [at for at, column in figures.items() if quantity_of(column) is Quantity.TONS]
        self._others = [at for at in figures if at not in self._tons]
        self._own = [at for at, column in figures.items() if column.header in ("Latitude", "Leachate P content")]
        self._names, self._keys = layout.name_columns, layout.key_columns

    def without_totals(self, numbers: list[int]) -> list[int]:
        """Returns the rows of data among `numbers`, and reports the rest."""
        labels = {number: label for number in numbers if (label := self._total_label(self._rows[number]))}
        may_hide_sums = self._declared is not None and self._tons and not self._layout.month_column
        kept: list[int] = []
        for index, number in enumerate(numbers):
            below = (numbers[at] for at in range(index + 1, len(numbers)) if numbers[at] not in labels)
            if number in labels and self._is_total(number, labels[number], kept, below, number == numbers[-1]):
                self._found.leave_behind("a Total row")
                continue
            if may_hide_sums and number not in labels:
                self._warn_of_sums(number, kept, below)
            kept.append(number)
        return kept

    def _total_label(self, row: Row) -> str | None:
        # A subtotal may have its label in the column that it groups by, and then has no name of its own.
        columns = self._keys if self._keys[0] in row else [at for at in row if at <= max(self._names + self._keys)]
        texts = [text for at in columns if type(text := row.get(at)) is str and totalled_group(text) is not None]
        if not texts or (self._declared is None and len({row[at] for at in self._names if at in row}) > 1):
            return None
        return next((as_text(text) for text in texts if fold(text) not in (self._declared or ())), None)

    def _is_total(self, number: int, label: str, above: list[int], below: Iterator[int], is_last: bool) -> bool:
        row, group = self._rows[number], totalled_group(label) or ""
        run = self._summed_run(row, reversed(above), _ROUNDING) or self._summed_run(row, below, _ROUNDING)
        alone = len({row[at] for at in self._names if at in row}) <= 1
        neighbours = [self._rows[at] for at in run[:1] or above[-1:]]
        names_group = group and any(group in fold(as_text(cell)) for other in neighbours for cell in other.values())
        # A site called Total Agro may have its neighbour's figures, or one figure that happens to be a sum.
        by_chance = len(run) == 1 or sum(at in row for at in self._tons) == 1
        twin = run and by_chance and group and not names_group and self._has_own_figures(row, run if run[1:] else [])
        placed = any(at in row for at in self._own)
        if run and not twin:
            is_grand_total = alone and is_last and (not group or len(run) == len(above))
            if not is_grand_total and self._declared is not None:
                message = f"adds up rows {min(run)} to {max(run)}" if len(run) > 1 else f"repeats row {run[0]}"
                self._warn(number, f'"{label}" {message}, so it is taken for a subtotal, and is not read.')
            return True
        if alone and not group and not placed and _NO_PLACE_NAME.search(fold(label)):
            self._warn(number, f'The row "{label}" is taken for a total, and is not read.')
            return True
        if twin or names_group or "sub" in fold(label).partition("total")[0][-4:] or not self._has_own_figures(row, []):
            self._warn(number, f'"{label}" may be a subtotal, but is read as data. If it is one, delete the row.')
        return False

    def _warn_of_sums(self, number: int, above: list[int], below: Iterator[int]) -> None:
        """Warns of a row that adds up a whole group of rows. It may be a real site, so it is kept."""
        row = self._rows[number]
        name = row.get(self._keys[0])
        if name is None or fold(str(name)) in (self._declared or ()) or row.keys().isdisjoint(self._tons):
            return
        for upwards, others in ((True, reversed(above)), (False, below)):
            if len(run := self._summed_run(row, others, 1e-9)) < 2:
                continue
            # Round figures often add up by chance, so there must be more to go by than one sum.
            sums = len({_figure(row.get(at)) for at in self._tons} - {None, 0})
            borrowed = not self._has_own_figures(row, run)
            beyond, last = self._rows.get(run[-1] + (-1 if upwards else 1), {}), self._rows[run[-1]]
            is_whole_group = (
                beyond.keys() != last.keys()
                or run[-1] - 1 == self._layout.header_row
                or any(beyond.get(at) != last.get(at) for at in self._names[1:])
            )
            lacks_cells = any(at in last and at not in row for at in (*self._names, *self._others))
            if lacks_cells or (sums > 1) + borrowed + (is_whole_group and upwards) > 1:
                message = f'"{as_text(name)}" has the sums of rows {min(run)} to {max(run)}, but is read as data.'
                self._warn(number, f"{message} If it is a subtotal, delete the row.")
                return

    def _has_own_figures(self, row: Row, run: list[int]) -> bool:
        """Returns whether the row has a coordinate or price that is not the sum or the mean of those in the run."""
        figures = {at: own for at in self._others if (own := _figure(row.get(at))) is not None}
        return any(
            not run or not any(math.isclose(own * count, self._sum(run, at), rel_tol=1e-4) for count in (1, len(run)))
            for at, own in figures.items()
        )

    def _summed_run(self, row: Row, others: Iterable[int], tolerance: float) -> list[int]:
        """Returns the first of the `others` whose figures add up to the row's, or none."""
        columns = [at for at in self._tons if at in row] or [at for at in self._others if at in row]
        first = next((at for at in columns if _figure(row[at])), None)
        if first is None:
            return []
        # One column is followed down the rows, and the others are added up only where that one agrees.
        totals = {mark: total for mark in _DECIMAL_MARKS if (total := _figure(row[first], mark))}
        sums, run = dict.fromkeys(totals, 0.0), []
        for number in others:
            run.append(number)
            for mark, total in totals.items():
                sums[mark] += _figure(self._rows[number].get(first), mark) or 0.0
                if math.isclose(sums[mark], total, rel_tol=tolerance) and all(
                    math.isclose(self._sum(run, at, mark), _figure(row[at], mark) or 0.0, rel_tol=tolerance)
                    for at in columns
                ):
                    return run
            totals = {mark: total for mark, total in totals.items() if abs(sums[mark]) <= abs(total) * (1 + tolerance)}
            if not totals or not (any(sums[mark] for mark in totals) or len(run) < _SAMPLED_ROWS):
                break
        return []

    def _sum(self, numbers: list[int], column: int, mark: str = ".") -> float:
        return sum(_figure(self._rows[number].get(column), mark) or 0.0 for number in numbers)

    def _warn(self, number: int, message: str) -> None:
        self._found.warn(number, min(self._rows[number]), message)


def sums_months(layout: Layout, header: Header, months: Sequence[Header]) -> bool:
    """Returns whether the column holds the sum of a run of the months that ends just before it."""
    before = [month.column for month in months if month.column < header.column]
    below = list(islice((row for number, row in layout.grid.rows.items() if number > layout.header_row), _SAMPLED_ROWS))
    for mark in _DECIMAL_MARKS:
        rows = [
            ([_figure(row.get(at), mark) or 0.0 for at in before], total)
            for row in below
            if (total := _figure(row.get(header.column), mark))
        ]
        if rows and any(
            all(math.isclose(sum(values[start:]), total) for values, total in rows) for start in range(len(before) - 1)
        ):
            return True
    return False


def _figure(value: Raw | None, decimal_mark: str = ".") -> float | None:
    """Returns a cell's number. In a CSV file every number is text, and its decimal mark is not known yet."""
    cell = _parsed(value, _ANY_TONS, decimal_mark) if isinstance(value, str) else value
    if isinstance(cell, str):
        cell = _parsed(cell, _ANY_TONS, None)
    return cell if isinstance(cell, float) else None
