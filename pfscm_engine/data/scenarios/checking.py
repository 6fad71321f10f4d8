"""Checks a scenario, and gives its network ready to plan."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pfscm_engine.data.checks import check_network
from pfscm_engine.data.network import Network
from pfscm_engine.data.parsing.names import fold
from pfscm_engine.data.problems import InputError, Problem, errors_in
from pfscm_engine.data.scenarios.applying import AppliedChanges, apply_changes, on_scales_of, problem_in
from pfscm_engine.data.scenarios.change import (
    BASE,
    SCENARIOS,
    Change,
    change_at,
    changes_of,
    find_scenario,
    is_base,
    scenario_names,
)
from pfscm_engine.data.selection import text_of


@dataclass(frozen=True)
class Scenario:
    """A name and its changes. It need not be in the Scenarios sheet."""

    name: str
    changes: tuple[Change, ...] = ()


def scenario_of(network: Network, scenario: str | Scenario) -> Scenario:
    """Looks a name up in the Scenarios sheet. Raises InputError if it is not there."""
    if isinstance(scenario, Scenario):
        return scenario
    if is_base(scenario):
        if reserved := [problem for owner, problem in stray_rows(network) if owner == BASE]:
            raise InputError(reserved)
        return Scenario(BASE)
    return Scenario(find_scenario(network, scenario), tuple(changes_of(network, scenario)))


def scenario_network(base: Network, scenario: str | Scenario) -> tuple[Network, list[Problem]]:
    """Returns the network to plan, on the base's scales, and the warnings that the changes add.

    Raises InputError with the errors of the base, or else those of the changes.
    """
    in_base = check_network(base)
    if errors := errors_in(in_base):
        raise InputError(errors)
    applied, problems = _checked(base, scenario, in_base)
    if errors := errors_in(problems):
        raise InputError(errors)
    return on_scales_of(applied.network, base), problems


def check_scenario(base: Network, scenario: str | Scenario) -> list[Problem]:
    """Returns the scenario's problems that the base does not have, each at the change behind it."""
    return _checked(base, scenario, check_network(base))[1]


def check_scenarios(base: Network) -> list[Problem]:
    """Returns the problems of every scenario, and of rows that belong to none."""
    in_base = check_network(base)
    problems = [problem for owner, problem in stray_rows(base) if is_base(owner)]
    problems += [problem for name in scenario_names(base) for problem in _checked(base, name, in_base)[1]]
    return sorted(problems, key=lambda problem: problem.row or 0)


def _checked(
    base: Network, scenario: str | Scenario, in_base: Sequence[Problem]
) -> tuple[AppliedChanges, list[Problem]]:
    found = scenario_of(base, scenario)
    applied = apply_changes(base, found.changes)
    problems = [problem for owner, problem in stray_rows(base) if owner and fold(owner) == fold(found.name)]
    return applied, [*problems, *applied.problems, *_consequences(base, applied, in_base)]


def _consequences(base: Network, applied: AppliedChanges, in_base: Sequence[Problem]) -> Iterator[Problem]:
    """Yields the first new problem that each change leads to: one factor can spoil thousands of cells."""
    known = {(problem.sheet, problem.row, problem.column, problem.severity) for problem in in_base}
    told = set()
    done = [change for change, target in zip(applied.changes, applied.targets, strict=True) if target]
    for problem in check_network(applied.network) if done else ():
        if (problem.sheet, problem.row, problem.column, problem.severity) in known:
            continue
        change = applied.writer_of(problem.sheet, problem.row, problem.column)
        if change is None:
            change = applied.writer_of(_RELATED.get(problem.sheet, "Lanes"), problem.row, problem.column) or done[-1]
        if (id(change), problem.severity) not in told:
            told.add((id(change), problem.severity))
            where = f"at {problem.place}" if problem.place else "in the network"
            message = f"With this change, {where}: {problem.message}"
            yield problem_in(base, change, "Value", message, problem.severity)


_RELATED: dict[str | None, str] = {"Farm minimum": "Farm maximum", "Lanes": "Farms"}
"""Where to look for the change behind a problem in a sheet that no change wrote to."""


def stray_rows(network: Network) -> Iterator[tuple[str | None, Problem]]:
    """Yields the changes that no scenario would apply, each with the scenario that it was probably meant for."""
    table, above = network[SCENARIOS], None
    for row, cells in enumerate(table.cells.tolist()):
        name = text_of(cells[0])
        if fold(name):
            above = BASE if is_base(name) else name
        if change_at(cells).is_blank or (fold(name) and not is_base(name)):
            continue
        if fold(name):
            message = f'"{BASE}" is the network without changes. Give this scenario another name.'
        else:
            message = "Scenario is blank, so this change would be left out. Give every row its scenario's name."
        yield above, Problem.at(table, row, 0, message)
