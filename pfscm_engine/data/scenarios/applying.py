"""Makes a scenario's network from the base and a list of changes."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from pfscm_engine.data.checks import check_network
from pfscm_engine.data.network import Network
from pfscm_engine.data.parsing.names import fold
from pfscm_engine.data.problems import InputError, Problem, Severity, errors_in
from pfscm_engine.data.scales import SCALES, scales_used
from pfscm_engine.data.scenarios.change import SCENARIOS, SET, Change
from pfscm_engine.data.scenarios.draft import Draft
from pfscm_engine.data.scenarios.operations import percentage_warning
from pfscm_engine.data.scenarios.targets import ChangeError, Target
from pfscm_engine.data.selection import text_of
from pfscm_engine.data.sheets import BY_MONTH


@dataclass(frozen=True, eq=False)
class AppliedChanges:
    """A network with every change that could be applied. Blank scales are still blank."""

    network: Network
    changes: tuple[Change, ...]
    targets: tuple[Target | None, ...]
    """For each change, the cells that it wrote, or None where it failed."""
    problems: tuple[Problem, ...]
    by_month_writers: Mapping[int, Change]
    """The change behind each row that By month has gained."""

    def writer_of(self, sheet: str | None, row: int | None, column: int | None) -> Change | None:
        """Returns the last change to that cell, or else to its row, or else to its sheet."""
        if sheet == BY_MONTH and row is not None:
            return self.by_month_writers.get(row)
        written = [
            ((row in target.rows, row in target.rows and column in target.columns, position), change)
            for position, (change, target) in enumerate(zip(self.changes, self.targets, strict=True))
            if target and target.sheet.name == sheet
        ]
        return max(written, key=lambda pair: pair[0])[1] if written else None


def apply_changes(base: Network, changes: Iterable[Change]) -> AppliedChanges:
    """Applies the changes in order. One that fails is left out, and becomes an error at its row."""
    draft, listed = Draft(base), tuple(changes)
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
    network = draft.network()
    for change, written in zip(listed, targets, strict=True):
        if written and fold(text_of(change.operation)) != SET and _has_no_limit(network, written):
            way_out = (
                "Change its line's hours in Lines, or use set." if written.sheet.name == "Production" else "Use set."
            )
            message = f"This changes nothing, because what it names has no limit. {way_out}"
            problems.append(problem_in(base, change, "Change", message, Severity.WARNING))
    writers = {row: change for row, (_, change) in enumerate(draft.by_month_rows(), start=len(base[BY_MONTH]))}
    return AppliedChanges(network, listed, tuple(targets), tuple(problems), writers)


def _has_no_limit(network: Network, target: Target) -> bool:
    """Whether the target is monthly capacities that are all unlimited."""
    first = target.columns[0] - len(target.sheet.columns)
    if first < 0 or target.sheet.name not in ("Mines", "Suppliers", "Production"):
        return False
    return bool(np.isinf(network[target.sheet.name].monthly[target.rows, first : first + len(target.columns)]).all())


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
