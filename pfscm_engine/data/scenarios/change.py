"""One row of the Scenarios sheet, and the scenarios that the rows make up."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from pfscm_engine.data.network import Network
from pfscm_engine.data.parsing.names import closest, fold
from pfscm_engine.data.phrases import runs_of
from pfscm_engine.data.problems import InputError
from pfscm_engine.data.schema import Cell
from pfscm_engine.data.selection import text_of

SCENARIOS = "Scenarios"
BASE = "Base"
MONTHS = "Months"
SET, MULTIPLY, ADD = "set", "multiply", "add"


@dataclass(frozen=True)
class Change:
    """One change, with its cells as they were typed: applying it finds any mistakes. Months count from 1."""

    table: Cell = None
    name: Cell = None
    item: Cell = None
    header: Cell = None
    first_month: Cell = None
    last_month: Cell = None
    operation: Cell = None
    value: Cell = None
    row: int | None = field(default=None, compare=False)
    """Its row in the Scenarios table, if it has one."""
    detail: Cell = None
    """The Line, Mode or Recipe of the rows that it changes."""

    def __post_init__(self) -> None:
        for part in ("first_month", "last_month", "value"):
            if (number := getattr(self, part)) is not None and not isinstance(number, str):
                object.__setattr__(self, part, float(number))

    @property
    def cells(self) -> tuple[Cell, ...]:
        """The sheet's columns after Scenario, in format 1."""
        target = (self.table, self.name, self.item, self.header)
        return (*target, self.first_month, self.last_month, self.operation, self.value)

    @property
    def selectors(self) -> tuple[Cell, Cell, Cell]:
        return self.name, self.item, self.detail

    def as_row(self, scenario: str, note: Cell = None) -> list[Cell]:
        return [scenario, *self.cells[:3], self.detail, *self.cells[3:], note]

    @property
    def is_blank(self) -> bool:
        """Whether it only holds the place of a scenario that has no changes yet."""
        return self.detail is None and all(cell is None for cell in self.cells)


def is_base(name: str | None) -> bool:
    return name is None or fold(name) == fold(BASE)


def scenario_names(network: Network) -> list[str]:
    """Returns the names in order. Spellings that differ only in case or spacing are one scenario."""
    names: dict[str, str] = {}
    for name in map(text_of, network[SCENARIOS].cells[:, 0]):
        if fold(name) and not is_base(name):
            names.setdefault(fold(name), name)
    return list(names.values())


def find_scenario(network: Network, name: str) -> str:
    """Returns the scenario's name as the sheet spells it. Raises InputError if there is none."""
    names = scenario_names(network)
    if found := next((known for known in names if fold(known) == fold(name)), None):
        return found
    if likely := closest(name, names):
        way_out = f'Did you mean "{likely}"?'
    elif names:
        way_out = "The Scenarios sheet has " + ", ".join(f'"{known}"' for known in names) + "."
    else:
        way_out = "The network has no scenarios. Add one to its Scenarios sheet."
    raise InputError(f'There is no scenario "{name}". {way_out}')


def rows_of(network: Network, name: str) -> list[int]:
    key = fold(name)
    return [row for row, cell in enumerate(network[SCENARIOS].cells[:, 0]) if fold(text_of(cell)) == key]


def changes_of(network: Network, name: str) -> list[Change]:
    cells = network[SCENARIOS].cells
    changes = (change_at(cells[row].tolist(), row) for row in rows_of(network, find_scenario(network, name)))
    return [change for change in changes if not change.is_blank]


def change_at(cells: list[Cell], row: int | None = None) -> Change:
    """Makes a change from a whole row of the sheet."""
    _, table, name, item, detail, header, first, last, operation, value, _ = cells
    return Change(table, name, item, header, first, last, operation, value, row, detail)


def month_spans(months: Iterable[int], month_count: int) -> list[tuple[int | None, int | None]]:
    """Turns months, counted from 0, into From month and To month. All or none of them leave both blank."""
    runs = runs_of(months)
    return [(None, None)] if runs in ([], [(0, month_count - 1)]) else [(first + 1, last + 1) for first, last in runs]
