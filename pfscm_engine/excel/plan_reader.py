"""Opens a saved plan beside its network. Only its tons are taken on trust: every figure is worked out again."""

import math
import os
from contextlib import suppress
from dataclasses import astuple, replace
from pathlib import Path

from pfscm_engine.data.checks import check_network
from pfscm_engine.data.network import Network
from pfscm_engine.data.parsing.names import fold, fold_title
from pfscm_engine.data.parsing.units import split_unit
from pfscm_engine.data.problems import InputError, Problem, Severity
from pfscm_engine.data.scales import scales_used
from pfscm_engine.data.scenarios.checking import scenario_network
from pfscm_engine.data.sheets import CLOSED
from pfscm_engine.excel.books import Book, open_book
from pfscm_engine.excel.grid import Grid, Raw, as_text
from pfscm_engine.excel.plan_flows import place_tons
from pfscm_engine.excel.plan_record import RECORD, Record, read_record
from pfscm_engine.excel.plan_summary import BASE_SCENARIO, SUMMARY
from pfscm_engine.excel.plan_tables import read_plan_tables
from pfscm_engine.excel.reading.diagnostics import Diagnostics
from pfscm_engine.excel.workbook_kind import OUR_PREFIX
from pfscm_engine.model.arrays import Weights
from pfscm_engine.model.stages import obstacle_to_search
from pfscm_engine.reports.fingerprint import first_release_codes, network_code, tons_code
from pfscm_engine.reports.plan import Plan, Run
from pfscm_engine.reports.replanning.replan import as_replan
from pfscm_engine.reports.sentences import Sentences
from pfscm_engine.reports.tables import DELIVERIES, INVENTORY, PRODUCTION, PURCHASES, SHIPMENTS, SITES

_MOVEMENTS = (PRODUCTION, PURCHASES, SHIPMENTS, DELIVERIES)
_MOST_ERRORS = 20
_UNKNOWN_METHOD = "unknown"


def read_plan(path: str | os.PathLike[str], network: Network) -> Plan:
    """Reads a plan as it stands in `network`, with any rules that it breaks there.

    Its proof comes back only if neither has changed since it was saved; `warnings` says so if one has. Raises
    InputError for a file that is no plan, a cell that cannot be read, or a name or month that the network lacks.
    """
    path = Path(path)
    with open_book(path) as book:
        grids = {name: book.grid(title) for name, title in _titles(book, path.name).items()}
    summary = _summary(grids.pop(SUMMARY, None))
    closed = _closed_sites(grids.pop(SITES)) if SITES in grids else []
    record = read_record(grids.pop(RECORD)) if RECORD in grids else None
    run = record.run if record else _run_of(summary)
    base, (network, notes) = network, _planned_network(network, run.scenario)
    findings = Diagnostics()
    tables = read_plan_tables(grids, network.months, findings)
    placed = place_tons(network, tables, closed) if len(tables) == len(grids) else None
    if placed is None or findings.errors:
        raise InputError(_first_few(findings.errors))
    if INVENTORY not in grids:
        notes.append(f"There is no {INVENTORY} sheet, so stock is worked out from what comes in and goes out.")
    plan = Plan(network, *placed, run)
    plan, changes = _with_record(plan, record, base) if record else (plan, [])
    changes += _cost_difference(plan, summary)
    return replace(plan, warnings=(*changes, *plan.warnings, *notes, *map(str, findings.problems)))


def read_summary(path: str | os.PathLike[str]) -> dict[str, Raw]:
    """What a plan says of itself, by the figure's name in lower case. Nothing in it is checked."""
    with open_book(path) as book:
        title = _titles(book, Path(path).name).get(SUMMARY)
        return _summary(book.grid(title) if title else None)


