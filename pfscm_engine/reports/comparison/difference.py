"""How one plan's figures differ from another's, which plan is better, and what the proofs can vouch for."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pfscm_engine.data.numeric import TOLERANCE, Floats, positions
from pfscm_engine.model.arrays import Weights
from pfscm_engine.reports.plan import Plan
from pfscm_engine.verify.figures import COST_PARTS

TOTAL_COST, CROP_YIELD, PUE, MISSING, NET_COST = "Total cost", "Crop yield", "PUE", "Missing tons", "Net cost"
REVENUE, MARGIN, SAFETY_CHARGE = "Revenue", "Margin", "Safety charge"
HEADLINES = (MARGIN, TOTAL_COST, MISSING, NET_COST)
NO_PRIORITY = "those with no priority"
LEAST_MONEY = 0.5

_RECYCLING = "Recycling"
_SHORTAGE_NOISE = 0.02
"""The most that two shortages may differ by, as a share, and still count as the same. Fair shares are this exact."""


@dataclass(frozen=True)
class Figure:
    name: str
    unit: str
    base: float
    value: float
    doubt: float
    """The two proven gaps together, in this figure's unit. The solver alone could cause a difference this large."""

    @property
    def change(self) -> float:
        return float(self.value - self.base)

    @property
    def share(self) -> float | None:
        return self.change / abs(self.base) if self.base and self.name != NET_COST else None

    @property
    def is_real(self) -> bool:
        return bool(abs(self.change) > self.doubt)

    @property
    def is_shortage(self) -> bool:
        return self.name.startswith(MISSING)

    @property
    def is_part(self) -> bool:
        """Whether it is a part of the total cost, or one priority's part of the missing tons."""
        return self.name in COST_PARTS or (self.is_shortage and self.name != MISSING)


@dataclass(frozen=True)
class PriorityShortage:
    """What the farms of one priority miss in the two plans."""

    name: str
    """Such as "priority 1". Empty where all farms have the same priority."""
    tons: Figure
    measure: Figure
    """What ranks it: the tons, or with fair shares the sum of missing² / needed."""


