"""What a plan's standing is, in a planner's words."""

import math
from collections.abc import Callable

from pfscm_engine.data.numeric import NEGLIGIBLE_TONS
from pfscm_engine.data.phrases import listed
from pfscm_engine.reports.plan import Plan
from pfscm_engine.reports.service import Service
from pfscm_engine.reports.wording import Wording, ton_decimals

_MOST_SITES = 6
_MINIMUMS = {"farm minimums": "the farms' minimums"}


class Sentences(Wording):
    """Says how a plan stands."""

    def __init__(self, plan: Plan, number: Callable[[float, int], str] | None = None) -> None:
        super().__init__(plan.currency, number)
        self.plan, self.kept_months = plan, plan.kept_span
        self.served = Service(plan)

    @property
    def demand_met(self) -> str:
        """The share of demand that is met. Only a complete plan shows 100%."""
        if self.plan.missing_tons:
            return self.percent(min(self.plan.achievement.demand_met, 0.999))
        return "n/a" if self.plan.broken_rules else self.percent(1, 0)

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
                (
                    plan.figures.missing_minimum,
                    f"of {_MINIMUMS.get(plan.model.minimums_name, plan.model.minimums_name)}",
                ),
            )
            parts = [f"{self.tons(float(tons.sum()))} {what}" for tons, what in missing if tons.any()]
            said.append(f"Demand is not met: {' and '.join(parts)} are missing.")
            if not self.served.short_farms:
                said.append("No farm lacks as much as a batch.")
        asked = "Every firm order" if plan.model.only_orders else "Every farm's demand"
        return " ".join(said) or f"{asked} is met, and no rule is broken."

    @property
    def service_share(self) -> str:
        """The share of the ordered tons that is delivered. It shows 100% only where all are."""
        share = self.served.share
        return "n/a" if share is None else self.percent(1, 0) if share == 1 else self.percent(min(share, 0.999))

    @property
    def service(self) -> str:
        """How much of the orders is delivered, and why the rest is not. Empty where there are none."""
        served, farms = self.served, self.plan.model.farms
        if served.share is None:
            return ""
        received = "all" if served.share == 1 else self.tons(served.filled_tons)
        said = f"Customers order {self.tons(served.asked_tons)} and receive {received} of it."
        if count := int(served.without_crumbs.missing_minimum[farms.has_orders].any(axis=(1, 2)).sum()):
            said += f" {self.number(count, 0)} of {self.number(int(farms.has_orders.sum()), 0)}"
            said += f" {'is' if count == 1 else 'are'} short of a firm order."
        if (optional := float((farms.orders - served.filled.clip(min=farms.minimum))[farms.has_orders].sum())) >= 1:
            said += (
                f" {self.tons(optional)} above the firm shares are left, where they do not pay or cannot be supplied."
            )
        return said

    @property
    def closures(self) -> str:
        closed = self.plan.closed_sites
        return f"The plan closes {listed(closed, _MOST_SITES)}." if closed else ""

    @property
    def least_missing(self) -> str:
        """Whether the shortage is the network's or only this plan's."""
        plan, least = self.plan, self.plan.proof.least_missing_tons
        if not plan.missing_tons:
            return ""
        if least is None or least <= NEGLIGIBLE_TONS:
            return "It is not proven that any tons must be missing: a better plan may exist."
        keeping = f" that keeps {self.kept_months}" if self.kept_months else ""
        step = 10.0 ** -ton_decimals(least)
        said = f"Every possible plan{keeping} misses at least {self.tons(math.floor(least / step + 1e-4) * step)}."
        if plan.model.shares_shortage and plan.missing_tons > least + step:
            said += f" This one puts {'fair shares' if plan.model.fair_shares else 'priorities'} first."
        return said

    @property
    def gap_amount(self) -> str | None:
        return self.plan.gap_amounts(self)[0]

    @property
    def gap_percent(self) -> str | None:
        return self.plan.gap_amounts(self)[1]

    @property
    def aim(self) -> str:
        """The margin of a plan for orders, or else the cost, as in "a cost of 1,200 USD"."""
        plan = self.plan
        return (
            f"a margin of {self.money(plan.margin)}"
            if plan.network.is_for_orders
            else f"a cost of {self.money(plan.total_cost)}"
        )

    @property
    def gap(self) -> str:
        return self.plan.gap_in_words(self)

    @property
    def gap_caution(self) -> str:
        """Warns that a gap in net cost does not bound total cost."""
        if self.plan.objective_name != "net cost" or self.plan.gap is None or self.plan.is_proven_best:
            return ""
        return "Net cost counts the worth of yield and PUE, so a plan as good may differ by more in total cost."

    @property
    def provenance(self) -> str:
        """What the search reached, and what the exact solver added."""
        plan, run = self.plan, self.plan.run
        if run.goes_on:
            return "It is the best plan so far of a run that had not ended."
        stopped = " The run was stopped early." if run.stopped else ""
        if run.search_objective is None:
            search = "a short search of set-ups and loads" if run.evaluations else "no search"
            return (f"The exact solver found it, with {search}." if run.finished_exactly else "") + stopped
        reached = f"The search reached an objective of {self.number(run.search_objective, 6)}"
        reached += f" in {self.number(run.evaluations, 0)} evaluations"
        if run.search_missing_tons:
            reached += f", with {self.tons(run.search_missing_tons)} missing"
        if not run.finished_exactly:
            return f"{reached}. This plan is the search's own.{stopped}"
        restored = (run.search_missing_tons or 0.0) - plan.missing_tons
        if abs(restored) <= NEGLIGIBLE_TONS and math.isclose(run.search_objective, plan.objective, rel_tol=1e-12):
            return f"{reached}. The exact solver found no better plan.{stopped}"
        added = f"took it to {self.number(plan.objective, 6)}"
        if restored > NEGLIGIBLE_TONS:
            added = f"restored {self.tons(restored)} and {added}"
        elif (gain := plan.finish_gain_money) is not None and gain > 0:
            added += f", which is worth {self.money(gain)}"
        return f"{reached}. The exact solver {added}.{stopped}"

    @property
    def making(self) -> str:
        run = self.plan.run
        scenario = f", scenario {run.scenario}" if run.scenario else ""
        keeping = f", keeping {self.kept_months}" if self.kept_months else ""
        seconds = f", {self.number(run.seconds, 1)} s" if run.seconds >= 0.05 else ""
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
        if math.isfinite(ceiling := plan.network.number("Uptake ceiling")):
            return f"{said} The uptake ceiling allows {self.number(ceiling, 2)} times demand."
        return f"{said} An uptake ceiling keeps each farm near its demand."
