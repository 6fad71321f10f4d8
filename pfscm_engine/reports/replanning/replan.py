"""A plan whose first months are history: they are reported and priced, but no longer judged."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import astuple, dataclass, field, replace

import numpy as np

from pfscm_engine.data.lanes import LEGS, LaneCosts
from pfscm_engine.data.network import Network
from pfscm_engine.data.numeric import TOLERANCE, sum_by
from pfscm_engine.data.phrases import span_of, tons
from pfscm_engine.data.problems import InputError
from pfscm_engine.data.scales import SCALES
from pfscm_engine.data.sheets import CLOSED
from pfscm_engine.data.table import Table
from pfscm_engine.model.arrays import Model
from pfscm_engine.model.build import model_holding
from pfscm_engine.model.sites import DISTRIBUTORS, PLANTS
from pfscm_engine.model.solution import Solution
from pfscm_engine.reports.plan import Plan
from pfscm_engine.verify.check import CLOSED_LANE, BrokenRule, broken_rules

_MOST_OF_A_RULE = 3


@dataclass(frozen=True, eq=False)
class Replan(Plan):
    later: Plan = field(kw_only=True, repr=False)
    """The months that were free to plan, as a plan of their own network."""
    disagreements: tuple[BrokenRule, ...] = field(default=(), kw_only=True)
    """The rules of the network that the kept months break. They stand all the same."""

    @property
    def broken_rules(self) -> tuple[BrokenRule, ...]:
        return self.later.broken_rules


def as_replan(plan: Plan, base: Network, later: Plan | None = None) -> Replan:
    """Marks a plan's `run.kept_months` as history. `base` is its network before any scenario."""
    count, model = plan.run.kept_months, plan.model
    later = later or rest_of(plan, count)
    found = tuple(rule for rule in broken_rules(model, plan.solution) if rule.month in model.months[:count])
    if any(rule.rule == CLOSED_LANE for rule in found):
        model = _with_used_lanes(model, base, plan.solution.during(slice(count)))
    warnings = (*plan.warnings, *_disagreement_warnings(found), *_shortage_warning(plan))
    parts = (plan.network, model, plan.solution, plan.run, plan.proof, warnings)
    return Replan(*parts, later=later, disagreements=found)


def rest_of(plan: Plan, count: int) -> Plan:
    """Returns the months after the first `count` as a plan of their own network."""
    network = remainder(plan.network, plan.model, plan.solution.during(slice(count)))
    rest = plan.solution.during(slice(count, None))
    model = model_holding(network, (plan.model, rest))
    return Plan(network, model, rest.moved(plan.model, model), plan.run)


def remainder(network: Network, model: Model, kept: Solution) -> Network:
    """Returns the months after the kept ones as a network, which any method can plan.

    It opens with the stock that `kept` leaves, and has the whole year's scales, so that objectives add up.
    """
    count, stock = kept.runs.shape[1], []
    tables = [
        Table(table.sheet, np.delete(table.cells, len(table.sheet.columns) + np.arange(count), axis=1))
        for table in network.tables.values()
        if table.sheet.months
    ]
    for (site, (item, _)), left in zip(model.store_keys, kept.stocks[:, -1].tolist(), strict=True):
        if left < -TOLERANCE:
            raise InputError(
                f"The plan to keep leaves {left:,.3f} t of {item} at {site} after {network.months[count - 1]}, and "
                "nothing can be planned from less than no stock. Mend that plan, or keep fewer months."
            )
        stock += [(site, item, left)] if left > 0 else []
    opening = Table.from_rows(network["Opening stock"].sheet, 0, stock)
    tables += [
        _in_transit(network, model, kept),
        _contracts_left(network, model, kept),
        *_decided_sites(network, model, kept),
    ]
    scales = dict(zip(SCALES, astuple(model.weights)[3:], strict=True))
    settings = {**scales, "Format version": network.format_version}
    return replace(network, months=network.months[count:]).with_tables(*tables, opening).with_settings(settings)


