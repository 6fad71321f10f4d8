"""Splits a year into kept months and a remainder to plan, and joins the two again."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from pfscm_engine.data.checks import check_network
from pfscm_engine.data.network import Network
from pfscm_engine.data.phrases import span_of, tons
from pfscm_engine.data.problems import InputError, errors_in
from pfscm_engine.data.scenarios.targets import month_index
from pfscm_engine.data.selection import text_of
from pfscm_engine.model.build import build_model, model_holding
from pfscm_engine.model.explanations import Cause, CellRange
from pfscm_engine.model.solution import Solution
from pfscm_engine.progress import Progress
from pfscm_engine.reports.plan import Plan, Proof, Run
from pfscm_engine.reports.replanning.counted import CountedStock
from pfscm_engine.reports.replanning.kept_months import KeptMonths
from pfscm_engine.reports.replanning.replan import Replan, as_replan, rest_of
from pfscm_engine.reports.sentences import Sentences


@dataclass(frozen=True)
class Keep:
    """The months of `plan` up to and including `through`, which is a label or a number from 1."""

    plan: Plan
    through: int | str
    counted: CountedStock = ()
    """The stock at the end of that month, as rows of site, item and tons. It replaces the plan's at those stores."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "counted", tuple(map(tuple, self.counted)))

    def month_count(self, network: Network, *, may_be_last: bool = False) -> int:
        months = network.months
        last = month_index(months, self.through)
        if last is None:
            way_out = f'Give a label such as "{months[0]}", or a number from 1 to {max(len(months) - 1, 1)}.'
            raise InputError(f'There is no month "{text_of(self.through)}" to keep the plan through. {way_out}')
        if last == len(months) - 1 and not may_be_last:
            raise InputError(f"{months[last]} is the last month, so nothing would be left to plan. Keep fewer months.")
        return last + 1

    def require_fit(self, network: Network) -> None:
        """Raises InputError if these months cannot be kept in the network, or it has errors."""
        if errors := errors_in(check_network(network)):
            raise InputError(errors)
        SplitYear(network, network, self)

    def scenario_warning(self, count: int) -> Iterator[str]:
        """Warns if some of the months were planned with a scenario's changes known beforehand."""
        run = self.plan.run
        if run.scenario and run.kept_months < count:
            when = span_of(self.plan.model.months, range(run.kept_months, count))
            yield (
                f'What was done in {when} is taken from the plan for the scenario "{run.scenario}", which foresaw its '
                "changes. Unless that plan was carried out, use the base's."
            )


class SplitYear:
    """A checked network as kept months and a remainder. It is `base` with a scenario's changes, if any."""

    def __init__(self, network: Network, base: Network, keep: Keep) -> None:
        self._network, self._base, self._keep = network, base, keep
        self._count = keep.month_count(network)
        self._months = KeptMonths.in_network(network, keep.plan, self._count, keep.counted)
        self._model, self._kept = self._months.model, self._months.solution
        self.remainder = self._months.remainder()

        # The kept months shift every objective by the same amount, so any plan for the rest will show it.
        rest = build_model(self.remainder)
        idle = Plan(self.remainder, rest, Solution.idle(rest), Run("", 0))
        whole = self._joined(idle, idle.run, Proof())
        self._objective = whole.objective - idle.objective
        self._missing = float(whole.figures.missing_by_month[: self._count].sum())

    def start_from(self, start: Plan | None) -> Plan | None:
        """Returns a plan of the remainder's months, for the warm start and so that ties keep to it."""
        start = start or self._keep.plan
        if isinstance(start, Replan) and start.run.kept_months == self._count:
            return start.later
        try:
            return rest_of(start, self._count) if start.model.months == self._model.months else None
        except InputError:
            return None

    def relay(self, listener: Callable[[Progress], object] | None) -> Callable[[Progress], object] | None:
        """Tells the listener of the remainder's progress in the whole year's figures."""
        return (lambda progress: listener(self._whole_year(progress))) if listener else None

    def _whole_year(self, progress: Progress) -> Progress:
        return replace(
            progress,
            objective=_shifted(progress.objective, self._objective),
            lower_bound=_shifted(progress.lower_bound, self._objective),
            missing_tons=_shifted(progress.missing_tons, self._missing),
        )

    def join(self, later: Plan) -> Replan:
        run = replace(
            later.run,
            search_objective=_shifted(later.run.search_objective, self._objective),
            search_missing_tons=_shifted(later.run.search_missing_tons, self._missing),
            history=tuple(map(self._whole_year, later.run.history)),
        )
        plan = self._joined(later, run, self._proof(later.proof))
        warnings = (*later.warnings, *self._keep.scenario_warning(self._count), *plan.warnings, *self._repricing(plan))
        return replace(plan, warnings=warnings, earlier=self._keep.plan)

    def _joined(self, later: Plan, run: Run, proof: Proof) -> Replan:
        model, kept = self._model, self._months
        run = replace(run, kept_months=self._count, counted=kept.counts, under_way=kept.under_way)
        if not set(later.model.arc_keys) <= set(model.arc_keys):
            model = model_holding(self._network, (model, self._kept), (later.model, later.solution))
        solution = self._kept.moved(self._model, model).followed_by(later.solution.moved(later.model, model))
        return as_replan(Plan(self._network, model, solution, run, proof), self._base, later)

    def _proof(self, later: Proof) -> Proof:
        def shifted(limit: CellRange) -> CellRange:
            return replace(limit, months=tuple(month + self._count for month in limit.months))

        causes = [replace(cause, limit=cause.limit and shifted(cause.limit)) for cause in later.causes]
        if self._missing:
            sentence = f"{tons(self._missing)} are missing in the kept months, which cannot be planned again."
            causes.append(Cause(sentence, None, self._missing))
        prices = later.farm_marginal_cost
        return replace(
            later,
            lower_bound=_shifted(later.lower_bound, self._objective),
            least_missing_tons=_shifted(later.least_missing_tons, self._missing),
            bottlenecks=tuple(replace(each, limit=shifted(each.limit)) for each in later.bottlenecks),
            farm_marginal_cost=None
            if prices is None
            else np.pad(prices, ((0, 0), (self._count, 0)), constant_values=np.nan),
            causes=tuple(causes),
        )

    def _repricing(self, plan: Plan) -> list[str]:
        def cost(each: Plan) -> float:
            costs = each.figures.monthly_costs[:, : self._count]
            # A count changes the stock that its month's holding cost is paid on, and has a warning of its own.
            return costs.sum() - costs[each.figures.parts.index("Holding"), -1] * bool(self._keep.counted)

        then, now = cost(self._keep.plan), cost(plan)
        if abs(now - then) < 0.5 + 1e-9 * abs(then):
            return []
        amount = f"{Sentences(plan).money(abs(now - then))} {'more' if now > then else 'less'}"
        when = span_of(plan.model.months, range(self._count))
        return [f"Kept months are priced as the network now stands, so {when} cost {amount} than in the kept plan."]


def _shifted(value: float | None, by: float) -> float | None:
    return None if value is None else value + by
