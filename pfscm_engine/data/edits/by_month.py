"""Gives a cell a value for each month, by writing its row in By month."""

from collections.abc import Mapping, Sequence

from pfscm_engine.data.checks.cells import check_cells
from pfscm_engine.data.edits.renames import kept_apart
from pfscm_engine.data.edits.rows import with_rows, without_rows
from pfscm_engine.data.network import Network
from pfscm_engine.data.problems import EditError
from pfscm_engine.data.schema import FORMAT_VERSION, NOTES, Blank, Cell
from pfscm_engine.data.selection import BLANK_KEY, text_of
from pfscm_engine.data.sheets import BY_MONTH, NO_LIMIT, SHEETS, VARYING
from pfscm_engine.data.table import Table

_NOTE = SHEETS[BY_MONTH].position(NOTES)


def vary(network: Network, sheet: str, header: str, months: Mapping[int, Sequence[Cell]]) -> Network:
    """Gives rows of `sheet` these monthly values in a column. None is a month that takes the table's value.

    Rows of By month that select other rows too stay, and are overruled where they differ.
    """
    now, blanks = network.month_overrides(sheet, header), [None] * len(network.months)
    months = {row: cells for row, cells in months.items() if list(cells) != now.get(row, blanks)}
    own = {
        source: rows[0] for source, rows in network.by_month_rows(sheet, header) if len(rows) == 1 and rows[0] in months
    }
    notes: dict[int, list[str]] = {}
    for source, row in own.items():
        notes.setdefault(row, []).append(text_of(network[BY_MONTH].cells[source, _NOTE]))
    rest = without_rows(network, BY_MONTH, own)
    shared, added = rest.month_overrides(sheet, header), []
    for row, cells in months.items():
        written = [
            None if cell == wider else _spelt_out(network[sheet], row, header) if cell is None else cell
            for cell, wider in zip(cells, shared.get(row, blanks), strict=True)
        ]
        if written != blanks:
            note = " ".join(filter(None, notes.get(row, ()))) or None
            added.append([sheet, *_selectors(network[sheet], row), header, note, *written])
    _require_valid(network, added)
    return kept_apart(network, with_rows(rest, BY_MONTH, added))


def table_value(table: Table, row: int, header: str) -> Cell:
    """Returns a cell, or what its blank means. That is None where it is worked out from something else."""
    typed, blank = table.cells[row, table.sheet.position(header)], VARYING[table.sheet.name, header].blank
    if typed is not None:
        return typed
    return NO_LIMIT if blank is Blank.NO_LIMIT else None if isinstance(blank, Blank) else blank


def _spelt_out(table: Table, row: int, header: str) -> Cell:
    if (value := table_value(table, row, header)) is None:
        raise EditError(
            f"A row of By month gives this {header} to several rows at once. "
            "Type a value for each of its months, or change that row under Settings > By month."
        )
    return value


def _selectors(table: Table, row: int) -> tuple[Cell, Cell, Cell]:
    name, item, detail = table.index.selectors_of(row)
    # A blank Detail would also select a Mode or a Line that is added later.
    selectors = (name, item, detail or (BLANK_KEY if table.sheet.keys > 2 else None))
    if None in selectors[: min(table.sheet.keys, 2)] or table.index.matching(*selectors) != [row]:
        raise EditError(f"A row of {table.sheet.name} needs names of its own before it can vary. Fill them in first.")
    return selectors


def _require_valid(network: Network, rows: list[list[Cell]]) -> None:
    table = Table.from_rows(SHEETS[BY_MONTH], len(network.months), rows)
    for problem in check_cells(table, network.text("Currency"), FORMAT_VERSION, None):
        if problem.row is not None and (month := (problem.column or 0) - len(table.sheet.columns)) >= 0:
            name = " · ".join(map(text_of, filter(None, rows[problem.row][1:4])))
            raise EditError(f"{name}, {network.months[month]}: {problem.message}")