def _in_transit(network: Network, model: Model, kept: Solution) -> Table:
    """Returns what is still to arrive after the kept months: what the network lists, and what those months sent."""
    count, table = kept.runs.shape[1], network["In transit"]
    sent = np.pad(kept.flows, ((0, 0), (0, len(model.months) - count)))
    tons = (model.stores.in_transit + sum_by(model.arcs.sink, model.on_arrival(sent), len(model.stores)))[:, count:]
    rows = [
        {"Site": site, "Item": item, "Months": months}
        for (site, (item, _)), months in zip(model.store_keys, tons.tolist(), strict=True)
        if any(months)
    ]
    return Table.from_rows(table.sheet, tons.shape[1], rows)


def _contracts_left(network: Network, model: Model, kept: Solution) -> Table:
    """Returns the contracts that outlast the kept months, each less what has been bought under it."""
    table, contracts, count = network["Contracts"], model.contracts, kept.runs.shape[1]
    bought = sum_by(model.arcs.offer, kept.flows, len(model.offers.site))[contracts.offer]
    taken, cells = (bought * contracts.window[:, :count]).sum(axis=1), table.cells.copy()
    for header, less, least in (
        ("From month", count, 1),
        ("To month", count, 1),
        ("Minimum", taken, 0),
        ("Maximum", taken, 0),
    ):
        left = np.maximum(table.numbers(header) - less, least).astype(object)
        cells[:, table.sheet.position(header)] = np.where(
            table.filled(header), left, cells[:, table.sheet.position(header)]
        )
    return Table(table.sheet, cells[contracts.window[:, count:].any(axis=1)])


def _decided_sites(network: Network, model: Model, kept: Solution) -> Iterator[Table]:
    """Yields the plants and distributors with each optional one as the kept months had it: open, or closed."""
    for table in (network[sheet] for sheet in (PLANTS, DISTRIBUTORS)):
        cells, sites = table.cells.copy(), model.sites.find(table.cells[:, 0].tolist())
        optional = model.sites.optional[sites]
        cells[optional, table.sheet.position("Optional")] = [
            CLOSED if each else "no" for each in kept.closed[sites[optional]]
        ]
        yield Table(table.sheet, cells)


def _with_used_lanes(model: Model, base: Network, kept: Solution) -> Model:
    """Prices the loads that went over a lane before it closed, as the base or its distance would."""
    listed, cost, count = base["Lanes"], model.lanes.cost.copy(), kept.runs.shape[1]
    is_open = np.array([cell != CLOSED for cell in listed.names("Cost per ton")], dtype=bool)
    before = LaneCosts(base.with_tables(Table(listed.sheet, listed.cells[is_open])))
    rates = {origin: rate for (origin, _), rate in LEGS.items()}
    is_used = sum_by(model.arcs.lane, kept.flows, len(cost)) > TOLERANCE
    for lane in np.flatnonzero((is_used & np.isinf(cost[:, :count])).any(axis=1)):
        origin, target = model.lane_keys[lane][:2]
        price = before.pairs([origin], [target], rates[model.sites.kind[model.lanes.origin[lane]]])
        cost[lane, :count] = np.where(np.isinf(cost[lane, :count]), price, cost[lane, :count])
    return replace(model, lanes=replace(model.lanes, cost=cost))


def _disagreement_warnings(found: tuple[BrokenRule, ...]) -> Iterator[str]:
    by_rule = defaultdict(list)
    for rule in found:
        by_rule[rule.rule].append(rule)
    for broken in by_rule.values():
        largest = sorted(broken, key=lambda rule: -rule.tons)[:_MOST_OF_A_RULE]
        more = f" {len(broken) - len(largest):,} more are like these." if len(broken) > len(largest) else ""
        yield f"The network now disagrees with a kept month, which stands. {' '.join(map(str, largest))}{more}"


def _shortage_warning(plan: Plan) -> Iterator[str]:
    missing = plan.figures.missing_by_month[: plan.run.kept_months]
    if missing.any():
        when = span_of(plan.model.months, np.flatnonzero(missing).tolist())
        yield f"The kept deliveries stand, though they are {tons(missing.sum())} short of what farms ask for in {when}."
