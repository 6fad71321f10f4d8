"""Tests any solution against every rule of the model, and ranks solutions.

It works from the limits as the planner typed them and shares nothing with `rules`, so that a mistake there is not
repeated here. Unmet demand and minimums are a shortfall, which `figures` measures, and not broken rules.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pfscm_engine.data.numeric import NEGLIGIBLE_TONS, TOLERANCE, Floats, Indices, sum_by
from pfscm_engine.model.arrays import Model
from pfscm_engine.model.solution import Solution
from pfscm_engine.verify.figures import measure

CLOSED_LANE = "Closed lane"


@dataclass(frozen=True)
class BrokenRule:
    rule: str
    site: str
    """A site, or a lane as "A to B"."""
    item: str
    """The product or material. Empty where the rule counts them together."""
    month: str
    tons: float
    """By how much."""
    fault: str = "{} t"

    def __str__(self) -> str:
        place = ", ".join(part for part in (self.site, self.item, self.month) if part)
        tons = f"{self.tons:,.4f}".rstrip("0").rstrip(".")
        return f"{self.rule}: {place}: {self.fault.format(tons)}."


class Rank(NamedTuple):
    """Plans rank by tons of broken rules, then by missing tons, then by objective."""

    broken: float
    missing: float
    objective: float

    @classmethod
    def of(cls, model: Model, solution: Solution) -> "Rank":
        figures, broken = measure(model, solution), broken_rules(model, solution)
        return cls(sum(abs(rule.tons) for rule in broken), figures.missing_tons, figures.objective)

    @property
    def is_complete(self) -> bool:
        return max(self.broken, self.missing) <= NEGLIGIBLE_TONS

    def beats(self, other: "Rank") -> bool:
        for own, others in ((self.broken, other.broken), (self.missing, other.missing)):
            if abs(own - others) > NEGLIGIBLE_TONS:
                return own < others
        return self.objective < other.objective - 1e-13


_Place = Callable[[int], tuple[str, str]]
"""Gives the site and item of a row."""
_Excess = tuple[str, str, Floats, _Place]
"""A rule, the words for its fault, and by how much each [row, month] passes its limit. Zero or less keeps it."""


def broken_rules(model: Model, solution: Solution) -> list[BrokenRule]:
    """Returns every rule that the solution breaks by more than the tolerance, in each place and month."""
    check = _Check(model, solution)
    # A NaN passes every comparison, so no other rule can be judged beside one.
    return _listed(model, check.numbers()) or _listed(
        model, (*check.signs(), *check.transport(), *check.farms(), *check.supply(), *check.stock(), *check.closures())
    )


def _listed(model: Model, excesses: Iterable[_Excess]) -> list[BrokenRule]:
    broken = []
    for rule, fault, excess, place in excesses:
        by_row = excess.reshape(-1, len(model.months))
        # The slack keeps a difference of exactly the tolerance from failing on its binary digits.
        for row, month in np.argwhere(~(by_row <= TOLERANCE + 1e-9)).tolist():
            broken.append(BrokenRule(rule, *place(row), model.months[month], float(by_row[row, month]), fault))
    return broken


class _Check:
    def __init__(self, model: Model, solution: Solution) -> None:
        self._model, self._solution = model, solution
        self._process = self._at(model.processes.site, model.processes.item)
        self._store = self._at(model.stores.site, model.stores.item)
        self._site = self._at(np.arange(len(model.sites)))

    def _at(self, sites: Indices, items: Indices | None = None) -> _Place:
        model = self._model
        return lambda row: (model.sites.names[sites[row]], "" if items is None else model.items.names[items[row]])

    def _lane(self, lane: int) -> tuple[str, str]:
        origin, target, mode = self._model.lane_keys[lane]
        return f"{origin} to {target}{f' ({mode})' if mode else ''}", ""

    def _arc(self, arc: int) -> tuple[str, str]:
        return self._lane(self._model.arcs.lane[arc])[0], self._model.items.names[self._model.arcs.item[arc]]

    def numbers(self) -> Iterator[_Excess]:
        solution = self._solution
        for tons, place in (
            (solution.flows, self._arc),
            (solution.runs, self._process),
            (solution.stocks, self._store),
        ):
            yield "Tons are numbers", "the amount is not a number", np.where(np.isfinite(tons), 0.0, np.inf), place

    def signs(self) -> Iterator[_Excess]:
        yield "No negative tons", "{} t below zero", -self._solution.flows, self._arc
        yield "No negative tons", "{} t below zero", -self._solution.runs, self._process
        yield "Stock on hand", "{} t more have left than it ever had", -self._solution.stocks, self._store

    def transport(self) -> Iterator[_Excess]:
        model, flows = self._model, self._solution.flows
        is_open = np.isfinite(model.lanes.cost)[model.arcs.lane]
        yield CLOSED_LANE, "{} t go over a lane that is closed or does not exist", flows * ~is_open, self._arc
        lanes, months = model.lanes, len(model.months)
        is_late = (np.arange(months) + lanes.lead_time[:, None] >= months)[model.arcs.lane]
        yield "Lead time", "{} t would arrive after the last month", flows * is_late, self._arc
        carried = sum_by(model.arcs.lane, flows, len(lanes))
        yield "Lane capacity", "{} t more than the lane carries", carried - lanes.capacity, self._lane
        too_little = (lanes.minimum_load[:, None] - carried) * (carried > TOLERANCE)
        yield "Minimum load", "{} t less than the least that it carries", too_little, self._lane
        leaving = sum_by(model.arcs.origin, flows, len(model.sites))
        yield "Throughput", "{} t more leave than it can handle", leaving - model.sites.throughput, self._site

    def farms(self) -> Iterator[_Excess]:
        """Equations 12–15, and the uptake ceiling."""
        model, farms = self._model, self._model.farms
        tons, batch, products = model.at_farms(self._solution.flows), model.items.batch[:, None], len(model.products)
        delivery = self._at(farms.site.repeat(products), np.tile(np.arange(products), len(farms)))
        off_batch = np.abs(tons - batch * np.rint(tons / batch)) * model.items.whole
        yield "Whole batches", "{} t away from a whole number of batches", off_batch, delivery
        yield "Farm maximum", "{} t more than the farm may receive", tons - farms.maximum, delivery
        if (capped := np.flatnonzero(np.isfinite(farms.ceiling))).size:
            uptake, demand = farms.uptake[capped, :, None], farms.demand[capped]
            minimum_in_batches = batch * np.ceil(np.round(farms.minimum[capped] / batch, 9))
            if not model.items.whole:
                batch, minimum_in_batches = 0 * batch, farms.minimum[capped]
            ceiling = np.maximum(farms.ceiling[capped, None] * demand, demand + (uptake * batch).max(axis=1))
            ceiling = np.maximum(ceiling, (uptake * minimum_in_batches).sum(axis=1))
            above = (uptake * tons[capped]).sum(axis=1) - ceiling
            yield "Uptake ceiling", "{} t of uptake above the ceiling", above, self._at(farms.site[capped])

    def supply(self) -> Iterator[_Excess]:
        """Equations 20, 27 and 28."""
        processes, offers, made = self._model.processes, self._model.offers, self._solution.runs
        off_ton = np.abs(made - np.rint(made)) * processes.whole[:, None]
        yield "Whole tons", "production is {} t away from whole tons", off_ton, self._process
        yield "Production capacity", "{} t more than the plant can make", made - processes.capacity, self._process
        lines, running = self._model.lines, made > TOLERANCE
        too_little = (processes.minimum_run[:, None] - made) * running
        yield "Minimum run", "{} t less than the least run", too_little, self._process
        hours = sum_by(
            processes.line, made * processes.hours_per_ton + running * processes.setup_hours[:, None], len(lines.site)
        )
        yield (
            "Line hours",
            "{} hours more than the line has",
            hours - lines.hours,
            lambda row: (self._at(lines.site)(row)[0], lines.names[row]),
        )
        sold = sum_by(self._model.arcs.offer, self._solution.flows, len(offers.site))
        yield (
            "Seller capacity",
            "{} t more than it can sell",
            sold - offers.capacity,
            self._at(offers.site, offers.item),
        )
        contracts = self._model.contracts
        # Shown once, in the contract's last month.
        is_last = contracts.window & ~np.pad(contracts.window[:, 1:], ((0, 0), (0, 1)))
        above = (sold[contracts.offer] * contracts.window).sum(axis=1) - contracts.maximum
        where = self._at(offers.site[contracts.offer], offers.item[contracts.offer])
        yield "Contract maximum", "{} t more than the contract allows", np.where(is_last, above[:, None], 0.0), where

    def closures(self) -> Iterator[_Excess]:
        model, solution, closed = self._model, self._solution, self._solution.closed | self._model.sites.closed
        yield "Closed site", "it makes {} t", solution.runs * closed[model.processes.site, None], self._process
        yield "Closed site", "it receives {} t", solution.flows * closed[model.arcs.target, None], self._arc

    def stock(self) -> Iterator[_Excess]:
        """Equations 16–19, 21–26 and 29–34, and the closing stock."""
        model, stores, stated = self._model, self._model.stores, self._solution.stocks
        gain, sent = self._movements()
        keeps = stores.keeps[:, None]
        yield "Recipe", "what comes in differs by {} t from what is used or sent on", np.abs(gain) * ~keeps, self._store
        # The balance runs from the opening stock, so that small errors cannot add up unseen from month to month.
        level = stores.opening[:, None] + gain.cumsum(axis=1)
        fault = "the stock differs by {} t from what came in and went out"
        yield "Stock balance", fault, np.abs(stated - level * keeps), self._store
        on_hand = np.maximum(stated, 0.0)
        housed = sum_by(stores.site, on_hand * stores.in_warehouse[:, None], len(model.sites))
        yield "Warehouse capacity", "{} t more than the warehouse holds", housed - model.sites.room, self._site
        yield "Storage capacity", "{} t more than it can store", on_hand - stores.capacity, self._store
        lacking = np.zeros(stated.shape)
        lacking[:, -1] = stores.closing - on_hand[:, -1]
        yield "Closing stock", "{} t less than must be left", lacking, self._store
        early = np.zeros(stated.shape)
        early[model.centre] = (sent - np.maximum(level - gain, 0.0))[model.centre]
        yield "Recycling delay", "{} t more are sent than it held at the end of the month before", early, self._store

    def _movements(self) -> tuple[Floats, Floats]:
        """Returns what each store gains in each month, and what it sends."""
        model, flows, made = self._model, self._solution.flows, self._solution.runs
        arcs, processes, stores = model.arcs, model.processes, model.stores
        sent = sum_by(model.store_at[arcs.origin, arcs.item], flows, len(stores))
        gain, lead = stores.in_transit - sent, model.lanes.lead_time[arcs.lane]
        for months in np.unique(lead).tolist():
            own = lead == months
            arriving = sum_by(model.store_at[arcs.target[own], arcs.item[own]], flows[own], len(stores))
            gain[:, months:] += arriving[:, : len(model.months) - months]
        for site, item, inputs, tons in zip(processes.site, processes.item, processes.inputs, made, strict=True):
            gain[model.store_at[site, item]] += tons
            gain[model.store_at[site, inputs > 0]] -= np.outer(inputs[inputs > 0], tons)
        gain[model.centre] += np.einsum("fpt,fpt->t", model.farms.recovered, model.at_farms(flows))
        return gain, sent
