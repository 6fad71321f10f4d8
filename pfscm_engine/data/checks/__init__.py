"""Finds everything that is wrong with a network. One without errors can be built and solved."""

from collections.abc import Iterator

from pfscm_engine.data.checks.amounts import (
    check_arrivals,
    check_contracts,
    check_farm_limits,
    check_farms_order,
    check_leachate_content,
    check_limits_beside_orders,
    check_stock_targets,
    check_weights,
)
from pfscm_engine.data.checks.by_month import check_by_month
from pfscm_engine.data.checks.cells import check_cells, check_months, check_row_counts, ordering_farms
from pfscm_engine.data.checks.names import (
    check_materials,
    check_references,
    check_repeats,
    check_shared_names,
    check_site_names,
    check_stock_items,
)
from pfscm_engine.data.checks.places import check_farm_places, check_unlocated
from pfscm_engine.data.checks.production import check_lines, check_recipe_circles, check_recipe_names
from pfscm_engine.data.checks.reach import check_growth, check_orders_reached
from pfscm_engine.data.checks.routes import check_coordinates, check_lane_legs, check_lane_terms, check_reach
from pfscm_engine.data.limits import passed_limits
from pfscm_engine.data.network import Network
from pfscm_engine.data.problems import Problem, Severity, errors_in
from pfscm_engine.data.review import check_reviewed
from pfscm_engine.data.sheets import SHEETS, SITE_COLUMNS

__all__ = ["check_network"]

_SHEET_ORDER: dict[str | None, int] = {name: index for index, name in enumerate(SHEETS)}


def check_network(network: Network) -> list[Problem]:
    """Returns errors, then warnings, each in the order of the sheets. Scenarios are checked apart."""
    version, rows = network.format_version, {name: len(table) for name, table in network.tables.items()}
    ordering = min(len(set(network["Orders"].names("Farm"))), rows["Farms"])
    if passed := passed_limits(rows, len(network.months), version, ordering):
        return passed
    sites = [network[sheet] for sheet, _ in SITE_COLUMNS]
    problems = [*check_months(network)]
    if version > 1 and not problems:
        problems += _check_format_2(network)
    problems += check_row_counts(network)
    for name, table in network.tables.items():
        if name != "Scenarios":
            problems += check_cells(table, network.text("Currency"), version, ordering_farms(network, name))
            problems += check_repeats(table)
            problems += check_references(table, network)
    problems += check_weights(network)
    problems += check_reviewed(network)
    problems += check_site_names(*sites)
    for table in sites:
        problems += check_coordinates(table)
        problems += check_unlocated(table)
    problems += check_farm_places(network["Farms"], network["Distributors"])
    problems += check_shared_names(network)
    problems += check_stock_items(network)
    problems += check_materials(network)
    problems += check_farm_limits(network["Farm minimum"], network["Farm maximum"], network["Products"])
    problems += check_lane_legs(version, network["Lanes"], *sites)
    problems += check_reach(version, network["Lanes"], *sites)
    if version > 1 and not errors_in(problems):
        problems += check_growth(network)
    return sorted((problem.placed_in(network) for problem in problems), key=reading_order)


def _check_format_2(network: Network) -> Iterator[Problem]:
    yield from check_recipe_circles(network["Recipes"])
    yield from check_recipe_names(network["Production"], network["Recipes"])
    yield from check_leachate_content(network["Products"], network["Farm response"])
    for limits in ("Farm minimum", "Farm maximum"):
        yield from check_limits_beside_orders(network[limits], network["Orders"])
    for check in (
        check_lines,
        check_stock_targets,
        check_arrivals,
        check_contracts,
        check_lane_terms,
        check_by_month,
        check_orders_reached,
        check_farms_order,
    ):
        yield from check(network)


def reading_order(problem: Problem) -> tuple[bool, int, int, int]:
    place = (_SHEET_ORDER.get(problem.sheet, -1), problem.row or 0, problem.column or 0)
    return (problem.severity is Severity.WARNING, *place)
