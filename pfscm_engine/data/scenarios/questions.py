"""The questions that planners ask most, each as a named scenario. Months count from 0, and none means all."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from pfscm_engine.data.lanes import LEGS
from pfscm_engine.data.network import Network
from pfscm_engine.data.numeric import adjusted
from pfscm_engine.data.parsing.names import fold
from pfscm_engine.data.phrases import span_of
from pfscm_engine.data.problems import InputError
from pfscm_engine.data.scenarios.change import ADD, MONTHS, MULTIPLY, SET, Change, month_spans
from pfscm_engine.data.scenarios.checking import Scenario
from pfscm_engine.data.scenarios.levers import DEMAND, PLANT_CAPACITY, lever_of, row_names
from pfscm_engine.data.scenarios.wording import signed_percent, subject_of
from pfscm_engine.data.selection import text_of
from pfscm_engine.data.sheets import CLOSED, PHOSPHATE, SITE_COLUMNS

_CAPACITY_SHEETS = ("Production", "Mines", "Suppliers")


def sites_with_capacity(network: Network) -> dict[str, str]:
    """Returns each plant, mine and supplier, with the sheet that holds its monthly capacity."""
    return {name: sheet for sheet in _CAPACITY_SHEETS for name in row_names(network, sheet)[0]}


def lane_starts(network: Network) -> list[str]:
    starts = dict.fromkeys(start for start, end in LEGS if len(network[end]))
    ordinary = (name for sheet in starts for name in row_names(network, sheet)[0])
    return list(dict.fromkeys([*ordinary, *row_names(network, "Lanes")[0]]))


def lane_ends(network: Network, start: str) -> list[str]:
    """Returns the sites that something can be carried to from `start`."""
    sheet = next((sheet for sheet, header in SITE_COLUMNS if start in network[sheet].names(header)), None)
    if sheet == "Distributors":
        ends = [farm for farm, own in network["Farms"].columns("Farm", "Distributor") if own == start]
    else:
        ends = [name for origin, end in LEGS if origin == sheet for name in row_names(network, end)[0]]
    return list(dict.fromkeys([*ends, *row_names(network, "Lanes", start)[1]]))


def site_down(network: Network, site: str, months: Sequence[int] = ()) -> Scenario:
    """A plant makes nothing, or a mine or supplier sells nothing. A plant's warehouse stays in use."""
    if (sheet := sites_with_capacity(network).get(site)) is None:
        raise InputError(f'"{site}" is not a mine, a supplier or a plant with a production line. Choose one that is.')
    return _in_months(network, f"{site} down", Change(sheet, site, None, MONTHS, operation=SET, value=0), months)


def line_down(network: Network, plant: str, line: str, months: Sequence[int] = ()) -> Scenario:
    """A line has no hours. The plant's other lines go on."""
    if (plant, line) not in network["Lines"].columns("Manufacturer", "Line"):
        raise InputError(f'"{plant}" has no line "{line}". Choose one from Lines.')
    return _in_months(
        network, f"{plant} {line} down", Change("Lines", plant, line, MONTHS, operation=SET, value=0), months
    )


def arrivals(network: Network) -> list[tuple[str, str, int]]:
    """Returns the site, item and month of everything that is in transit."""
    table = network["In transit"]
    return [(table.cells[row, 0], table.cells[row, 1], month) for row, month in np.argwhere(table.monthly > 0).tolist()]


def late_vessel(network: Network, site: str, item: str, month: int, delay: int = 1) -> Scenario:
    """What is in transit for a month arrives `delay` months later, or not at all if that is after the last month."""
    if (site, item, month) not in arrivals(network):
        raise InputError(f'No "{item}" is in transit to "{site}" for that month. Choose an arrival from In transit.')
    if delay < 1:
        raise InputError("Give a delay of 1 month or more.")
    table = network["In transit"]
    tons, due = table.monthly[table.index.matching(site, item)[0], month], month + 1
    changes = [Change("In transit", site, item, MONTHS, due, due, SET, 0)]
    if due + delay <= len(network.months):
        changes.append(Change("In transit", site, item, MONTHS, due + delay, due + delay, ADD, tons))
    late = f"{delay} month{'s' * (delay > 1)} late"
    return Scenario(f"{item} for {site} in {span_of(network.months, [month])} {late}", tuple(changes))


