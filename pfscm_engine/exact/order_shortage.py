"""Plans and explains a shortage of a large network with orders, from one linear programme.

Every limit of such a network binds at once, so each further programme would take as long as the first. The plan, its
bounds and its causes therefore all come from the one that shares the shortage out.
"""

import math

import numpy as np

from pfscm_engine.data.numeric import NEGLIGIBLE_TONS, Floats
from pfscm_engine.data.phrases import tons
from pfscm_engine.exact.bound import lagrangian_bound
from pfscm_engine.exact.formulation import Formulation
from pfscm_engine.exact.infeasibility import broken_rule_causes, structural_causes, what_is_missing
from pfscm_engine.exact.programme import NOISE, dot
from pfscm_engine.exact.rationing import Rationing
from pfscm_engine.exact.relaxation import PENALTIES
from pfscm_engine.exact.reliefs import reliefs_at
from pfscm_engine.exact.rounding import round_in_waves
from pfscm_engine.exact.simplex import Basis, Simplex
from pfscm_engine.model.explanations import Cause
from pfscm_engine.model.obvious_causes import obvious_causes
from pfscm_engine.model.solution import Solution
from pfscm_engine.progress import Monitor
from pfscm_engine.reports.plan import Proof
from pfscm_engine.verify.check import Rank
from pfscm_engine.verify.figures import measure

_FEWEST_ROWS = 4500
_MOST_SUSPECTS = 4
_TRIAL_SHARE = 0.005
"""Of what is missing: the tons that a trial relief is sized to restore. More would take as long as a new solve."""


def suits(formulation: Formulation) -> bool:
    """Returns whether a shortage of this formulation is planned here."""
    return formulation.model.only_orders and int((~formulation.programme.row_lazy).sum()) >= _FEWEST_ROWS


class OrderShortage:
    """Shares the shortage out when it is made. `plan` and then `proof` follow."""

    def __init__(self, formulation: Formulation, start: Basis | None, monitor: Monitor) -> None:
        self._formulation, self._monitor, self._size = formulation, monitor, len(formulation.programme.lower)
        self._rationing = Rationing(formulation, PENALTIES[0], start, monitor)
        self._rationing.run()
        self._relaxed = self._rationing.solution
        self._values = self._relaxed.values
        self.relaxed_rank = formulation.rank(self._values[: self._size])
        self.basis = self._relaxed.basis.resized(self._size, len(formulation.programme.row_lower))

    def plan(self) -> Solution | None:
        """Returns the plan in whole tons and batches, or None if rounding finds none."""
        own = self._rationing
        values = round_in_waves(self._formulation, own.programme, own.objective, self._relaxed, None, self._monitor)
        if values is None:
            return None
        self._values = values
        return self._formulation.solution(values[: self._size])

    def bounds(self, rank: Rank) -> Proof:
        """Returns the bounds that the duals give: on the missing tons, and on the cost of plans that share no worse."""
        formulation, own, duals = self._formulation, self._rationing, self._relaxed.duals
        source, rows = formulation.programme, len(formulation.row_unit)
        source = source if rank.broken else source.with_cap(source.broken, 0.0)
        # In the goal's units a ton's worth differs between farms, so several scales of the duals are tried.
        least = max(
            lagrangian_bound(formulation, source, source.missing * scale, duals[:rows], self._monitor).value / scale
            for scale in own.penalty * np.geomspace(1 / 8, 2, 9)
        )
        reduced, programme = self._relaxed.reduced_costs, own.programme
        limits = np.where(duals > 0, programme.row_lower, programme.row_upper)
        total = dot(duals, np.where(np.isfinite(limits), limits, 0.0))
        total += dot(reduced, np.where(reduced < 0, programme.implied_upper, programme.lower))
        cost = total - dot(own.objective - programme.cost, self._values)
        least_missing = min(max(least + formulation.certain_missing, 0.0), rank.missing)
        return Proof(min(formulation.objective(cost), rank.objective), least_missing)

    def causes(self, plan: Solution) -> list[Cause]:
        """Returns the causes. Each suspect that the duals name is eased a little, and the gain is measured."""
        formulation, own, relaxed = self._formulation, self._rationing, self._relaxed
        model, figures, missing = formulation.model, measure(formulation.model, plan), self.relaxed_rank.missing
        scale = dot(own.objective - own.programme.cost, relaxed.values) / max(missing, NOISE)
        suspects = reliefs_at(formulation, own.programme, relaxed.duals / scale, -relaxed.reduced_costs / scale)
        causes = obvious_causes(model)
        suspects = [each for each in suspects if each.total_rate > _TRIAL_SHARE or each.set_to is not None]
        for relief in sorted(suspects, key=lambda each: -max(each.worth, each.rate))[:_MOST_SUSPECTS]:
            step = _round_figure(_TRIAL_SHARE * missing / relief.total_rate) if relief.set_to is None else 0.0
            simplex = Simplex(relief.apply(own.programme, step), own.objective, self._monitor, relaxed.basis)
            after: Floats = simplex.best_values()[: self._size]
            if (restored := missing - formulation.rank(after).missing) > max(NEGLIGIBLE_TONS, 1e-5 * missing):
                change = f"{step:,.0f} {relief.unit} more a month" if relief.set_to is None else "changing that"
                lead = what_is_missing(model, figures, relief.cells)
                sentence = f"{lead} {relief.reason}; {change} restores {tons(restored)}."
                operation = ("add", step) if relief.set_to is None else ("set", relief.set_to)
                causes.append(Cause(sentence, relief.cells, restored, *operation))
        causes = causes or structural_causes(formulation, self.basis, figures, self._monitor)
        return [*broken_rule_causes(model, plan), *sorted(causes, key=lambda cause: -cause.tons_restored)]


def _round_figure(amount: float) -> float:
    step = 10.0 ** max(math.floor(math.log10(max(amount, 1.0))), 0)
    return max(round(amount / step), 1) * step
