"""Says whether a plan is better or worse than the base's, by how much, and why."""

from collections.abc import Callable
from dataclasses import astuple

from pfscm_engine.data.phrases import listed
from pfscm_engine.reports.comparison.difference import (
    CROP_YIELD,
    LEAST_MONEY,
    MARGIN,
    MISSING,
    NET_COST,
    NO_PRIORITY,
    PUE,
    REVENUE,
    SAFETY_CHARGE,
    TOTAL_COST,
    Difference,
    Figure,
)
from pfscm_engine.reports.comparison.outcomes import BaseDeliveries
from pfscm_engine.reports.lines import setup_count
from pfscm_engine.reports.logistics import load_count
from pfscm_engine.reports.plan import Plan
from pfscm_engine.reports.wording import Wording, rounded_down

NO_REAL_DIFFERENCE, WITHIN_GAPS, NO_GAIN = "no real difference", "within the proven gaps", "no gain"
_GAP_NOTE = "A difference smaller than the two plans' proven gaps together is marked as"


def net_cost_note(plan: Plan) -> str:
    """Says what net cost is in a plan's network."""
    weights = plan.model.weights
    less = ["revenue"] * bool(plan.model.farms.price.any())
    less += ["the worth of yield and PUE"] * bool(weights.crop_yield or weights.pue)
    terms = [f"less {' and '.join(less)}"] * bool(less)
    terms += ["plus the safety charge"] * bool(plan.model.stores.safety_stock.any())
    return f"Net cost is what a plan makes as small as it can: {', '.join(['total cost', *terms])}."


def gap_note(plan: Plan) -> str:
    if plan.model.has_decisions:
        return f"{_GAP_NOTE} {WITHIN_GAPS}: it holds for the best plans found, but its size is not proven."
    return f"{_GAP_NOTE} {NO_REAL_DIFFERENCE}."


def remark_on(difference: Difference, figure: Figure) -> str:
    """Returns the caution that goes with a figure's difference, if any."""
    gains = (figure.name == NET_COST and figure.change < 0) or (figure.name == MARGIN and figure.change > 0)
    if gains and difference.falls_short:
        return NO_GAIN
    if figure.is_real:
        return ""
    has_moved = abs(figure.change) >= LEAST_MONEY and not figure.is_shortage
    return WITHIN_GAPS if difference.has_decisions and has_moved else NO_REAL_DIFFERENCE


