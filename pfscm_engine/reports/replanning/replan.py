"""A plan whose first months are history: they are reported and priced, but no longer judged."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from pfscm_engine.data.network import Network
from pfscm_engine.data.numeric import TOLERANCE, Floats
from pfscm_engine.data.phrases import span_of, tons
from pfscm_engine.data.sheets import CLOSED
from pfscm_engine.data.table import Table
from pfscm_engine.model.arrays import Model
from pfscm_engine.model.build import build_model
from pfscm_engine.reports.flows import Flows
from pfscm_engine.reports.plan import Plan
from pfscm_engine.reports.replanning.alignment import months_of_flows
from pfscm_engine.reports.replanning.remainder import remainder
from pfscm_engine.reports.rules import BrokenRule, Rule, broken_rules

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
    """`plan` has `run.kept_months`. `base` is its network before any scenario, for the price of lanes since closed."""
    count, model = plan.run.kept_months, plan.model
    kept = months_of_flows(plan.flows, slice(count))
    if later is None:
        network = remainder(plan.network, model, kept)
        later = Plan(network, build_model(network), months_of_flows(plan.flows, slice(count, None)), plan.run)
    found = tuple(rule for rule in broken_rules(model, plan.flows) if rule.month in model.months[:count])
    if any(rule.rule is Rule.CLOSED_LANE for rule in found):
        model = _with_used_lanes(model, base, kept)
    warnings = (*plan.warnings, *_disagreement_warnings(found), *_shortage_warning(plan))
    parts = (plan.network, model, plan.flows, plan.run, plan.proof, warnings)
    return Replan(*parts, later=later, disagreements=found)


def missing_by_month(plan: Plan) -> Floats:
    return plan.figures.missing_uptake.sum(axis=0) + plan.figures.missing_minimum.sum(axis=(0, 1))


def _with_used_lanes(model: Model, base: Network, kept: Flows) -> Model:
    """A load that went over a lane before it closed was not free: it costs what the base, or its distance, says."""
    lanes = base["Lanes"]
    was = build_model(base.with_tables(Table(lanes.sheet, lanes.cells[lanes.cells[:, 2] != CLOSED])))

    def priced(now: Floats, before: Floats, loads: Floats) -> Floats:
        is_used = (loads > TOLERANCE).any(axis=tuple(range(now.ndim, loads.ndim)))
        return np.where(np.isinf(now) & is_used, before, now)

    return replace(
        model,
        offers=replace(model.offers, freight=priced(model.offers.freight, was.offers.freight, kept.purchases)),
        recycled_freight=priced(model.recycled_freight, was.recycled_freight, kept.recycled),
        shipping=priced(model.shipping, was.shipping, kept.shipments),
        farms=replace(model.farms, freight=priced(model.farms.freight, was.farms.freight, kept.deliveries)),
    )


def _disagreement_warnings(found: tuple[BrokenRule, ...]) -> Iterator[str]:
    by_rule = defaultdict(list)
    for rule in found:
        by_rule[rule.rule].append(rule)
    for broken in by_rule.values():
        largest = sorted(broken, key=lambda rule: -rule.tons)[:_MOST_OF_A_RULE]
        more = f" {len(broken) - len(largest):,} more are like these." if len(broken) > len(largest) else ""
        yield f"The network now disagrees with a kept month, which stands. {' '.join(map(str, largest))}{more}"


def _shortage_warning(plan: Plan) -> Iterator[str]:
    missing = missing_by_month(plan)[: plan.run.kept_months]
    if missing.any():
        when = span_of(plan.model.months, np.flatnonzero(missing).tolist())
        yield f"The kept deliveries stand, though they are {tons(missing.sum())} short of what farms ask for in {when}."
