"""Finds the edits between two networks, as changes and in words."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, islice

import numpy as np

from pfscm_engine.data.network import Network
from pfscm_engine.data.phrases import listed
from pfscm_engine.data.problems import InputError
from pfscm_engine.data.scales import SCALES
from pfscm_engine.data.scenarios.applying import apply_changes, scales_of
from pfscm_engine.data.scenarios.change import MONTHS, MULTIPLY, SCENARIOS, SET, Change, month_spans
from pfscm_engine.data.scenarios.wording import describe, values_in_words
from pfscm_engine.data.schema import FORMAT_VERSION, NOTES, Cell
from pfscm_engine.data.selection import text_of
from pfscm_engine.data.sheets import BY_MONTH, VARYING
from pfscm_engine.data.table import Table

_MOST_OF_A_SHEET = 12


def same_inputs(first: Network, second: Network) -> bool:
    """Whether the two would be planned alike. Their scenarios and notes do not count."""
    sheets = (name for name in first.tables if name != SCENARIOS)
    alike = (first.months, first.format_version) == (second.months, second.format_version)
    return alike and all(
        first[name] == second[name] or _inputs(first[name]) == _inputs(second[name]) for name in sheets
    )


def _inputs(table: Table) -> Table:
    """Returns the table without its notes, and Settings without Format version, which a save may raise."""
    plain = table.in_format(FORMAT_VERSION)
    return Table(plain.sheet, plain.cells[1:]) if table.sheet.name == "Settings" else plain


def is_planned_from(planned: Network, network: Network, base: Network) -> bool:
    """As `same_inputs`, where `planned` has had its blank scales filled in from `base`, as a scenario's network has."""
    blank = {name: None for name in SCALES if network.setting(name) is None}
    if not same_inputs(planned.with_settings(blank), network):
        return False
    try:
        return all(planned.setting(name) == scales_of(base)[name] for name in blank)
    except InputError:
        return False


def with_inputs_of(network: Network, earlier: Network) -> Network:
    """Returns the earlier network's tables and months, with the scenarios as they are now."""
    return earlier.with_tables(network[SCENARIOS])


def row_changes(table: Table, row: int, before: Sequence[Cell]) -> Iterator[tuple[Change, list[Cell]]]:
    """Yields the `set` changes that turn `before` into a row of the table, each with the cells that it replaces."""
    sheet, after, fixed = table.sheet, table.cells[row].tolist(), len(table.sheet.columns)
    for position in range(sheet.keys, sheet.position(NOTES)):
        if before[position] != after[position]:
            yield _set(table, row, sheet.columns[position].header, after[position]), [before[position]]
    yield from _month_changes(_set(table, row, MONTHS), before[fixed:], after[fixed:])


def by_month_changes(before: Network, after: Network) -> Iterator[tuple[Change, list[Cell]]]:
    """As `row_changes`, for what By month gives in two networks with the same months."""
    blanks: list[Cell] = [None] * len(after.months)
    for sheet, header in VARYING:
        table, new = after[sheet], after.month_overrides(sheet, header)
        old = {
            tuple(before[sheet].index.keys[row]): cells for row, cells in before.month_overrides(sheet, header).items()
        }
        for row, typed in enumerate(table.names(header) if old or new else ()):
            had, has = old.get(tuple(table.index.keys[row]), blanks), new.get(row, blanks)
            if had != has:
                was, now = ([typed if cell is None else cell for cell in cells] for cells in (had, has))
                yield from _month_changes(_set(table, row, header), was, now)


def _set(table: Table, row: int, header: str, value: Cell = None) -> Change:
    name, item, detail = table.index.selectors_of(row)
    return Change(table.sheet.name, name, item, header, None, None, SET, value, detail=detail)


def _month_changes(
    change: Change, before: Sequence[Cell], after: Sequence[Cell]
) -> Iterator[tuple[Change, list[Cell]]]:
    for (value, differs), run in groupby(
        range(len(after)), lambda month: (after[month], before[month] != after[month])
    ):
        if differs:
            span = list(run)
            ((first, last),) = month_spans(span, len(after))
            yield replace(change, first_month=first, last_month=last, value=value), [before[month] for month in span]


