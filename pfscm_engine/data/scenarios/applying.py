"""Makes a scenario's network from the base and a list of changes."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from pfscm_engine.data.checks import check_network
from pfscm_engine.data.network import Network
from pfscm_engine.data.parsing.names import fold
from pfscm_engine.data.problems import InputError, Problem, Severity, errors_in
from pfscm_engine.data.scales import SCALES, scales_used
from pfscm_engine.data.scenarios.change import SCENARIOS, SET, Change
from pfscm_engine.data.scenarios.operations import calculate, operation_of, percentage_warning
from pfscm_engine.data.scenarios.targets import ChangeError, Target, TargetFinder
from pfscm_engine.data.schema import Reference
from pfscm_engine.data.selection import text_of
from pfscm_engine.data.table import Table


@dataclass(frozen=True, eq=False)
class AppliedChanges:
    """A network with every change that could be applied. Blank scales are still blank."""

    network: Network
    changes: tuple[Change, ...]
    targets: tuple[Target | None, ...]
    """For each change, the cells that it wrote, or None where it failed."""
    problems: tuple[Problem, ...]

    def writer_of(self, sheet: str | None, row: int | None, column: int | None) -> Change | None:
        """Returns the last change to that cell, or else to its row, or else to its sheet."""
        written = [
            ((row in target.rows, row in target.rows and column in target.columns, position), change)
            for position, (change, target) in enumerate(zip(self.changes, self.targets, strict=True))
            if target and target.sheet.name == sheet
        ]
        return max(written, key=lambda pair: pair[0])[1] if written else None


def apply_changes(base: Network, changes: Iterable[Change]) -> AppliedChanges:
    """Applies the changes in order. One that fails is left out, and becomes an error at its row."""
    draft, listed = _Draft(base), tuple(changes)
    targets: list[Target | None] = []
    problems = []
    for change in listed:
        try:
            target = draft.apply(change)
        except ChangeError as error:
            problems.append(problem_in(base, change, error.header, str(error)))
            targets.append(None)
            continue
        targets.append(target)
        if warning := percentage_warning(change):
            problems.append(problem_in(base, change, "Value", warning, Severity.WARNING))
        if target.sheet.name == "Lanes" and None in (change.name, change.item):
            count = f"{len(target.rows):,} lane{'s' * (len(target.rows) != 1)}"
            message = f"This changes only the {count} that it matches in Lanes, and none that is priced by distance."
            problems.append(problem_in(base, change, "Table", message, Severity.WARNING))
    return AppliedChanges(draft.network(), listed, tuple(targets), tuple(problems))


def problem_in(
    base: Network, change: Change, header: str, message: str, severity: Severity = Severity.ERROR
) -> Problem:
    table = base[SCENARIOS]
    if change.row is None:
        return Problem(message, severity=severity)
    return Problem.at(table, change.row, table.sheet.position(header), message, severity).placed_in(base)


def scales_of(network: Network) -> dict[str, float]:
    """Returns the scales that a run would use. Raises InputError if one is blank and the network has errors."""
    is_typed = all(isinstance(network.setting(name), float) for name in SCALES)
    if not is_typed and (errors := errors_in(check_network(network))):
        raise InputError(errors)
    return scales_used(network)


def on_scales_of(network: Network, base: Network) -> Network:
    """Returns the network with its blank scales filled in from the base."""
    blank = [name for name in SCALES if network.setting(name) is None]
    if not blank:
        return network
    scales = scales_of(base)
    return network.with_settings({name: scales[name] for name in blank})


class _Draft:
    """A network that changes are being applied to. Each table that they write to is copied once."""

    def __init__(self, base: Network) -> None:
        self._base, self._finder = base, TargetFinder(base)
        self._cells: dict[str, NDArray[np.object_]] = {}

    def apply(self, change: Change) -> Target:
        target = self._finder.target(change)
        sheet = target.sheet.name
        column = self._base[sheet].column_at(target.rows[0], target.columns[0])
        operation, value = operation_of(change, column)
        if isinstance(column.kind, Reference):
            names = (name for where, header in column.kind.targets for name in self._base[where].names(header))
            value = next((name for name in names if fold(text_of(name)) == fold(text_of(value))), value)
        if sheet not in self._cells:
            self._cells[sheet] = self._base[sheet].cells.copy()
        if target.new_lane:
            self._finder.add_lane(target.new_lane)
            self._cells[sheet] = np.vstack([self._cells[sheet], np.array([[*target.new_lane, None]], dtype=object)])
        cells = self._cells[sheet]
        if operation == SET:
            cells[np.ix_(target.rows, target.columns)] = value
            return target
        assert isinstance(value, float)
        for row in target.rows:
            implied = partial(self._implied, sheet, row, column.header)
            for position in target.columns:
                cells[row, position] = calculate(cells[row, position], operation, value, column, implied)
        return target

    def network(self) -> Network:
        tables = []
        for sheet, cells in self._cells.items():
            before = self._base[sheet]
            after = replace(before, cells=cells) if len(cells) == len(before) else Table(before.sheet, cells)
            tables.append(before if after == before else after)
        return self._base.with_tables(*tables)

    def _implied(self, sheet: str, row: int, header: str) -> float:
        if header in SCALES:
            return self._scales[header]
        if sheet == "Farm response":
            products = self._cells.get("Products", self._base["Products"].cells)
            own = products[products[:, 0] == self._base[sheet].cells[row, 1]]
            found = own[0, self._base["Products"].sheet.position(header)] if len(own) else None
            return found if isinstance(found, float) else math.nan
        return math.nan

    @cached_property
    def _scales(self) -> dict[str, float]:
        try:
            return scales_of(self._base)
        except InputError as error:
            message = "This scale is worked out from the base, which has errors. Mend those first."
            raise ChangeError("Value", message) from error
