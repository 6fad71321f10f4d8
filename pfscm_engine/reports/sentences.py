"""What a plan's standing is, in a planner's words."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from pfscm_engine.data.numeric import NEGLIGIBLE_TONS

if TYPE_CHECKING:
    from pfscm_engine.reports.plan import Plan

PROVEN_BEST = 0.005
"""A gap under this much money is rounding, not a gap."""


def _english(value: float, decimals: int) -> str:
    return f"{value:,.{decimals}f}"


def rounded_up(value: float, digits: int = 2) -> tuple[float, int]:
    """A positive value to a few significant digits, never less than it was, and the decimals that show it."""
    decimals = digits - 1 - math.floor(math.log10(value))
    return math.ceil(value * 10.0**decimals - 1e-9) / 10.0**decimals, max(decimals, 0)


def _ton_decimals(tons: float) -> int:
    return 0 if not tons or abs(tons) >= 100 else max(1, 1 - math.floor(math.log10(abs(tons))))


@dataclass(frozen=True)
class Sentences:
    """`number` writes a value with so many decimals, so that the window can use the planner's locale."""

    plan: "Plan"
    number: Callable[[float, int], str] = _english

    def money(self, amount: float, decimals: int = 0) -> str:
        return f"{self.number(amount, decimals)} {self.plan.currency}"

    def tons(self, tons: float) -> str:
        """A small amount keeps enough decimals not to read as nothing."""
        return f"{self.number(tons, _ton_decimals(tons))} t"

    def percent(self, share: float, decimals: int = 1) -> str:
        return f"{self.number(100 * share, decimals)}%"

    @property
    def demand_met(self) -> str:
        """A shortage is never rounded up to 100%."""
        share = self.plan.achievement.demand_met
        return self.percent(1, 0) if share >= 1 else self.percent(min(share, 0.999))

    @property
    def verdict(self) -> str:
        plan = self.plan
        said = []
        if count := len(plan.broken_rules):
            rules = "1 rule" if count == 1 else f"{self.number(count, 0)} rules"
            said.append(f"Do not use this plan: it breaks {rules}.")
        if plan.missing_tons:
            missing = (
                (plan.figures.missing_uptake, "of uptake"),
                (plan.figures.missing_minimum, "of the farms' minimums"),
            )
            parts = [f"{self.tons(float(tons.sum()))} {what}" for tons, what in missing if tons.any()]
            said.append(f"Demand is not met: {' and '.join(parts)} are missing.")
        return " ".join(said) or "Every farm's demand is met, and no rule is broken."

    @property
    def least_missing(self) -> str:
        """Whether the shortage is the network's or only this plan's."""
        plan, least = self.plan, self.plan.proof.least_missing_tons
        if not plan.missing_tons:
            return ""
        if least is None or least <= NEGLIGIBLE_TONS:
            return "It is not proven that any tons must be missing: a better plan may exist."
        keeping = f" that keeps {self.kept_months}" if self.kept_months else ""
        step = 10.0 ** -_ton_decimals(least)
        return f"Every possible plan{keeping} misses at least {self.tons(math.floor(least / step + 1e-4) * step)}."

    @property
    def kept_months(self) -> str:
        """Such as "Jan–Mar". Empty where none are kept."""
        kept = self.plan.model.months[: self.plan.run.kept_months]
        return "–".join(kept if len(kept) < 2 else (kept[0], kept[-1]))

    @property
    def gap_amount(self) -> str | None:
        money = self.plan.gap_money
        if money is None or money < PROVEN_BEST:
            return None if money is None else self.money(0)
        return self.money(*rounded_up(money))

    @property
    def gap_percent(self) -> str | None:
        share = self.plan.gap_share
        return f"{self.number(*rounded_up(100 * share))}%" if share else None

    @property
    def gap(self) -> str:
        plan = self.plan
        if plan.broken_rules:
            return "A plan that breaks rules cannot be compared with the best possible."
        if plan.gap is None:
            return "How far this plan is from the best possible is not proven."
        terms = [f"keep {self.kept_months}"] if self.kept_months else []
        terms += ["miss no more tons"] if plan.missing_tons else []
        among = f" among plans that {' and '.join(terms)}" if terms else ""
        if plan.is_proven_best:
            return f"This plan is proven to be the best possible{among}."
        amount, percent = self.gap_amount, self.gap_percent
        distance = f"{amount} ({percent})" if amount and percent else amount or percent or f"{plan.gap:.2g}"
        return f"This plan is at most {distance} from the best possible{among}."

    @property
    def provenance(self) -> str:
        """What the search reached, and what the exact finish added."""
        plan, run = self.plan, self.plan.run
        stopped = " The run was stopped early." if run.stopped else ""
        if run.search_objective is None:
            return ("The exact finish found it, with no search." if run.finished_exactly else "") + stopped
        reached = f"The search reached an objective of {self.number(run.search_objective, 6)}"
        reached += f" in {self.number(run.evaluations, 0)} evaluations"
        if run.search_missing_tons:
            reached += f", with {self.tons(run.search_missing_tons)} missing"
        if not run.finished_exactly:
            return f"{reached}. This plan is the search's own.{stopped}"
        restored = (run.search_missing_tons or 0.0) - plan.missing_tons
        added = f"took it to {self.number(plan.objective, 6)}"
        if restored > NEGLIGIBLE_TONS:
            added = f"restored {self.tons(restored)} and {added}"
        elif (gain := plan.finish_gain_money) is not None and gain > 0:
            added += f", which is worth {self.money(gain)}"
        return f"{reached}. The exact finish {added}.{stopped}"

    @property
    def making(self) -> str:
        run = self.plan.run
        scenario = f", scenario {run.scenario}" if run.scenario else ""
        keeping = f", keeping {self.kept_months}" if self.kept_months else ""
        seconds = f", {self.number(run.seconds, 1)} s" if run.seconds else ""
        return f"Method {run.method}, seed {run.seed}{scenario}{keeping}{seconds}."

    @property
    def uptake(self) -> str:
        plan, achieved = self.plan, self.plan.achievement
        said = f"Farms receive {self.tons(achieved.uptake)} of uptake and ask for {self.tons(achieved.demand)}"
        if not achieved.over_delivers:
            return f"{said}."
        if achieved.uptake > achieved.demand > 0:
            said += f": {self.percent(achieved.uptake / achieved.demand - 1, 0)} more than they ask for."
        else:
            said += f", yet {self.tons(achieved.avoidable_uptake)} go to farms beyond their demand."
        if plan.model.weights.crop_yield or plan.model.weights.pue:
            said += " The yield and PUE weights reward every extra ton."
        if math.isfinite(plan.model.uptake_ceiling):
            return f"{said} The uptake ceiling allows {self.number(plan.model.uptake_ceiling, 2)} times demand."
        return f"{said} An uptake ceiling keeps each farm near its demand."
