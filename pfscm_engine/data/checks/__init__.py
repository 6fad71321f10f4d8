"""Finds everything that is wrong with a network. One without errors can be built and solved."""

from pfscm_engine.data.checks.amounts import check_farm_limits, check_weights
from pfscm_engine.data.checks.cells import check_cells, check_months, check_row_counts
from pfscm_engine.data.checks.names import (
    check_materials,
    check_references,
    check_repeats,
    check_shared_names,
    check_site_names,
    check_stock_items,
)
from pfscm_engine.data.checks.places import check_farm_places, check_unlocated
from pfscm_engine.data.checks.routes import check_coordinates, check_lane_legs, check_reach
from pfscm_engine.data.limits import passed_limits
from pfscm_engine.data.network import Network
from pfscm_engine.data.problems import Problem, Severity
from pfscm_engine.data.sheets import SHEETS, SITE_COLUMNS

__all__ = ["check_network"]

_SHEET_ORDER: dict[str | None, int] = {name: index for index, name in enumerate(SHEETS)}


def check_network(network: Network) -> list[Problem]:
    """Returns errors, then warnings, each in the order of the sheets. Scenarios are checked apart."""
    if passed := passed_limits({name: len(table) for name, table in network.tables.items()}, len(network.months)):
        return passed
    sites = [network[sheet] for sheet, _ in SITE_COLUMNS]
    problems = [*check_months(network), *check_row_counts(network)]
    for name, table in network.tables.items():
        if name != "Scenarios":
            problems += check_cells(table, network.text("Currency"), network.format_version)
            problems += check_repeats(table)
            problems += check_references(table, network)
    problems += check_weights(network)
    problems += check_site_names(*sites)
    for table in sites:
        problems += check_coordinates(table)
        problems += check_unlocated(table)
    problems += check_farm_places(network["Farms"], network["Distributors"])
    problems += check_shared_names(network)
    problems += check_stock_items(network)
    problems += check_materials(network)
    problems += check_farm_limits(network["Farm minimum"], network["Farm maximum"], network["Products"])
    problems += check_lane_legs(network["Lanes"], *sites)
    problems += check_reach(network["Lanes"], *sites)
    return sorted((problem.placed_in(network) for problem in problems), key=reading_order)


def reading_order(problem: Problem) -> tuple[bool, int, int, int]:
    place = (_SHEET_ORDER.get(problem.sheet, -1), problem.row or 0, problem.column or 0)
    return (problem.severity is Severity.WARNING, *place)
