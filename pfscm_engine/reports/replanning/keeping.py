"""Splits a year into kept months and a remainder to plan, and joins the two again."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from pfscm_engine.data.checks import check_network
from pfscm_engine.data.network import Network
from pfscm_engine.data.numeric import NEGLIGIBLE_TONS
from pfscm_engine.data.parsing.names import fold
from pfscm_engine.data.phrases import span_of, tons
from pfscm_engine.data.problems import InputError, errors_in
from pfscm_engine.data.scenarios.targets import month_index
from pfscm_engine.data.selection import text_of
from pfscm_engine.model.build import KEEP_ANOTHER, build_model, model_holding
from pfscm_engine.model.explanations import Cause, CellRange
from pfscm_engine.model.solution import Solution
from pfscm_engine.progress import Progress
from pfscm_engine.reports.plan import Plan, Proof, Run
from pfscm_engine.reports.replanning.replan import Replan, as_replan, remainder, rest_of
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
    """A checked network as kept months and a remainder. It is `base` with a scenario's changes, if any."""

    def __init__(self, network: Network, base: Network, keep: Keep) -> None:
        self._network, self._base, self._keep = network, base, keep
        self._count, source = keep.month_count(network), keep.plan.model
        had, has = source.months[: self._count], network.months[: self._count]
        if list(map(fold, had)) != list(map(fold, has)):
            fault = f"The plan to keep starts with {', '.join(had)}, but the network starts with {', '.join(has)}."
            raise InputError(f"{fault} {KEEP_ANOTHER}")
        kept = keep.plan.solution.during(slice(self._count))
        if not all(np.isfinite(tons).all() for tons in (kept.flows, kept.runs, kept.stocks)):
            raise InputError("The plan to keep holds an amount that is not a number. Mend it, or keep another plan.")
        self._model = model = model_holding(network, (source, kept))
        kept = kept.moved(source, model)
        # The stock follows the network's opening stock, which may have been corrected since the plan was made.
        months = ((0, 0), (0, len(model.months) - self._count))
        first = Solution.with_stock(model, np.pad(kept.flows, months), np.pad(kept.runs, months)).stocks[:, :1]
        change = first - kept.stocks[:, :1]
        self._kept = replace(kept, stocks=kept.stocks + change * (np.abs(change) > NEGLIGIBLE_TONS))
        self.remainder = remainder(network, model, self._kept)

        # The kept months shift every objective by the same amount, so any plan for the rest will show it.
        rest = build_model(self.remainder)
        idle = Plan(self.remainder, rest, Solution.idle(rest), Run("", 0))
        whole = self._joined(idle, replace(idle.run, kept_months=self._count), Proof())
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
            kept_months=self._count,
            search_objective=_shifted(later.run.search_objective, self._objective),
            search_missing_tons=_shifted(later.run.search_missing_tons, self._missing),
            history=tuple(map(self._whole_year, later.run.history)),
        )
        plan = self._joined(later, run, self._proof(later.proof))
        return replace(plan, warnings=(*later.warnings, *plan.warnings, *self._repricing(plan)))

    def _joined(self, later: Plan, run: Run, proof: Proof) -> Replan:
        model = self._model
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
        then, now = (each.figures.monthly_costs[:, : self._count].sum() for each in (self._keep.plan, plan))
        if abs(now - then) < 0.5 + 1e-9 * abs(then):
            return []
        amount = f"{Sentences(plan).money(abs(now - then))} {'more' if now > then else 'less'}"
        when = span_of(plan.model.months, range(self._count))
        return [f"Kept months are priced as the network now stands, so {when} cost {amount} than in the kept plan."]


def _shifted(value: float | None, by: float) -> float | None:
    return None if value is None else value + by
