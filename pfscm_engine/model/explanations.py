"""What holds a plan back: the limits that bind, and the causes of a shortage."""

from dataclasses import dataclass

from pfscm_engine.data.network import Network
from pfscm_engine.data.problems import Problem, Severity

MONTHS = "Months"


@dataclass(frozen=True)
class CellRange:
    """Cells of the network that cap the plan, named as a scenario's change would name them."""

    table: str
    name: str | None  # None: every row
    item: str | None
    field: str  # a column's header, or MONTHS
    months: tuple[int, ...] = ()  # from 0: when it binds
    detail: str | None = None  # a line or a mode


@dataclass(frozen=True)
class Bottleneck:
    """A limit that binds in one month. `worth` is the relaxation's marginal value of one more unit, in money."""

    kind: str  # the limit's name
    limit: CellRange
    capacity: float
    worth: float


@dataclass(frozen=True)
class Cause:
    """Why tons are missing or a rule cannot be kept, and what relieving `limit` would restore."""

    sentence: str
    limit: CellRange | None
    tons_restored: float
    change: str = "add"
    """With `value`, the scenario change to `limit` that gives this relief."""
    value: float | None = None

    def as_warning(self, network: Network) -> Problem:
        """Returns the sentence as a warning on the first cell that would relieve it."""
        if (limit := self.limit) is None:
            return Problem(self.sentence, severity=Severity.WARNING)
        table = network[limit.table]
        wanted = (limit.name, limit.item)[: table.sheet.keys]
        for row, keys in enumerate(table.cells[:, : len(wanted)].tolist()):
            if all(name in (None, key) for name, key in zip(wanted, keys, strict=True)):
                first_month = len(table.sheet.columns) + min(limit.months, default=0)
                column = first_month if limit.field == MONTHS else table.sheet.position(limit.field)
                return Problem.at(table, row, column, self.sentence, Severity.WARNING)
        return Problem(self.sentence, limit.table, Severity.WARNING, limit.table)