def _titles(book: Book, file_name: str) -> dict[str, str]:
    """The workbook's title for each of our sheets that it has."""
    ours = {fold_title(name): name for name in (*_MOVEMENTS, INVENTORY, SITES, SUMMARY, RECORD)}
    titles: dict[str, str] = {}
    for title in book.titles:
        name = ours.get(fold_title(title))
        if name and titles.setdefault(name, title) != title:
            raise InputError(f'"{titles[name]}" and "{title}" are both the sheet {name}. Rename one.')
    titles |= {name: OUR_PREFIX + name for name in ours.values() if OUR_PREFIX + name in book.titles}
    missing = [name for name in _MOVEMENTS if name not in titles]
    if len(missing) == len(_MOVEMENTS):
        what = "a network, not a plan" if "farms" in map(fold_title, book.titles) else "not a PFSCM plan"
        raise InputError(f'"{file_name}" is {what}: it has no sheet "{PRODUCTION}". Choose an exported plan.')
    if missing:
        way_out = "Put it back under that name, or export the plan again."
        raise InputError(Problem(f'The sheet "{name}" is missing. {way_out}', file_name) for name in missing)
    return titles


def _summary(grid: Grid | None) -> dict[str, Raw]:
    """Each figure's value, by its folded name."""
    rows = [[row[column] for column in sorted(row)] for row in grid.rows.values()] if grid else []
    return {fold(split_unit(as_text(row[0]))[0]): row[1] for row in rows if len(row) > 1}


def _closed_sites(grid: Grid) -> list[str]:
    rows = [[as_text(row[column]) for column in sorted(row)] for row in grid.rows.values()]
    return [row[0] for row in rows if len(row) > 1 and fold(row[1]) == CLOSED]


def _run_of(summary: dict[str, Raw]) -> Run:
    seed, scenario = as_text(summary.get("seed")), as_text(summary.get("scenario"))
    return Run(
        as_text(summary.get("method")) or _UNKNOWN_METHOD,
        int(seed) if seed.isdecimal() and len(seed) < 100 else 0,
        scenario=scenario if scenario and fold(scenario) != fold(BASE_SCENARIO) else None,
    )


def _planned_network(network: Network, scenario: str | None) -> tuple[Network, list[str]]:
    if errors := [problem for problem in check_network(network) if problem.severity is Severity.ERROR]:
        raise InputError([Problem("The network has errors. Mend them, then open the plan."), *_first_few(errors)])
    if scenario is None:
        return network, []
    made_for = f'This plan was made for the scenario "{scenario}"'
    try:
        return scenario_network(network, scenario)[0], []
    except InputError as error:
        return network, [f"{made_for}, but is checked against the base network. {error.problems[0]}"]


def _with_record(plan: Plan, record: Record, base: Network) -> tuple[Plan, list[str]]:
    """Restores the saved proof, if the network and the tons are those that it is about."""
    # A scenario's network has the base's scales filled in, unless it sets its own.
    own, usual, first = scales_used(plan.network), scales_used(base), scales_used(base, every_price=True)
    scales = record.scales or [first[name] if own[name] == usual[name] else own[name] for name in own]
    saved = replace(plan, model=replace(plan.model, weights=Weights(*astuple(plan.model.weights)[:3], *scales)))
    if 0 < plan.run.kept_months < len(plan.model.months):
        with suppress(InputError):
            saved = as_replan(saved, base)
    codes = (
        (network_code(plan.network), tons_code(plan))
        if record.scales or obstacle_to_search(plan.network)
        else first_release_codes(saved)
    )
    if codes[0] != record.network_code:
        change = "The network is not the one that this plan was made for, or has changed since."
    elif codes[1] != record.flows_code:
        change = "This plan's tons were edited after it was saved."
    else:
        return replace(saved, proof=record.proof), []
    run = replace(plan.run, search_objective=None, search_missing_tons=None, finished_exactly=False, history=())
    run = replace(run, kept_months=0)
    consequence = "Its figures are worked out afresh, and its proof no longer holds. Run again for a proven plan."
    return replace(plan, run=run), [f"{change} {consequence}"]


def _cost_difference(plan: Plan, summary: dict[str, Raw]) -> list[str]:
    stated, say = summary.get("total cost"), Sentences(plan)
    if not isinstance(stated, float) or math.isclose(stated, plan.total_cost, rel_tol=1e-9, abs_tol=0.5):
        return []
    return [f"Its Summary says that it costs {say.money(stated)}, but its tons cost {say.money(plan.total_cost)}."]


def _first_few(errors: list[Problem]) -> list[Problem]:
    more = len(errors) - _MOST_ERRORS
    return errors[:_MOST_ERRORS] + ([Problem(f"And {more:,} more.")] if more > 0 else [])
