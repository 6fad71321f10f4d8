"""Collects the errors and warnings of reading a workbook."""

from dataclasses import dataclass, field

from pfscm_engine.data.problems import Problem, Severity, cell_address


@dataclass
class Diagnostics:
    """What a reading found. An error here is in the layout, which the network cannot carry, so it stops the opening."""

    problems: list[Problem] = field(default_factory=list)
    left_behind: list[str] = field(default_factory=list)
    """What saving would not write back, each to follow "It holds"."""

    def error(self, sheet: str, place: str, message: str) -> None:
        # A scenario never blocks the base network.
        if sheet == "Scenarios":
            self.warn(sheet, place, message)
            self.leave_behind("scenarios that could not be read")
        else:
            self.problems.append(Problem(message, place, sheet=sheet or None))

    def warn(self, sheet: str, place: str, message: str) -> None:
        self.problems.append(Problem(message, place, Severity.WARNING, sheet or None))

    def leave_behind(self, what: str) -> None:
        if what not in self.left_behind:
            self.left_behind.append(what)

    @property
    def errors(self) -> list[Problem]:
        return [problem for problem in self.problems if problem.severity is Severity.ERROR]


@dataclass(frozen=True)
class SheetDiagnostics:
    """Diagnostics at the cells of one sheet. `name` is ours, and `title` is the workbook's."""

    diagnostics: Diagnostics
    name: str
    title: str
    transposed: bool = False

    def place(self, row: int, column: int) -> str:
        return cell_address(self.title, column, row) if self.transposed else cell_address(self.title, row, column)

    def error(self, row: int, column: int, message: str) -> None:
        self.diagnostics.error(self.name, self.place(row, column), message)

    def warn(self, row: int, column: int, message: str) -> None:
        self.diagnostics.warn(self.name, self.place(row, column), message)

    def leave_behind(self, what: str) -> None:
        self.diagnostics.leave_behind(f"{what} on {self.title}")
