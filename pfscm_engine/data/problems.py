"""What is wrong with a planner's input, and where."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import StrEnum

from pfscm_engine.data.network import Network
from pfscm_engine.data.table import Table

NOT_READ = "belongs to format 2, and is not read. To have it read, set Format version to 2 in Settings."


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"


@dataclass(frozen=True)
class Problem:
    """An error or a warning, with its place for people, such as "Farms!B17".

    `sheet`, `row` and `column` index the table's cells from 0.
    """

    message: str
    place: str = ""
    severity: Severity = Severity.ERROR
    sheet: str | None = None
    row: int | None = None
    column: int | None = None

    @classmethod
    def at(cls, table: Table, row: int, column: int, message: str, severity: Severity = Severity.ERROR) -> "Problem":
        """Makes a problem in a cell."""
        return cls(message, place_of(table, row, column), severity, table.sheet.name, int(row), int(column))

    def placed_in(self, network: Network) -> "Problem":
        """Returns it with the place that it has in the network's format, which may be newer than its table's."""
        if self.sheet is None or self.row is None or self.column is None:
            return self
        return replace(self, place=place_of(network[self.sheet], self.row, self.column, network.format_version))

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class InputError(ValueError):
    """The input cannot be used. `problems` lists every reason."""

    def __init__(self, problems: str | Iterable[Problem]) -> None:
        self.problems = (Problem(problems),) if isinstance(problems, str) else tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def errors_in(problems: Iterable[Problem]) -> list[Problem]:
    return [problem for problem in problems if problem.severity is Severity.ERROR]


def place_of(table: Table, row: int, column: int = 0, version: int = 1) -> str:
    """Returns a cell's address in the file that the table came from, or else where it would be saved."""
    if origin := table.origin:
        return cell_address(origin.title, origin.rows[row], origin.columns[column])
    saved = table.sheet.positions_of(max(version, table.format_version), table.cells.shape[1])
    return cell_address(table.sheet.name, row + 2, [*saved, column].index(column) + 1)


def cell_address(sheet: str, row: int, column: int) -> str:
    """Returns Excel's name for a cell. Rows and columns count from 1."""
    letters = ""
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{sheet}!{letters}{row}"


class EditError(ValueError):
    """The edit was not made. The message says why, and what to do instead."""


def unread_parts(problems: Iterable[Problem]) -> list[str]:
    """Names what a format 1 workbook holds under format 2's names, from the warnings of reading it."""
    found = ((each.message.removesuffix(NOT_READ).strip(), each.place) for each in problems if NOT_READ in each.message)
    return [part if f'"{place}"' in part else f"{part} at {place}" for part, place in found]
