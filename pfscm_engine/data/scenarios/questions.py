"""The questions that planners ask most, each as a named scenario. Months count from 0, and none means all."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from pfscm_engine.data.lanes import LEGS
from pfscm_engine.data.network import Network
from pfscm_engine.data.numeric import adjusted
from pfscm_engine.data.parsing.names import fold
from pfscm_engine.data.phrases import span_of
from pfscm_engine.data.problems import InputError
from pfscm_engine.data.scenarios.change import MONTHS, MULTIPLY, SET, Change, month_spans
from pfscm_engine.data.scenarios.checking import Scenario
from pfscm_engine.data.scenarios.levers import DEMAND, lever_of, row_names
from pfscm_engine.data.scenarios.wording import signed_percent, subject_of
from pfscm_engine.data.selection import text_of
from pfscm_engine.data.sheets import CLOSED, PHOSPHATE, SITE_COLUMNS

_CAPACITY_SHEETS = ("Production", "Mines", "Suppliers")


def sites_with_capacity(network: Network) -> dict[str, str]:
    """Returns each plant, mine and supplier, with the sheet that holds its monthly capacity."""
    return {name: sheet for sheet in _CAPACITY_SHEETS for name in row_names(network, sheet)[0]}


def lane_starts(network: Network) -> list[str]:
    starts = dict.fromkeys(start for start, end in LEGS if len(network[end]))
    return [name for sheet in starts for name in row_names(network, sheet)[0]]


def lane_ends(network: Network, start: str) -> list[str]:
    """Returns the sites that something can be carried to from `start`."""
    sheet = next((sheet for sheet, header in SITE_COLUMNS if start in network[sheet].names(header)), None)
    if sheet == "Distributors":
        farms = network["Farms"]
        return [farm for farm, own in zip(farms.names("Farm"), farms.names("Distributor"), strict=True) if own == start]
    return [name for origin, end in LEGS if origin == sheet for name in row_names(network, end)[0]]


def site_down(network: Network, site: str, months: Sequence[int] = ()) -> Scenario:
    """A plant makes nothing, or a mine or supplier sells nothing. A plant's warehouse stays in use."""
    if (sheet := sites_with_capacity(network).get(site)) is None:
        raise InputError(f'"{site}" is not a mine, a supplier or a plant with a production line. Choose one that is.')
    spans = month_spans(months, len(network.months))
    when = "" if spans == [(None, None)] else f" in {span_of(network.months, months)}"
    return Scenario(f"{site} down{when}", tuple(Change(sheet, site, None, MONTHS, *span, SET, 0) for span in spans))


def moved_by(network: Network, cells: Change, percent: float) -> Scenario:
    """The `cells` of a lever rise or fall by a percentage. Demand takes the farms' minimums with it."""
    if percent < -100:
        raise InputError(f"A value cannot fall by {-percent:g}%. Give −100% or more.")
    change = replace(cells, operation=MULTIPLY, value=adjusted(1.0, percent))
    name = f"{subject_of(change, network.months)} {signed_percent(percent)}"
    lever, months = lever_of(change, network.months)
    return Scenario(name, (change, *(_minimums_too(network, change, months or ()) if lever == DEMAND else ())))


def _minimums_too(network: Network, demand: Change, months: Sequence[int]) -> Iterator[Change]:
    """Yields the same change for the farms' minimums, and for each maximum that equals one and so fixes the amount."""
    minimum, maximum, farm = network["Farm minimum"], network["Farm maximum"], fold(text_of(demand.name))
    least = {
        (name, product): tons
        for name, product, tons in zip(minimum.names("Farm"), minimum.names("Product"), minimum.monthly, strict=True)
        if farm in ("", fold(text_of(name)))
    }
    for first, last in month_spans(months, len(network.months)) if least else ():
        yield Change("Farm minimum", demand.name, None, MONTHS, first, last, MULTIPLY, demand.value)
    for name, product, most in zip(maximum.names("Farm"), maximum.names("Product"), maximum.monthly, strict=True):
        fixed = [
            month for month in months if (name, product) in least and 0 < least[name, product][month] == most[month]
        ]
        for first, last in month_spans(fixed, len(network.months)) if fixed else ():
            yield Change("Farm maximum", name, product, MONTHS, first, last, MULTIPLY, demand.value)


def lane_closed(network: Network, start: str, end: str) -> Scenario:
    if end not in lane_ends(network, start):
        raise InputError(f'Nothing is carried from "{start}" to "{end}". Choose the two ends of a lane.')
    return Scenario(f"{start} to {end} closed", (Change("Lanes", start, end, "Cost per ton", None, None, SET, CLOSED),))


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
