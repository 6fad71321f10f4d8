"""The sheet or CSV file that a table is imported from."""

import os
from dataclasses import dataclass, field, replace
from pathlib import Path

from pfscm_engine.data.limits import MOST_CSV_BYTES
from pfscm_engine.data.problems import InputError
from pfscm_engine.excel.books import NotAWorkbook, explaining_failures, open_book, open_file
from pfscm_engine.excel.grid import Grid, Row, as_text
from pfscm_engine.excel.table_import.delimited import decode, split

_PREVIEW_COLUMNS = 200


@dataclass(frozen=True)
class Source:
    grid: Grid
    encoding: str | None = None
    delimiter: str | None = None
    encoding_is_guess: bool = False
    is_transposed: bool = False
    field_counts: dict[int, int] = field(default_factory=dict)
    """For each row of a CSV file."""

    def preview(self, rows: int = 50) -> list[list[str]]:
        """The top of the file as text, from cell A1."""
        top = [self.grid.rows.get(number, {}) for number in range(1, min(rows, max(self.grid.rows)) + 1)]
        width = min(max((max(row) for row in top if row), default=0), _PREVIEW_COLUMNS)
        return [[as_text(row.get(column)) for column in range(1, width + 1)] for row in top]

    def transposed(self) -> "Source":
        """For a file with months down its side and names along its top."""
        grid = self.grid
        rows: dict[int, Row] = {}
        for number, row in grid.rows.items():
            for column, value in row.items():
                rows.setdefault(column, {})[number] = value
        merged = [(left, top, right, bottom) for top, left, bottom, right in grid.merged]
        turned = Grid(grid.title, dict(sorted(rows.items())), merged, grid.hidden_columns, grid.hidden_rows)
        return replace(self, grid=turned, is_transposed=not self.is_transposed)


def sheet_titles(path: str | os.PathLike[str]) -> list[str]:
    """The sheets of a workbook. A CSV file has none."""
    try:
        with open_book(path) as book:
            return book.titles
    except NotAWorkbook:
        return []


def read_source(
    path: str | os.PathLike[str], title: str | None = None, encoding: str | None = None, delimiter: str | None = None
) -> Source:
    """A workbook's sheet, by default its first, or a CSV file, whose encoding and delimiter are found if not given."""
    path = Path(path)
    try:
        with open_book(path) as book:
            if not book.titles or (title is not None and title not in book.titles):
                raise InputError(f'"{path.name}" has no sheet "{title or ""}". Choose another sheet or file.')
            book.refuse_too_many_cells([title or book.titles[0]])
            source = Source(book.grid(title or book.titles[0]))
    except NotAWorkbook:
        source = _read_csv(path, encoding, delimiter)
    if not source.grid.rows:
        raise InputError(f'"{source.grid.title}" is empty. Choose another sheet or file.')
    return source


def _read_csv(path: Path, encoding: str | None, delimiter: str | None) -> Source:
    with explaining_failures(path), open_file(path) as file:
        if path.stat().st_size > MOST_CSV_BYTES:
            raise InputError(f'"{path.name}" is larger than {MOST_CSV_BYTES / 1e6:.0f} MB, the limit for a CSV file.')
        content = file.read()
    text, encoding, guessed = decode(content, path.name, encoding)
    grid, delimiter, field_counts = split(text, path.name, delimiter)
    return Source(grid, encoding, delimiter, guessed, field_counts=field_counts)
