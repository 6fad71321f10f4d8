"""The best whole plan so far."""

from collections.abc import Callable

import numpy as np

from pfscm_engine.data.numeric import Floats
from pfscm_engine.exact.anchor import Anchor
from pfscm_engine.exact.formulation import Formulation
from pfscm_engine.reports.flows import Flows
from pfscm_engine.reports.rank import Rank


class Incumbent:
    """With an anchor, it starts from the anchor's plan if that keeps the rules, and plans pay for leaving it."""

    def __init__(self, formulation: Formulation, anchor: Anchor | None, on_plan: Callable[[Rank], object]) -> None:
        self._formulation, self._anchor, self._on_plan = formulation, anchor, on_plan
        self.values: Floats | None = None
        self.flows: Flows | None = None
        self.rank = self._to_beat = Rank(np.inf, np.inf, np.inf)
        self.keeps_ties = False
        """Whether the plan was made with the anchor's fees."""
        if anchor and formulation.programme.admits(anchor.values):
            self.offer(anchor.values, anchor.batches, keeps_ties=True)
            self._to_beat = self.rank._replace(objective=self.rank.objective - anchor.margin)

    def offer(self, upstream: Floats, batches: Floats, *, keeps_ties: bool = False) -> None:
        formulation = self._formulation
        values = formulation.values(upstream, batches)
        rank = formulation.rank(values)
        fee = self._anchor.fee(values) / formulation.cost_of(1.0) if self._anchor else 0.0
        if (charged := rank._replace(objective=rank.objective + fee)).beats(self._to_beat):
            self.values, self.flows, self.rank = values, formulation.flows(values), rank
            self._to_beat, self.keeps_ties = charged, keeps_ties
            self._on_plan(rank)