def edits_between(before: Network, after: Network) -> Iterator[str]:
    """Describes the edits, in at most a dozen lines for each sheet. Rows are matched by their names."""
    if before.months != after.months:
        yield f"Months: {_span(after.months)}, was {_span(before.months)}"
    for name, table in after.tables.items():
        if name != SCENARIOS and table != before[name]:
            edits = _edits(before[name], table, before.months, after.months)
            if name == BY_MONTH:
                found = by_month_changes(before, after) if before.months == after.months else ()
                edits = (f"{describe(change, after.months)}, was {values_in_words(old)}" for change, old in found)
            elif before.months == after.months and (scaling := scaling_to(before, table)):
                edits = (describe(change, after.months) for change in scaling)
            yield from islice(edits, _MOST_OF_A_SHEET)
            if next(edits, None):
                yield f"More edits in {name}"


def _edits(before: Table, after: Table, had: Sequence[str], months: Sequence[str]) -> Iterator[str]:
    sheet = after.sheet
    old, new = (_by_names(table) for table in (before, after))
    for word, keys in (("Added to", [key for key in new if key not in old]), ("Removed from", old.keys() - new.keys())):
        if keys:
            names = sorted(" / ".join(filter(None, map(text_of, key[:-1]))) for key in keys)
            yield f"{word} {sheet.name}: {listed(names)}"
    fixed = len(sheet.columns)
    for at, (key, row) in enumerate(new.items()):
        if key not in old or old[key] == row:
            continue
        by_month = dict(zip(had, old[key][fixed:], strict=False))
        was = old[key][:fixed] + [by_month.get(label, cell) for label, cell in zip(months, row[fixed:], strict=False)]
        for change, replaced in row_changes(after, at, was):
            if not _is_pinned_scale(change, replaced):
                yield f"{describe(change, months)}, was {values_in_words(replaced)}"


def _by_names(table: Table) -> dict[tuple[Cell, ...], list[Cell]]:
    """Returns the rows by their keys, and then by a count that tells apart rows with the same ones."""
    seen: Counter[tuple[Cell, ...]] = Counter()
    rows = {}
    for row in table.cells.tolist():
        seen[key := tuple(row[: table.sheet.keys])] += 1
        rows[(*key, seen[key])] = row
    return rows


def _is_pinned_scale(change: Change, replaced: list[Cell]) -> bool:
    """Whether it only fills in one of the base's blank scales, as a scenario's network does."""
    return change.table == "Settings" and change.name in SCALES and None in (change.value, *replaced)


def _span(months: Sequence[str]) -> str:
    return f"{months[0]}–{months[-1]}" if months else "none"


def scaling_to(network: Network, wanted: Table) -> list[Change]:
    """Returns the fewest `multiply` changes that give exactly the wanted table, or none if no one factor does."""
    name = wanted.sheet.name
    for changes in _candidates(network[name], wanted):
        if apply_changes(network, changes).network[name] == wanted:
            return changes
    return []


def _candidates(shown: Table, wanted: Table) -> Iterator[list[Change]]:
    """Yields lists of `multiply` changes to try, shortest first. A wide one may catch rows that did not move."""
    sheet, fixed = shown.sheet, len(shown.sheet.columns)
    if wanted.cells.shape != shown.cells.shape or sheet.name in ("Settings", "Lanes"):
        return
    differs = shown.cells != wanted.cells
    pairs = set(zip(shown.cells[differs], wanted.cells[differs], strict=True))
    if len(pairs) < 2 or not all(isinstance(cell, float) and cell for pair in pairs for cell in pair):
        return
    if len(factors := {round(new / old, 8) for old, new in pairs}) > 1:
        return
    factor = factors.pop()

    def changes(name: Cell, item: Cell, columns: set[int]) -> Iterator[Change]:
        for column in sorted(column for column in columns if column < fixed):
            yield Change(sheet.name, name, item, sheet.columns[column].header, None, None, MULTIPLY, factor)
        if months := [column - fixed for column in columns if column >= fixed]:
            for span in month_spans(months, shown.cells.shape[1] - fixed):
                yield Change(sheet.name, name, item, MONTHS, *span, MULTIPLY, factor)

    keys = [(*key, None)[:2] for key in shown.cells[:, : sheet.keys].tolist()]
    touched = {row: set(np.flatnonzero(columns).tolist()) for row, columns in enumerate(differs) if columns.any()}
    for by_name, by_item in ((False, False), (True, False), (False, True), (True, True)):
        groups: dict[tuple[Cell, Cell], set[int]] = defaultdict(set)
        for row, columns in touched.items():
            groups[keys[row][0] if by_name else None, keys[row][1] if by_item else None] |= columns
        if len(touched) > 1 or (by_name and by_item):
            yield [change for (name, item), columns in groups.items() for change in changes(name, item, columns)]
