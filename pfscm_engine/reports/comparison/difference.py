"""How one plan's figures differ from another's, and which of the differences the proofs can vouch for."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from pfscm_engine.data.numeric import TOLERANCE
from pfscm_engine.model.arrays import Weights
from pfscm_engine.reports.plan import Plan
from pfscm_engine.reports.sentences import Sentences
from pfscm_engine.verify.figures import COST_PARTS

TOTAL_COST, CROP_YIELD, PUE, MISSING, NET_COST = "Total cost", "Crop yield", "PUE", "Missing tons", "Net cost"
NO_REAL_DIFFERENCE = "no real difference"
NET_COST_NOTE = "Net cost is what a plan makes as small as it can: its cost, less the worth of its yield and PUE."

_LEAST_MONEY = 0.5


@dataclass(frozen=True)
class Figure:
    name: str
    unit: str
    base: float
    value: float
    doubt: float
    """The two proven gaps together, in this figure's unit. The solver alone could cause a difference this large."""
    more_is_better: bool = False

    @property
    def change(self) -> float:
        return self.value - self.base

    @property
    def share(self) -> float | None:
        return self.change / abs(self.base) if self.base else None

    @property
    def is_real(self) -> bool:
        return abs(self.change) > self.doubt


@dataclass(frozen=True, eq=False)
class Difference:
    base: Plan
    plan: Plan

    def __getitem__(self, name: str) -> Figure:
        return self.figures[name]

    @property
    def cost_parts(self) -> list[str]:
        return [part for part in COST_PARTS if part in self.base.figures.parts + self.plan.figures.parts]

    @property
    def is_proven(self) -> bool:
        """Without both gaps, any difference may be the solver's."""
        return self.base.gap is not None and self.plan.gap is not None

    @cached_property
    def gaps(self) -> float:
        """Both proven gaps together, in money."""
        return sum((plan.gap or 0.0) * plan.model.weights.money_scale for plan in (self.base, self.plan))

    @cached_property
    def figures(self) -> dict[str, Figure]:
        """Total cost, its six parts, yield, PUE, missing tons, and net cost where cost has a weight."""
        base, plan, weights = self.base, self.plan, self.base.model.weights
        gaps, money = self.gaps if self.is_proven else 0.0, base.currency
        doubt = max(gaps * weights.cost_factor, _LEAST_MONEY)

        def gain(name: str, before: float, after: float, worth: float) -> Figure:
            return Figure(name, "t", before, after, max(gaps / worth if worth else 0.0, TOLERANCE), True)

        before, after = base.figures.costs, plan.figures.costs
        missing_doubt = max(_unproven_tons(base) + _unproven_tons(plan), TOLERANCE)
        if not (base.missing_tons and plan.missing_tons):
            # That one plan serves everyone and the other does not is never a nicety.
            missing_doubt = 0.0
        figures = [
            Figure(TOTAL_COST, money, base.total_cost, plan.total_cost, doubt),
            *(Figure(part, money, before.get(part, 0), after.get(part, 0), doubt) for part in self.cost_parts),
            gain(CROP_YIELD, base.figures.crop_yield, plan.figures.crop_yield, weights.yield_worth),
            gain(PUE, base.figures.pue, plan.figures.pue, weights.pue_worth),
            Figure(MISSING, "t", base.missing_tons, plan.missing_tons, missing_doubt),
        ]
        if weights.cost:
            figures.append(Figure(NET_COST, money, net_cost(base, weights), net_cost(plan, weights), doubt))
        return {figure.name: figure for figure in figures}

    @property
    def is_real(self) -> bool:
        headline = (TOTAL_COST, CROP_YIELD, PUE, MISSING, NET_COST)
        broken = len(self.plan.broken_rules) != len(self.base.broken_rules)
        return broken or any(figure.is_real for name, figure in self.figures.items() if name in headline)

    def verdict(self, number: Callable[[float, int], str] | None = None) -> str:
        """What a planner should take from it. A shortage comes first, since it makes a plan look cheap."""
        say = Sentences(self.plan, number)
        said = []
        if count := len(self.plan.broken_rules):
            said.append(f"Do not use this plan: it breaks {say.number(count, 0)} rule{'s' * (count != 1)}.")
        if not self.is_real:
            said.append(self._no_difference(say))
        else:
            said += [self._missing(say), self._cost(say), self._gains(say)]
        if not self.is_proven and not count:
            said.append("One of the plans has no proven gap, so a better run could change this.")
        if self.plan.run.kept_months != self.base.run.kept_months:
            said.append("The two plans do not keep the same months.")
        return " ".join(filter(None, said))

    def brief(self, number: Callable[[float, int], str] | None = None) -> str:
        """A few words for a list. A shortage hides the cost, which it would make look low."""
        say, cost, missing = (
            Sentences(self.plan, number),
            self[TOTAL_COST],
            self[MISSING],
        )
        if self.plan.broken_rules:
            return "Breaks rules"
        if missing.is_real:
            return f"{say.tons(missing.value)} missing" if missing.value else "Meets all demand"
        if not cost.is_real:
            return "No real difference in cost" if self.is_real else NO_REAL_DIFFERENCE.capitalize()
        said, net = f"{say.money(abs(cost.change))} {'more' if cost.change > 0 else 'less'}", self.figures.get(NET_COST)
        if net and net.is_real and net.change * cost.change < 0:
            return f"{said}, {'no saving' if net.change > 0 else 'but it pays'}"
        return said

    def _no_difference(self, say: Sentences) -> str:
        cost = self[TOTAL_COST]
        still = f" {say.tons(self.plan.missing_tons)} are still missing." if self.plan.missing_tons else ""
        if abs(cost.change) < _LEAST_MONEY:
            return f"No real difference: it costs the same.{still}"
        within = f"within the proven gaps of {say.money(cost.doubt)}"
        return f"No real difference: the cost differs by {say.money(abs(cost.change))}, which is {within}.{still}"

    def _missing(self, say: Sentences) -> str:
        missing = self[MISSING]
        if not missing.is_real:
            return f"{say.tons(missing.value)} are still missing." if missing.value else ""
        if not missing.value:
            return f"It meets all demand, and so restores {say.tons(missing.base)}."
        if not missing.base:
            return f"Demand is not met: {say.tons(missing.value)} are missing."
        direction = "more" if missing.change > 0 else "fewer"
        return f"{say.tons(abs(missing.change))} {direction} are missing, {say.tons(missing.value)} in all."

    def _cost(self, say: Sentences) -> str:
        cost, missing = self[TOTAL_COST], self[MISSING]
        if not cost.is_real:
            return "There is no real difference in cost."
        share = f" ({say.percent(abs(cost.share), 2 if abs(cost.share) >= 5e-5 else 4)})" if cost.share else ""
        said = f"It costs {say.money(abs(cost.change))} {'more' if cost.change > 0 else 'less'}{share}"
        if missing.is_real and missing.change > 0 > cost.change:
            return f"{said}, but that is no saving: it delivers less."
        if missing.is_real and missing.change < 0 < cost.change:
            return f"{said}, and delivers more."
        net = self.figures.get(NET_COST)
        if net and net.is_real and not missing.is_real and net.change * cost.change < 0:
            return f"{said}, but {'that is no saving' if net.change > 0 else 'it pays'}."
        return f"{said}."

    def _gains(self, say: Sentences) -> str:
        """More capacity can cost more, where the yield that it brings is worth more still."""
        cost, net = self[TOTAL_COST], self.figures.get(NET_COST)
        moved = [
            f"{words} {'rises' if gain.change > 0 else 'falls'} by {say.tons(abs(gain.change))}"
            for words, gain in (("crop yield", self[CROP_YIELD]), ("PUE", self[PUE]))
            if gain.is_real
        ]
        if not moved or self[MISSING].is_real:
            return ""
        said = " and ".join(moved)
        said = said[0].upper() + said[1:]
        if net is None or abs(net.change - cost.change) <= net.doubt:
            return f"{said}."
        if not net.is_real:
            return f"{said}. With those at their weights, there is no real difference."
        direction = "higher" if net.change > 0 else "lower"
        return f"{said}. With yield and PUE at their weights, net cost is {say.money(abs(net.change))} {direction}."


def net_cost(plan: Plan, weights: Weights) -> float:
    """At the given weights, so that plans made on different scales can still be set side by side."""
    figures = plan.figures
    return (
        weights.cost_factor * figures.charged_cost
        - weights.yield_worth * figures.crop_yield
        - weights.pue_worth * figures.pue
    )


def _unproven_tons(plan: Plan) -> float:
    least = plan.proof.least_missing_tons
    return 0.0 if least is None else max(plan.missing_tons - least, 0.0)
