"""Reads counted stock from a workbook or a CSV file, with the columns Site, Item and Tons."""

import os
from dataclasses import replace
from pathlib import Path

from pfscm_engine.data.network import Network
from pfscm_engine.data.parsing.names import fold_title
from pfscm_engine.data.problems import InputError, Problem
from pfscm_engine.data.sheets import SHEETS
from pfscm_engine.excel.grid import as_text
from pfscm_engine.excel.reading.diagnostics import Diagnostics, SheetDiagnostics
from pfscm_engine.excel.reading.headers import headers_at
from pfscm_engine.excel.table_import import ENCODINGS, ColumnMapping, Source, guess_mapping, read_source, sheet_titles
from pfscm_engine.excel.table_import.rows import read_rows
from pfscm_engine.model.build import build_model
from pfscm_engine.reports.replanning.counted import CountedStock, Stocktake

_SHEET = SHEETS["Opening stock"]
_TITLE = "Counted stock"
_SYNONYMS = (
    ("location", "warehouse", "depot", "plant"),
    ("product", "material"),
    ("tonnes", "counted", "countedstock", "count", "quantity", "qty", "stock", "onhand"),
)
_MOST_ERRORS = 20


def read_counted_stock(path: str | os.PathLike[str], network: Network) -> tuple[CountedStock, list[Problem]]:
    """Returns the counts, and the file's warnings. The network must have no errors.

    Raises InputError with the cell of each count that cannot be read, or that the network has no place for.
    """
    source = read_source(path, _title(Path(path), network))
    mapping = _mapping(source, network, Path(path).name)
    found = SheetDiagnostics(Diagnostics(), "", source.grid.title, source.is_transposed)
    rows = read_rows(network, _SHEET, source, mapping, found)
    if not rows and not found.diagnostics.errors:
        found.error(mapping.header_row, 1, "There are no counts below this header. Add a row for each site and item.")
    stocktake, counted, first_rows = Stocktake(build_model(network)), [], dict[int, int]()
    for number, row in rows.items():
        site, item, tons = as_text(row[0]), as_text(row[1]), row[2]
        if fault := stocktake.fault(site, item, tons):
            found.error(number, mapping.columns[fault[0]] or 1, fault[1])
        elif (store := stocktake.find(site, item)) is not None and isinstance(tons, float):
            if (first := first_rows.setdefault(store, number)) != number:
                message = f"{item} at {site} is counted in row {first} too. Put their tons in one row."
                found.error(number, mapping.columns[0] or 1, message)
            counted.append((*stocktake.names[store], tons))
    if errors := found.diagnostics.errors:
        more = len(errors) - _MOST_ERRORS
        raise InputError(errors[:_MOST_ERRORS] + [Problem(f"And {more:,} more.")] * (more > 0))
    if source.encoding_is_guess:
        found.diagnostics.warn("", found.title, f"The encoding is taken to be {ENCODINGS[source.encoding or '']}.")
    return counted, list(found.diagnostics.problems)


def _title(path: Path, network: Network) -> str | None:
    """Returns the sheet to read. Among several counts, a guess could take last month's."""
    titles = sheet_titles(path)
    named = [title for title in titles if fold_title(title) == fold_title(_TITLE)]
    if len(titles) > 1 and not named:
        named = [title for title in titles if _holds_counts(path, title, network)]
        if len(named) > 1:
            raise InputError(f'"{path.name}" has several sheets of stock. Call the one with the count "{_TITLE}".')
    return named[0] if named else None


def _holds_counts(path: Path, title: str, network: Network) -> bool:
    try:
        _mapping(read_source(path, title), network, path.name)
    except InputError:
        return False
    return True


def _mapping(source: Source, network: Network, name: str) -> ColumnMapping:
    guess = guess_mapping(source, network, _SHEET.name)
    headers, columns = headers_at(source.grid, guess.header_row)[1], list(guess.columns)
    for position, synonyms in enumerate(_SYNONYMS):
        others = [each.column for each in headers if fold_title(each.label) in synonyms and each.column not in columns]
        columns[position] = columns[position] or (others[0] if len(others) == 1 else None)
        if columns[position] is None:
            raise InputError(
                f'"{name}" has no one column headed {_SHEET.columns[position].header} in row {guess.header_row}. '
                "Counted stock needs the headers Site, Item and Tons."
            )
    return replace(guess, columns=tuple(columns))