class Verdict(Wording):
    """Words a difference. `headline` says better or worse and by how much, and `reasons` says the rest."""

    def __init__(
        self,
        difference: Difference,
        number: Callable[[float, int], str] | None = None,
        base_deliveries: BaseDeliveries | None = None,
    ) -> None:
        super().__init__(difference.plan.currency, number)
        self._difference, self._base_deliveries = difference, base_deliveries
        self._base, self._plan = difference.base, difference.plan
        self._side = "Better" if difference.is_better else "Worse"
        self._is_about_shortage = bool(difference.deciding_shortage or difference[MISSING].is_real)

    def __str__(self) -> str:
        return f"{self.headline} {self.reasons}".strip()

    @property
    def headline(self) -> str:
        difference = self._difference
        if count := len(self._plan.broken_rules):
            return f"Do not use this plan: it breaks {self.number(count, 0)} rule{'s' * (count != 1)}."
        if self._base.broken_rules:
            return "Better: it keeps every rule, which the base's plan does not."
        if self._is_about_shortage:
            return f"{self._side}: {self._shortage}."
        if difference.is_real:
            return f"{self._side} {self.extent}."
        if difference.is_within_wide_gaps:
            found = f"{self._side} {self.extent} between the best plans found"
            if least := difference.least_difference:
                # The bound is on the objective, even where these two plans differ only in a part of it.
                objective = self._base.objective_name
                within = f" in {objective}" * (objective != self._subject)
                return f"{found}, and proven so by at least {self.money(rounded_down(least))}{within}."
            return f"{found}, which is {self._within_gaps}."
        if abs(difference.net.change) < LEAST_MONEY or not self._base.model.weights.cost:
            return f"No real difference in {self._subject}."
        amount = self.money(abs(difference.net.change))
        return f"No real difference: {self._subject} differs by {amount}, which is {self._within_gaps}."

    @property
    def reasons(self) -> str:
        said = (self._missing, self._cash, self._agronomy, self._decisions, self._same_deliveries, *self._cautions)
        return " ".join(filter(None, said))

    @property
    def brief(self) -> str:
        """A few words for a list."""
        difference, missing = self._difference, self._difference[MISSING]
        if self._plan.broken_rules:
            return "Breaks rules"
        if self._base.broken_rules:
            return "Better: keeps every rule"
        if self._is_about_shortage:
            if (shortage := difference.deciding_shortage) and shortage.name not in ("", NO_PRIORITY):
                return f"{self._side} for {shortage.name}: {self.tons(shortage.tons.value)} missing"
            return f"{self._side}: {self.tons(missing.value)} missing" if missing.value else "Better: meets all demand"
        if not (difference.is_real or difference.is_within_wide_gaps):
            return NO_REAL_DIFFERENCE.capitalize()
        amount = f" by {self.money(abs(difference.net.change))}" * bool(self._base.model.weights.cost)
        return f"{self._side}{amount}{', unproven' * (not difference.is_side_proven)}"

    @property
    def extent(self) -> str:
        """How far apart the two objectives are, such as "by 1,200 USD in margin"."""
        amount = f"by {self.money(abs(self._difference.net.change))} " * bool(self._base.model.weights.cost)
        return f"{amount}in {self._subject}"

    @property
    def _subject(self) -> str:
        """The plainest figure that differs by just as much as the objective."""
        difference, weights = self._difference, self._base.model.weights
        if not weights.cost:
            return self._base.objective_name
        cash = -difference[MARGIN].change if difference.has_revenue else difference[TOTAL_COST].change
        if abs(cash - difference.net.change) < LEAST_MONEY:
            return "margin" if difference.has_revenue else "total cost"
        if weights.crop_yield or weights.pue:
            return "net cost"
        return "margin less the safety charge" if difference.has_revenue else "total cost plus the safety charge"

    @property
    def _within_gaps(self) -> str:
        return f"{WITHIN_GAPS} of {self.money(self._difference.net.doubt)}"

    @property
    def _shortage(self) -> str:
        shortage, missing = self._difference.deciding_shortage, self._difference[MISSING]
        if not missing.value:
            return f"it meets all demand, and so restores {self.tons(missing.base)}"
        tons, whose = (shortage.tons, shortage.name) if shortage else (missing, "")
        where = " at farms with no priority" if whose == NO_PRIORITY else f" at farms of {whose}" if whose else ""
        if shortage and (not tons.is_real or tons.change * shortage.measure.change < 0):
            return f"the shortage{where} takes {'smaller' if self._difference.is_better else 'larger'} shares of needs"
        if not tons.base:
            return f"{self.tons(tons.value)} of demand are missing{where}"
        return f"{self.tons(abs(tons.change))} {'more' if tons.change > 0 else 'fewer'} are missing{where}"

    @property
    def _missing(self) -> str:
        missing = self._difference[MISSING]
        if not missing.value or (not missing.base and self.tons(missing.value) in self.headline):
            return ""
        if self.tons(missing.value) == self.tons(missing.base):
            return f"{self.tons(missing.value)} are still missing."
        return f"In all, {self.tons(missing.value)} are missing, against {self.tons(missing.base)}."

    @property
    def _cash(self) -> str:
        difference = self._difference
        has_told = not (self._is_about_shortage or self._plan.broken_rules or self._base.broken_rules)
        told = self._subject if has_told else ""
        names = [name for name in (MARGIN, REVENUE, TOTAL_COST, SAFETY_CHARGE) if name.lower() != told]
        moved = self._moved(names)
        if not moved:
            return ""
        cash = -difference[MARGIN].change if difference.has_revenue else difference[TOTAL_COST].change
        said = self._sentence(moved)
        if difference.falls_short and cash < 0:
            why = "it breaks rules" if self._plan.broken_rules else "more is missing"
            return f"{said} That is no {'gain' if difference.has_revenue else 'saving'}, since {why}."
        return said

    @property
    def _agronomy(self) -> str:
        """Explains a total cost that moves otherwise than the net cost."""
        difference, weights = self._difference, self._base.model.weights
        if self._is_about_shortage:
            return ""
        shown = {figure.name for figure in difference.shown}
        said = self._sentence(self._moved([name for name in (CROP_YIELD, PUE) if name in shown]))
        worth = weights.yield_worth * difference[CROP_YIELD].change + weights.pue_worth * difference[PUE].change
        if weights.cost and abs(worth) > difference.net.doubt:
            amount = f"{self.money(abs(worth))} {'more' if worth > 0 else 'less'}"
            return f"{said} At their weights, yield and PUE are worth {amount}.".strip()
        return said

    @property
    def _decisions(self) -> str:
        """Names the sites that open or close, and counts the set-ups and loads that come or go."""
        base, plan = self._base, self._plan
        if not self._difference.has_decisions:
            return ""
        opened = [site for site in base.closed_sites if site in plan.model.sites.names[~plan.solution.closed]]
        closed = [site for site in plan.closed_sites if site in base.model.sites.names[~base.solution.closed]]
        clauses = [f"{verb} {listed(sites)}" for verb, sites in (("opens", opened), ("closes", closed)) if sites]
        counts = [
            f"{self.number(abs(more), 0)} {'more' if more > 0 else 'fewer'} {noun}{'s' * (abs(more) > 1)}"
            for noun, count in (("set-up", setup_count), ("load", load_count))
            if (more := count(plan) - count(base))
        ]
        clauses += [f"has {' and '.join(counts)}"] * bool(counts)
        return f"It {listed(clauses)}." if clauses else ""

    @property
    def _same_deliveries(self) -> str:
        if (same := self._base_deliveries) is None:
            return ""
        if same.missing_tons:
            return f"Of the base's deliveries, {self.tons(same.missing_tons)} could no longer be made."
        change = same.total_cost - self._base.total_cost
        if abs(change) < LEAST_MONEY:
            return "The base's deliveries would still cost the same."
        within = f", which is {WITHIN_GAPS}" * (abs(change) <= same.doubt)
        amount = f"{self.money(abs(change))} {'more' if change > 0 else 'less'}"
        return f"The base's deliveries would now cost {amount}{within}."

    @property
    def _cautions(self) -> list[str]:
        difference, base, plan = self._difference, self._base, self._plan
        said = []
        if not difference.is_proven and not (plan.broken_rules or base.broken_rules):
            said.append("One of the plans has no proven gap, so a better run could change this.")
        elif difference[MISSING].is_real and abs(difference[MISSING].change) <= difference.unproven_tons:
            said.append("It is not proven that so many tons must be missing.")
        if astuple(plan.model.weights)[:3] != astuple(base.model.weights)[:3]:
            said.append("It was planned for other weights, and is judged here by the base's.")
        if plan.run.kept_months != base.run.kept_months:
            said.append("The two plans do not keep the same months.")
        return said

    def _moved(self, names: list[str]) -> list[Figure]:
        difference = self._difference
        figures = [difference[name] for name in names if name in difference.figures]
        # Where gaps are wide, a figure within them may be the very reason for the headline.
        is_told = difference.has_decisions and (difference.is_real or difference.is_within_wide_gaps)
        return [figure for figure in figures if figure.is_real or (is_told and abs(figure.change) >= LEAST_MONEY)]

    def _sentence(self, figures: list[Figure]) -> str:
        clauses = []
        for figure in figures:
            name = {PUE: PUE, SAFETY_CHARGE: "the safety charge"}.get(figure.name, figure.name.lower())
            amount = (self.tons if figure.name in (CROP_YIELD, PUE) else self.money)(abs(figure.change))
            clauses.append(f"{name} {'rises' if figure.change > 0 else 'falls'} by {amount}")
        said = " and ".join(filter(None, (", ".join(clauses[:-1]), *clauses[-1:])))
        return f"{said[0].upper()}{said[1:]}." if said else ""
