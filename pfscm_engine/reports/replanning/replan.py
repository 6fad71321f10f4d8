"""A plan whose first months are history: they are reported and priced, but no longer judged."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from pfscm_engine.data.lanes import distance_costs
from pfscm_engine.data.network import Network
from pfscm_engine.data.numeric import TOLERANCE, sum_by
from pfscm_engine.data.phrases import span_of, tons
from pfscm_engine.model.arrays import Model
from pfscm_engine.model.build import build_model, model_holding
from pfscm_engine.model.solution import Solution
from pfscm_engine.reports.plan import Plan, Proof
from pfscm_engine.reports.replanning.counted import Stocktake
from pfscm_engine.reports.replanning.kept_months import KeptMonths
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


class RestOfPlan(Plan):
    """What a plan had for the months that a roll leaves. Plans of the rolled network keep to it where they can."""

    def over(self, network: Network) -> Plan:
        """Returns it with nothing planned in the months that were added, for the solver to start from."""
        months = self.model.months
        if network.months == months or network.months[: len(months)] != months:
            return replace(self, earlier=self)
        model, added = build_model(network), ((0, 0), (0, len(network.months) - len(months)))
        own = self.solution.moved(self.model, model)
        solution = Solution(np.pad(own.flows, added), np.pad(own.runs, added), np.pad(own.stocks, added), own.closed)
        return Plan(network, model, solution, self.run, earlier=self)


def follows_a_roll(plan: Plan | None) -> bool:
    """Tells whether a plan is the rest of a rolled one, or was made from that."""
    return plan is not None and isinstance(plan.earlier or plan, RestOfPlan)


def as_replan(plan: Plan, base: Network, later: Plan | None = None) -> Replan:
    """Marks a plan's `run.kept_months` as history. `base` is its network before any scenario."""
    count, model = plan.run.kept_months, plan.model
    later, kept = later or rest_of(plan, count), KeptMonths.of(plan, count)
    found = disagreements_in(kept)
    if any(rule.rule == CLOSED_LANE for rule in found):
        model = _with_used_lanes(model, base, kept.solution)
    warnings = (
        *plan.warnings,
        *kept.count_sentences(),
        *disagreement_warnings(found),
        *kept.lateness_warning(len(model.months)),
        *_shortage_warning(plan),
    )
    parts = (plan.network, model, plan.solution, plan.run, plan.proof, warnings)
    return Replan(*parts, earlier=plan.earlier, later=later, disagreements=found)


def rest_of(plan: Plan, count: int) -> Plan:
    """Returns the months after the first `count` as a plan of their own network."""
    network = KeptMonths.of(plan, count).remainder()
    rest = plan.solution.during(slice(count, None))
    model = model_holding(network, (plan.model, rest))
    later = Plan(network, model, rest.moved(plan.model, model), plan.run)
    # A better rest would make a better plan, so the gap holds for it too. A gain within it is no reason to change.
    return later if plan.gap is None else replace(later, proof=Proof(later.objective - plan.gap))


def disagreements_in(kept: KeptMonths) -> tuple[BrokenRule, ...]:
    """Returns the rules that kept months break. The step from a balance to the stock that was counted is none."""
    model, own = kept.model, kept.solution
    later = ((0, 0), (0, len(model.months) - kept.count))
    corrections = np.pad(Stocktake(model).corrections(kept.balances, kept.counts), later)
    model = replace(model, stores=replace(model.stores, in_transit=model.stores.in_transit + corrections))
    solution = Solution(np.pad(own.flows, later), np.pad(own.runs, later), np.pad(own.stocks, later), own.closed)
    return tuple(rule for rule in broken_rules(model, solution) if rule.month in model.months[: kept.count])


def _with_used_lanes(model: Model, base: Network, kept: Solution) -> Model:
    """Prices the loads that went over a lane before it closed: as the base does in that month, or else by distance."""
    listed, cost, count = base["Lanes"], model.lanes.cost.copy(), kept.runs.shape[1]
    rows = {
        (start, end, mode or ""): row for row, (start, end, mode) in enumerate(listed.columns("From", "To", "Mode"))
    }
    monthly, usual = base.by_month("Lanes", "Cost per ton")[:, :count], listed.numbers("Cost per ton")
    is_used = sum_by(model.arcs.lane, kept.flows, len(cost)) > TOLERANCE
    for lane in np.flatnonzero((is_used & np.isinf(cost[:, :count])).any(axis=1)):
        key = model.lane_keys[lane]
        prices = [monthly[rows[key]], usual[rows[key]]] if key in rows else []
        for price in (*prices, distance_costs(base, [key[:2]])):
            cost[lane, :count] = np.where(np.isinf(cost[lane, :count]) & np.isfinite(price), price, cost[lane, :count])
    return replace(model, lanes=replace(model.lanes, cost=cost))


def disagreement_warnings(found: tuple[BrokenRule, ...]) -> Iterator[str]:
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
