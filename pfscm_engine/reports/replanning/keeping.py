"""Splits a year into kept months and a remainder to plan, and joins the two again."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from pfscm_engine.data.checks import check_network
from pfscm_engine.data.network import Network
from pfscm_engine.data.phrases import span_of, tons
from pfscm_engine.data.problems import InputError, errors_in
from pfscm_engine.data.scenarios.change import text_of
from pfscm_engine.data.scenarios.targets import month_index
from pfscm_engine.model.build import build_model
from pfscm_engine.model.explanations import Cause, Limit
from pfscm_engine.progress import Progress
from pfscm_engine.reports.flows import Flows
from pfscm_engine.reports.plan import Plan, Proof, Run
from pfscm_engine.reports.replanning.alignment import carried_over, joined, months_of_flows
from pfscm_engine.reports.replanning.remainder import remainder
from pfscm_engine.reports.replanning.replan import Replan, as_replan, missing_by_month
from pfscm_engine.reports.sentences import Sentences


@dataclass(frozen=True)
class Keep:
    """The months of `plan` up to and including `through`, which is a label or a number from 1."""

    plan: Plan
    through: int | str

    def month_count(self, network: Network) -> int:
        months = network.months
        last = month_index(months, self.through)
        if last is None:
            way_out = f'Give a label such as "{months[0]}", or a number from 1 to {max(len(months) - 1, 1)}.'
            raise InputError(f'There is no month "{text_of(self.through)}" to keep the plan through. {way_out}')
        if last == len(months) - 1:
            raise InputError(f"{months[last]} is the last month, so nothing would be left to plan. Keep fewer months.")
        return last + 1

    def require_fit(self, network: Network) -> None:
        """Raises InputError if these months cannot be kept in the network, or it has errors."""
        if errors := errors_in(check_network(network)):
            raise InputError(errors)
        SplitYear(network, network, self)


class SplitYear:
    """`network` is checked, and is `base` with a scenario's changes, if any."""

    def __init__(self, network: Network, base: Network, keep: Keep) -> None:
        self._network, self._base, self._keep = network, base, keep
        self._count, self._model = keep.month_count(network), build_model(network)
        self._kept = carried_over(keep.plan.model, keep.plan.flows, self._model, self._count)
        self.remainder = remainder(network, self._model, self._kept)
        # Costs, yield and PUE are sums over months, so the kept ones shift every objective by the same amount.
        past, weights = self._past_alone(), self._model.weights
        self._objective = past.objective - weights.objective(0.0, 0.0, 0.0)
        self._missing = float(missing_by_month(past)[: self._count].sum())

    def start_from(self, start: Plan | None) -> Plan | None:
        """A plan of the remainder's shape, for the warm start and so that ties keep to it."""
        start = start or self._keep.plan
        if isinstance(start, Replan) and start.run.kept_months == self._count:
            return start.later
        if start.model.months != self._model.months:
            return None
        try:
            network = remainder(start.network, start.model, months_of_flows(start.flows, slice(self._count)))
        except InputError:
            return None
        return Plan(network, build_model(network), months_of_flows(start.flows, slice(self._count, None)), start.run)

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
            kept_months=self._count,
            search_objective=_shifted(later.run.search_objective, self._objective),
            search_missing_tons=_shifted(later.run.search_missing_tons, self._missing),
            history=tuple(map(self._whole_year, later.run.history)),
        )
        whole = Plan(self._network, self._model, joined(self._kept, later.flows), run, self._proof(later.proof))
        plan = as_replan(whole, self._base, later)
        return replace(plan, warnings=(*later.warnings, *plan.warnings, *self._repricing(plan)))

    def _past_alone(self) -> Plan:
        """The kept months, and then nothing."""
        empty = len(self._model.months) - self._count
        parts = vars(self._kept).values()
        flows = joined(self._kept, Flows(*(np.zeros((*part.shape[:-1], empty)) for part in parts)))
        return as_replan(Plan(self._network, self._model, flows, Run("", 0, kept_months=self._count)), self._base)

    def _proof(self, later: Proof) -> Proof:
        def shifted(limit: Limit) -> Limit:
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
        then, now = (each.figures.monthly_costs[:, : self._count].sum() for each in (self._keep.plan, plan))
        if abs(now - then) < 0.5 + 1e-9 * abs(then):
            return []
        amount = f"{Sentences(plan).money(abs(now - then))} {'more' if now > then else 'less'}"
        when = span_of(plan.model.months, range(self._count))
        return [f"Kept months are priced as the network now stands, so {when} cost {amount} than in the kept plan."]


def _shifted(value: float | None, by: float) -> float | None:
    return None if value is None else value + by
