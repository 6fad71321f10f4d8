"""The best whole plan so far."""

from collections.abc import Callable

import numpy as np

from pfscm_engine.data.numeric import Floats
from pfscm_engine.exact.formulation import Formulation
from pfscm_engine.exact.proximity import Proximity
from pfscm_engine.model.solution import Solution
from pfscm_engine.verify.check import Rank


class Incumbent:
    """The best plan. With a proximity penalty it starts as the earlier plan, if that keeps the rules."""

    def __init__(
        self, formulation: Formulation, proximity: Proximity | None, on_plan: Callable[[Rank], object]
    ) -> None:
        self._formulation, self._proximity, self._on_plan = formulation, proximity, on_plan
        self.values: Floats | None = None
        self.solution: Solution | None = None
        self.rank = self._to_beat = Rank(np.inf, np.inf, np.inf)
        self.keeps_ties = False
        """Whether the plan was made with the proximity penalty."""
        if proximity and formulation.programme.admits(proximity.values):
            self.offer(proximity.values, proximity.batches, keeps_ties=True)
            self._to_beat = self.rank._replace(objective=self.rank.objective - proximity.margin)

    def offer(self, upstream: Floats, batches: Floats, *, keeps_ties: bool = False) -> None:
        formulation = self._formulation
        values = formulation.values(upstream, batches)
        rank = formulation.rank(values)
        fee = self._proximity.fee(values) / formulation.cost_of(1.0) if self._proximity else 0.0
        if (charged := rank._replace(objective=rank.objective + fee)).beats(self._to_beat):
            self.values, self.solution, self.rank = values, formulation.solution(values), rank
            self._to_beat, self.keeps_ties = charged, keeps_ties
            self._on_plan(rank)