def _in_months(network: Network, name: str, change: Change, months: Sequence[int]) -> Scenario:
    spans = month_spans(months, len(network.months))
    when = "" if spans == [(None, None)] else f" in {span_of(network.months, months)}"
    return Scenario(name + when, tuple(replace(change, first_month=first, last_month=last) for first, last in spans))


def moved_by(network: Network, cells: Change, percent: float) -> Scenario:
    """The `cells` of a lever rise or fall by a percentage, in the months that they give.

    Demand takes the farms' minimums and orders with it, and a plant's capacity takes the hours of its lines.
    """
    if percent < -100:
        raise InputError(f"A value cannot fall by {-percent:g}%. Give −100% or more.")
    change = replace(cells, operation=MULTIPLY, value=adjusted(1.0, percent))
    name = f"{subject_of(change, network.months)} {signed_percent(percent)}"
    lever, months = lever_of(change, network.months)
    changes = [change]
    if lever == DEMAND:
        changes += [*_minimums_too(network, change, months or ()), *_same_in(network, "Orders", change, months or ())]
    elif lever == PLANT_CAPACITY and change.item is None:
        changes += _same_in(network, "Lines", replace(change, item=change.detail), months or ())
        rows = network["Production"].index.matching(*change.selectors)
        if len(changes) > 1 and np.isinf(network["Production"].monthly[rows]).all():
            del changes[0]
    return Scenario(name, tuple(changes))


def _same_in(network: Network, sheet: str, change: Change, months: Sequence[int]) -> Iterator[Change]:
    """Yields the same change for the months of another sheet, if that has rows for the same names."""
    if network[sheet].index.matching(change.name, change.item):
        for first, last in month_spans(months, len(network.months)):
            yield Change(sheet, change.name, change.item, MONTHS, first, last, MULTIPLY, change.value)


def _minimums_too(network: Network, demand: Change, months: Sequence[int]) -> Iterator[Change]:
    """Yields the same change for the farms' minimums, and for each maximum that equals one and so fixes the amount."""
    minimum, maximum, farm = network["Farm minimum"], network["Farm maximum"], fold(text_of(demand.name))
    least = {
        (name, product): tons
        for name, product, tons in zip(minimum.names("Farm"), minimum.names("Product"), minimum.monthly, strict=True)
        if farm in ("", fold(text_of(name)))
    }
    yield from _same_in(network, "Farm minimum", demand, months)
    for name, product, most in zip(maximum.names("Farm"), maximum.names("Product"), maximum.monthly, strict=True):
        fixed = [
            month for month in months if (name, product) in least and 0 < least[name, product][month] == most[month]
        ]
        for first, last in month_spans(fixed, len(network.months)) if fixed else ():
            yield Change("Farm maximum", name, product, MONTHS, first, last, MULTIPLY, demand.value)


def lane_closed(
    network: Network, start: str, end: str, months: Sequence[int] = (), mode: str | None = None
) -> Scenario:
    """Nothing leaves on a lane. With no `mode`, that is every lane between the two sites."""
    if end not in lane_ends(network, start) or (mode and not network["Lanes"].index.matching(start, end, mode)):
        by = f' by "{mode}"' if mode else ""
        raise InputError(f'Nothing is carried from "{start}" to "{end}"{by}. Choose the two ends of a lane.')
    change = Change("Lanes", start, end, "Cost per ton", operation=SET, value=CLOSED, detail=mode)
    return _in_months(network, f"{start} to {end}{f' ({mode})' if mode else ''} closed", change, months)


def recycling_stops(network: Network) -> Scenario:
    """Nothing is recovered, so PUE loses its recycled share. The centre's opening stock can still be used."""
    if not len(network["Recycling"]):
        raise InputError("This network has no recycling centre, so there is no recycling to stop.")
    sheets = [sheet for sheet in ("Products", "Farm response") if len(network[sheet])]
    changes = [Change(sheet, None, None, "Recyclable share", None, None, SET, 0) for sheet in sheets]
    centre = network["Recycling"].cells[0, 0]
    if centre in network["Closing stock"].names("Site"):
        changes.append(Change("Closing stock", centre, PHOSPHATE, "Tons", None, None, SET, 0))
    return Scenario("Recycling stops", tuple(changes))
