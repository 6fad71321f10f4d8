"""Samples futures of demand, prices and outages from a seed."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from pfscm_engine.data.network import Network
from pfscm_engine.data.numeric import Floats
from pfscm_engine.data.scenarios.change import MONTHS, MULTIPLY, SET, Change
from pfscm_engine.data.sheets import PHOSPHATE
from pfscm_engine.reports.geography import ports_of

_SHEETS = {"Mine": "Mines", "Supplier": "Suppliers", "Plant": "Production"}
_LINE, _PORT, _DISTRIBUTOR = "Line", "Port", "Distributor"


class OutageSite(NamedTuple):
    """A site, or one of a plant's lines."""

    kind: str
    site: str
    line: str | None = None

    @property
    def name(self) -> str:
        return f"{self.line} at {self.site}" if self.line else self.site

    def outage(self, months: range) -> Change:
        """Returns the change that stops its output in these months, from 0. A plant's warehouse still ships."""
        if self.kind in (_PORT, _DISTRIBUTOR):
            sheet, header = "Distributors", "Throughput"
        else:
            sheet, header = "Lines" if self.line else _SHEETS[self.kind], MONTHS
        return Change(sheet, self.site, self.line, header, months.start + 1, months.stop, SET, 0)


def sites_of(network: Network) -> list[OutageSite]:
    """Returns the sellers, plants and lines, and the ports and other distributors that supply more than farms."""
    sites = [
        OutageSite(kind, name) for kind, sheet in _SHEETS.items() for name in dict.fromkeys(network[sheet].cells[:, 0])
    ]
    sites += [OutageSite(_LINE, *names) for names in network["Lines"].columns("Manufacturer", "Line")]
    farms, ports = set(network["Farms"].names("Farm")), ports_of(network)
    hubs = {start for start, end in network["Lanes"].columns("From", "To") if end not in farms}
    depots = [name for name in network["Distributors"].names("Distributor") if name in hubs]
    return sites + [OutageSite(_PORT if name in ports else _DISTRIBUTOR, name) for name in depots]


@dataclass(frozen=True)
class Risks:
    """The size of each risk, as a share. A spread is a standard deviation."""

    demand_spread: float
    price_spread: float
    outage_chance: float
    outage_months: int


@dataclass(frozen=True, eq=False)
class SampledFuture:
    seed: int
    changes: tuple[Change, ...]
    demand_change: float
    """In all the months that are planned again."""
    price_change: float
    """The mean over the offers."""
    outages: tuple[tuple[OutageSite, range], ...]


def draw_future(network: Network, first_month: int, risks: Risks, seed: int) -> SampledFuture:
    """Draws a future from `first_month`, from 0. A seed gives common random numbers at any spreads."""
    for_demand, for_prices, for_outages = np.random.default_rng(seed).spawn(3)
    farms, month_count = network["Farms"], len(network.months)

    regions = _numbered([distributor or farm for farm, distributor in farms.columns("Farm", "Distributor")])
    demand = _factors(for_demand, np.zeros(regions.max() + 1, dtype=np.intp), risks.demand_spread)[regions]
    asked = tons_asked(network)[:, first_month:].sum(axis=1)
    ordering = set(network["Orders"].names("Farm"))
    changes = [
        Change(sheet, name, None, MONTHS, first_month + 1, month_count, MULTIPLY, factor)
        for name, factor, uptake in zip(farms.names("Farm"), demand, farms.monthly, strict=True)
        for sheet, asks in (("Farms", uptake.any() or name not in ordering), ("Orders", name in ordering))
        if asks and factor != 1
    ]
    changes += _minimum_changes(network, first_month, demand)

    offers: list[tuple[str, str, str | None]] = [("Mines", name, None) for name in network["Mines"].names("Mine")]
    offers += [("Suppliers", name, material) for name, material in network["Suppliers"].cells[:, :2]]
    prices = _factors(for_prices, _numbered([material or PHOSPHATE for *_, material in offers]), risks.price_spread)
    changes += [
        Change(*offer, "Price", None, None, MULTIPLY, factor)
        for offer, factor in zip(offers, prices, strict=True)
        if factor != 1
    ]

    sites = sites_of(network)
    rolls, starts = for_outages.random(len(sites)), for_outages.integers(first_month, month_count, len(sites))
    outages = tuple(
        (site, range(start, min(start + risks.outage_months, month_count)))
        for site, roll, start in zip(sites, rolls, starts.tolist(), strict=True)
        if roll < risks.outage_chance
    )
    return SampledFuture(
        seed,
        (*changes, *(site.outage(months) for site, months in outages)),
        float(asked @ (demand - 1) / asked.sum()) if asked.sum() else 0.0,
        float(prices.mean() - 1) if offers else 0.0,
        outages,
    )


def tons_asked(network: Network) -> Floats:
    """Returns demand, minimums and orders together, as [farm, month]."""
    farms = network["Farms"]
    tons = farms.monthly.copy()
    for table in (network["Farm minimum"], network["Orders"]):
        np.add.at(tons, farms.positions("Farm", table.names("Farm")), table.monthly)
    return tons


def _minimum_changes(network: Network, first_month: int, factors: Floats) -> Iterator[Change]:
    """Moves each farm's minimums by its factor, but not past its maximums, which would make the future invalid."""
    minimums, maximums, month_count = network["Farm minimum"], network["Farm maximum"], len(network.months)
    limits = dict(zip(map(tuple, maximums.cells[:, :2]), maximums.monthly, strict=True))
    factors = factors[network["Farms"].positions("Farm", minimums.names("Farm"))]
    for (farm, product), tons, factor in zip(minimums.cells[:, :2], minimums.monthly, factors, strict=True):
        change = partial(Change, "Farm minimum", farm, product, MONTHS)
        if factor != 1:
            yield change(first_month + 1, month_count, MULTIPLY, factor)
        most = limits.get((farm, product), np.full(month_count, np.inf))
        for month in range(first_month, month_count):
            if tons[month] * factor > most[month]:
                yield change(month + 1, month + 1, SET, most[month])


def _numbered(names: Sequence[str]) -> np.ndarray:
    numbers: dict[str, int] = {}
    return np.array([numbers.setdefault(name, len(numbers)) for name in names], dtype=np.intp)


def _factors(random: np.random.Generator, markets: np.ndarray, spread: float) -> Floats:
    """Draws log-normal factors of mean 1. A market shares half the variance, or it would all average out."""
    shared, own = random.standard_normal(markets.max(initial=0) + 1), random.standard_normal(len(markets))
    sigma = math.sqrt(math.log1p(spread**2))
    return np.round(np.exp(sigma * (shared[markets] + own) / math.sqrt(2) - sigma**2 / 2), 4)
