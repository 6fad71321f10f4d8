"""What is wrong with a planner's input, and where."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum

from pfscm_engine.data.table import Table


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"


@dataclass(frozen=True)
class Problem:
    """`place` is for people, such as "Farms!B17". `sheet`, `row` and `column` index the table's cells from 0."""

    message: str
    place: str = ""
    severity: Severity = Severity.ERROR
    sheet: str | None = None
    row: int | None = None
    column: int | None = None

    @classmethod
    def at(cls, table: Table, row: int, column: int, message: str, severity: Severity = Severity.ERROR) -> "Problem":
        """A problem in a cell, placed as in the file that the table came from, or else as it would be saved."""
        origin = table.origin
        if origin is None:
            place = cell_address(table.sheet.name, row + 2, column + 1)
        else:
            place = cell_address(origin.title, origin.rows[row], origin.columns[column])
        return cls(message, place, severity, table.sheet.name, int(row), int(column))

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


def cell_address(sheet: str, row: int, column: int) -> str:
    """Excel's name for a cell. Rows and columns count from 1."""
    letters = ""
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{sheet}!{letters}{row}"


class EditError(ValueError):
    """The edit was not made. The message says why, and what to do instead."""