@dataclass(frozen=True, eq=False)
class Difference:
    """Judges `plan` against `base`, by the base's weights, priorities and shortage rule."""

    base: Plan
    plan: Plan
    beside: tuple[Plan, ...] = ()
    """The other plans of the same table, so that it has a row for every figure of any of them."""

    def __getitem__(self, name: str) -> Figure:
        return self.figures[name]

    @property
    def cost_parts(self) -> list[str]:
        """The parts of total cost that are worth showing."""
        parts = [part for part in COST_PARTS if any(part in plan.figures.parts for plan in self._plans)]
        recycles = not self._only_orders or any(plan.figures.costs[_RECYCLING] for plan in self._plans)
        return [part for part in parts if recycles or part != _RECYCLING]

    @property
    def is_proven(self) -> bool:
        """Without both gaps, any difference may be the solver's."""
        return self.base.gap is not None and self.plan.gap is not None

    @property
    def has_decisions(self) -> bool:
        """Whether set-ups, loads or optional sites make the proven gaps wider than the plans' likely errors."""
        return self.base.model.has_decisions or self.plan.model.has_decisions

    @property
    def has_revenue(self) -> bool:
        return any(plan.model.farms.price.any() for plan in self._plans)

    @property
    def net_cost_says_more(self) -> bool:
        """Whether net cost can differ by another amount than the margin, or the total cost, does."""
        weights, charges = self.base.model.weights, [plan.figures.safety_charge for plan in self._plans]
        return bool(weights.cost and (weights.crop_yield or weights.pue or np.ptp(charges) >= LEAST_MONEY))

    @cached_property
    def gaps(self) -> float:
        """Both proven gaps together, in money."""
        return sum((plan.gap or 0.0) * plan.model.weights.money_scale for plan in (self.base, self.plan))

    @cached_property
    def figures(self) -> dict[str, Figure]:
        """Every figure by name. Net cost is there only where cost has a weight."""
        base, plan, weights = self.base, self.plan, self.base.model.weights
        before, after, gaps = base.figures, plan.figures, self.gaps if self.is_proven else 0.0

        def money(name: str, old: float, new: float) -> Figure:
            return Figure(name, base.currency, old, new, max(gaps * weights.cost_factor, LEAST_MONEY))

        def gain(name: str, old: float, new: float, worth: float) -> Figure:
            return Figure(name, "t", old, new, max(gaps / worth if worth else 0.0, TOLERANCE))

        figures = []
        if self.has_revenue:
            figures += [money(MARGIN, base.margin, plan.margin), money(REVENUE, base.revenue, plan.revenue)]
        figures.append(money(TOTAL_COST, base.total_cost, plan.total_cost))
        figures += [money(part, before.costs.get(part, 0), after.costs.get(part, 0)) for part in self.cost_parts]
        if any(each.model.stores.safety_stock.any() for each in self._plans):
            figures.append(money(SAFETY_CHARGE, before.safety_charge, after.safety_charge))
        figures += [
            gain(CROP_YIELD, before.crop_yield, after.crop_yield, weights.yield_worth),
            gain(PUE, before.pue, after.pue, weights.pue_worth),
            self._missing,
        ]
        if any(each.missing_tons for each in self._plans):
            figures += [shortage.tons for shortage in self._shortages if shortage.name]
        figures += [self.net] if weights.cost else []
        return {figure.name: figure for figure in figures}

    @property
    def shown(self) -> list[Figure]:
        """The figures that mean something in these networks."""
        weights, hidden = self.base.model.weights, set[str]()
        if self._only_orders:
            hidden |= {name for name, weight in ((CROP_YIELD, weights.crop_yield), (PUE, weights.pue)) if not weight}
        if self.has_revenue and not self.net_cost_says_more:
            hidden.add(NET_COST)  # It would only repeat the margin.
        return [figure for name, figure in self.figures.items() if name not in hidden]

    @cached_property
    def net(self) -> Figure:
        """The objective in money, less a constant. Where cost has no weight, only its sign means something."""
        base, plan, weights = self.base, self.plan, self.base.model.weights
        doubt = max(self.gaps if self.is_proven else 0.0, LEAST_MONEY)
        if not self._missing.is_real and (met := _needed(plan).sum() - plan.missing_tons) > 0:
            # A few more missing tons save about what they would have cost, and that is no gain.
            doubt += max(self._missing.change, 0.0) * plan.total_cost / met
        return Figure(NET_COST, base.currency, net_cost(base, weights), net_cost(plan, weights), doubt)

    @cached_property
    def deciding_shortage(self) -> PriorityShortage | None:
        """The first priority whose shortage differs."""
        return next((shortage for shortage in self._shortages if shortage.measure.is_real), None)

    @property
    def is_real(self) -> bool:
        """Whether one plan is the better by more than the solver could cause."""
        return bool(self._extra_broken_rules or self.deciding_shortage or self._missing.is_real or self.net.is_real)

    @property
    def is_within_wide_gaps(self) -> bool:
        """Whether the best plans found differ, though the gaps that set-ups leave are too wide to prove it."""
        differs = abs(self.net.change) >= LEAST_MONEY and not self._gains_by_missing
        return self.has_decisions and not self.is_real and differs and bool(self.base.model.weights.cost)

    @property
    def least_difference(self) -> float:
        """How far apart the best possible plans of the two networks are proven to be, in money, or else 0.

        Improving the better plan only widens the difference, so just the worse plan's gap can close it.
        """
        plans = (self.base, self.plan)
        worths = [(plan.model.weights.yield_worth, plan.model.weights.pue_worth) for plan in plans]
        gaps = [gap for plan in plans if (gap := plan.gap_money) is not None and not plan.missing_tons]
        same_terms = self.base.run.kept_months == self.plan.run.kept_months
        if len(gaps) < len(plans) or not same_terms or not np.allclose(worths[0], worths[1], rtol=1e-9, atol=0):
            return 0.0
        least = abs(self.net.change) - gaps[self.net.change > 0]
        return least if least >= 1 else 0.0

    @property
    def is_side_proven(self) -> bool:
        """Whether the best possible plans are proven to rank as these two do."""
        return self.is_proven and (self.is_real or bool(self.least_difference))

    @property
    def is_better(self) -> bool:
        """By the order in which plans rank: broken rules, each priority's shortage, then the objective."""
        if self._extra_broken_rules:
            return self._extra_broken_rules < 0
        if shortage := self.deciding_shortage:
            return shortage.measure.change < 0
        if self._missing.is_real:
            return self._missing.change < 0
        return self.net.change < 0 and (self.net.is_real or self.is_within_wide_gaps)

    @property
    def falls_short(self) -> bool:
        """Whether more is missing or broken than in the base, so that no saving counts."""
        shortage = self.deciding_shortage
        misses_more = self._missing.is_real and self._missing.change > 0
        return misses_more or self._extra_broken_rules > 0 or bool(shortage and shortage.measure.change > 0)

    @property
    def extra_net_cost(self) -> float | None:
        """The difference in net cost. None where it is not money, or would show a shortage as a gain."""
        is_false_gain = self.falls_short and self.net.change < 0
        return None if is_false_gain or not self.base.model.weights.cost else self.net.change

    @property
    def unproven_tons(self) -> float:
        """How many of the two plans' missing tons better plans might yet deliver."""
        bounds = ((plan.missing_tons, plan.proof.least_missing_tons) for plan in (self.base, self.plan))
        return sum(max(missing - least, 0.0) for missing, least in bounds if least is not None)

    @property
    def _plans(self) -> tuple[Plan, ...]:
        return (self.base, self.plan, *self.beside)

    @property
    def _only_orders(self) -> bool:
        return all(plan.network.every_farm_orders for plan in self._plans)

    @property
    def _extra_broken_rules(self) -> int:
        return len(self.plan.broken_rules) - len(self.base.broken_rules)

    @property
    def _gains_by_missing(self) -> bool:
        return self._missing.change > TOLERANCE and self.net.change < 0

    @cached_property
    def _missing(self) -> Figure:
        return self._shortage(MISSING, self.base.missing_tons, self.plan.missing_tons, self.unproven_tons)

    @cached_property
    def _shortages(self) -> list[PriorityShortage]:
        model = self.base.model
        levels = sorted({level for plan in self._plans for level in self._priorities(plan).tolist()})
        found = []
        for level in levels:
            name = "" if len(levels) == 1 else f"priority {level:g}" if np.isfinite(level) else NO_PRIORITY
            cells = [(_unmet(plan), _needed(plan), self._priorities(plan) == level) for plan in (self.base, self.plan)]
            before, after = (float(unmet[own].sum()) for unmet, _, own in cells)
            tons = measure = self._shortage(f"{MISSING}, {name}", before, after, self.unproven_tons)
            if model.fair_shares and before and after:
                before, after = (
                    float((unmet[own] ** 2 / np.maximum(needed[own], TOLERANCE)).sum()) for unmet, needed, own in cells
                )
                measure = tons if np.isclose(before, after) else self._shortage(MISSING, before, after, np.inf)
            found.append(PriorityShortage(name, tons, measure))
        return found

    def _priorities(self, plan: Plan) -> Floats:
        """Returns [farm]: each farm's priority in the base, or its own if the base lacks the farm."""
        at = positions(plan.model.farm_names.tolist(), self.base.model.farm_names.tolist())
        return np.where(at < 0, plan.model.farms.priority, np.append(self.base.model.farms.priority, np.inf)[at])

    @staticmethod
    def _shortage(name: str, before: float, after: float, unproven: float) -> Figure:
        # That one plan serves everyone and the other does not is never a nicety.
        doubt = max(min(unproven, _SHORTAGE_NOISE * max(before, after)), TOLERANCE) if before and after else 0.0
        return Figure(name, "t", before, after, doubt)


def net_cost(plan: Plan, weights: Weights) -> float:
    """At the given weights, so that plans made on different scales can still be set side by side."""
    figures = plan.figures
    return (
        weights.cost_factor * figures.charged_cost
        - weights.yield_worth * figures.crop_yield
        - weights.pue_worth * figures.pue
    )


def same_deliveries(first: Plan, second: Plan) -> bool:
    names = [(plan.model.farm_names.tolist(), plan.model.products, plan.model.months) for plan in (first, second)]
    return names[0] == names[1] and np.allclose(first.figures.delivered, second.figures.delivered, 0, TOLERANCE)


def _needed(plan: Plan) -> Floats:
    """Returns [farm, need, month]: the uptake, and then each product's minimum or firm order."""
    return np.concatenate([plan.model.farms.demand[:, None], plan.model.farms.minimum], axis=1)


def _unmet(plan: Plan) -> Floats:
    """Returns what is missing of each of `_needed`."""
    return np.concatenate([plan.figures.missing_uptake[:, None], plan.figures.missing_minimum], axis=1)
