"""Plans along a range of one value, and where going further stops paying."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pfscm_engine.data.numeric import Floats
from pfscm_engine.data.scenarios.differences import same_inputs
from pfscm_engine.data.scenarios.wording import amount, signed_percent
from pfscm_engine.reports.comparison.difference import (
    CROP_YIELD,
    MARGIN,
    MISSING,
    NET_COST,
    PUE,
    REVENUE,
    TOTAL_COST,
    Difference,
    net_cost,
)
from pfscm_engine.reports.comparison.outcomes import Comparison
from pfscm_engine.reports.comparison.reports import EXTRA_NET_COST
from pfscm_engine.reports.comparison.verdict import Verdict, net_cost_note
from pfscm_engine.reports.plan import Plan
from pfscm_engine.reports.report import Measure, Report

PERCENT = "%"


@dataclass(frozen=True, eq=False)
class Sweep:
    subject: str
    """What was varied, such as "Capacity of Plant 2"."""
    unit: str
    """PERCENT where the values are changes in percent, or else the unit of the values that were set."""
    values: tuple[float, ...]
    """Rising, one for each of the comparison's outcomes."""
    comparison: Comparison

    @property
    def points(self) -> list[tuple[float, Plan]]:
        pairs = zip(self.values, self.comparison.outcomes, strict=True)
        return [(value, outcome.plan) for value, outcome in pairs if outcome.plan]

    @property
    def stops_paying_at(self) -> float | None:
        """The first value that no higher one really improves on. None unless gains come and then end in the range."""
        points = self.points
        gains = [at for at in range(len(points)) if any(_improves(points[at][1], plan) for _, plan in points[at + 1 :])]
        return points[gains[-1] + 1][0] if gains and gains[-1] + 2 < len(points) else None

    @property
    def axis(self) -> str:
        return (
            "moved by a percentage"
            if self.unit == PERCENT
            else f"set to each value{f' ({self.unit})' * bool(self.unit)}"
        )

    @property
    def widest_gap(self) -> float:
        """In money. Bends in a curve that are smaller than this mean nothing."""
        return max((plan.gap_money or 0.0 for _, plan in self.points), default=0.0)

    @property
    def has_revenue(self) -> bool:
        return self.comparison.difference(self.comparison.base).has_revenue

    @property
    def has_net_cost(self) -> bool:
        return self.comparison.difference(self.comparison.base).net_cost_says_more

    @property
    def note(self) -> str:
        """Says how to read the curves."""
        base = self.comparison.base
        said = [f"{net_cost_note(base)} It shows what pays."] * self.has_net_cost
        if any(plan.missing_tons for _, plan in self.points):
            gain = "a higher margin is no gain" if self.has_revenue else "a lower cost is no saving"
            said.append(f"Where more is missing, {gain}{', and a lower net cost is left out' * self.has_net_cost}.")
        return " ".join(said)

    def cost_curves(self) -> Report:
        """As differences from the plan without the change, so that all the figures fit on one axis."""
        base, whole = self.comparison.base, self.report()
        before = {MARGIN: base.margin, REVENUE: base.revenue} if self.has_revenue else {}
        curves = {name: whole.numbers(name) - value for name, value in (before | {TOTAL_COST: base.total_cost}).items()}
        curves |= {NET_COST: whole.numbers(EXTRA_NET_COST)} if self.has_net_cost else {}
        measures = [(Measure(name, base.currency, adds_up=False), values) for name, values in curves.items()]
        subject = "margin, revenue and cost" if self.has_revenue else "cost"
        return self._curves(f"Difference in {subject} ({base.currency})", whole, measures)

    def missing_curve(self) -> Report:
        whole = self.report()
        return self._curves(MISSING, whole, [(Measure(MISSING, "", 1, adds_up=False), whole.numbers(MISSING))])

    def _curves(self, title: str, whole: Report, measures: list[tuple[Measure, Floats]]) -> Report:
        return Report.of(title, {"Point": whole.labels[:, 0]}, [(whole.measures[0], self.values), *measures])

    def verdict(self, number: Callable[[float, int], str] | None = None) -> str:
        points = self.points
        if len(points) < 2:
            return "Too few values have a plan to show a trend."
        (low, first), (high, last) = points[0], points[-1]
        if self.unit == PERCENT and same_inputs(first.network, last.network):
            return "This sweep changes nothing: a percentage does not move 0 or no limit. Set it to values instead."
        span = f"from {label(low, self.unit)} to {label(high, self.unit)}"
        said = [_over_the_range(first, last, span, number)]
        served = [value for value, plan in points if not plan.missing_tons]
        if not served:
            said.append("Demand is not met anywhere in this range.")
        elif len(served) < len(points):
            ends = (f"at {label(served[0], self.unit)}", f"and at {label(served[-1], self.unit)}")
            if first.missing_tons and not last.missing_tons:
                said.append(f"The lowest value that meets all demand is {label(served[0], self.unit)}.")
            elif last.missing_tons and not first.missing_tons:
                said.append(f"The highest value that meets all demand is {label(served[-1], self.unit)}.")
            else:
                said.append(f"Demand is met only in part of the range: {' '.join(ends[: len(served)])}.")
        if (enough := self.stops_paying_at) is not None:
            gain = "a gain beyond the proven gaps" if first.model.has_decisions else "a real gain"
            said.append(f"More stops paying at {label(enough, self.unit)}: no higher value makes {gain}.")
        elif _improves(points[-2][1], last):
            said.append(f"More still pays at {label(high, self.unit)}. Widen the range to see where it stops.")
        elif not Difference(first, last).is_real and any(Difference(first, plan).is_real for _, plan in points):
            said.append("Some values between the two ends do make a real difference.")
        if lacking := len(self.values) - len(points):
            said.append(f"{lacking} of the {len(self.values)} values {'has' if lacking == 1 else 'have'} no plan.")
        if any(plan.broken_rules for _, plan in points):
            said.append("Some of these plans break rules, and must not be used.")
        return " ".join(filter(None, said))

    def report(self) -> Report:
        """A row for each value. One that has no plan keeps its row, with the reason."""
        base, outcomes = self.comparison.base, self.comparison.outcomes
        money = base.currency

        def column(header: str, unit: str, read: Callable[[Plan], float | None], decimals: int = 0) -> tuple:
            found = [read(outcome.plan) if outcome.plan else None for outcome in outcomes]
            return Measure(header, unit, decimals, adds_up=False), np.array(found, dtype=float)

        decimals = max(len(amount(value).partition(".")[2]) for value in self.values)
        measures = [
            (Measure("Change" if self.unit == PERCENT else "Value", self.unit, decimals, adds_up=False), self.values),
            column(TOTAL_COST, money, lambda plan: plan.total_cost),
            column(MISSING, "", lambda plan: plan.missing_tons, 1),
            column(
                NET_COST, money, lambda plan: net_cost(plan, base.model.weights) if base.model.weights.cost else None
            ),
            column(CROP_YIELD, "t", lambda plan: plan.figures.crop_yield),
            column(PUE, "t", lambda plan: plan.figures.pue),
            column("Proven gap", money, lambda plan: plan.gap_money),
            column(EXTRA_NET_COST, money, lambda plan: Difference(base, plan).extra_net_cost),
        ]
        if self.has_revenue:
            measures += [column(REVENUE, money, lambda plan: plan.revenue), column(MARGIN, money, lambda x: x.margin)]
        status = [outcome.plan.status.value if outcome.plan else outcome.failure for outcome in outcomes]
        labels = {"Point": [label(value, self.unit) for value in self.values], "Status": status}
        return Report.of("Sweep", labels, measures, f"{self.subject}. {net_cost_note(base)}")


def label(value: float, unit: str) -> str:
    return signed_percent(value) if unit == PERCENT else amount(value, unit)


def _over_the_range(first: Plan, last: Plan, span: str, number: Callable[[float, int], str] | None) -> str:
    if first.broken_rules or last.broken_rules:
        return ""
    headline = Verdict(Difference(first, last), number).headline
    return f"F{span[1:]}: {headline[0].lower()}{headline[1:].replace(': ', ', as ', 1)}"


def _improves(before: Plan, after: Plan) -> bool:
    difference = Difference(before, after)
    return difference.is_real and difference.is_better
