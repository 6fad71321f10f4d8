"""Every decision of a plan, in tons."""

from dataclasses import dataclass

import numpy as np

from pfscm_engine.data.numeric import TOLERANCE, Floats, Mask, positions, sum_by
from pfscm_engine.model.arrays import Key, Model

_SPECK = 1e-7


@dataclass(frozen=True, eq=False)
class Solution:
    """What moves, what is made, and what is in stock at each month's end."""

    flows: Floats  # [arc, month], by the month of leaving
    runs: Floats  # [process, month]
    stocks: Floats  # [store, month]
    closed: Mask  # [site], for all the months

    @classmethod
    def with_stock(cls, model: Model, flows: Floats, runs: Floats, closed: Mask | None = None) -> "Solution":
        """Returns the solution with the stock that these movements leave (equations 18, 25 and 33)."""
        arcs, stores, count = model.arcs, model.stores, len(model.stores)
        process, store, tons = model.uses
        gain = stores.in_transit + sum_by(arcs.sink, model.on_arrival(flows), count) - sum_by(arcs.source, flows, count)
        gain += sum_by(model.store_at[model.processes.site, model.processes.item], runs, count)
        gain -= sum_by(store, tons[:, None] * runs[process], count)
        gain[model.centre] += (model.farms.recovered * model.at_farms(flows)).sum(axis=(0, 1))
        level = stores.opening[:, None] + gain.cumsum(axis=1)
        stocks = np.where(stores.keeps[:, None] & ~(np.abs(level) < _SPECK), level, 0.0)
        return cls(flows, runs, stocks, model.sites.closed.copy() if closed is None else closed)

    @property
    def setups(self) -> Floats:
        """[process, month]: 1 where anything is made."""
        return (self.runs > TOLERANCE).astype(float)

    def loads(self, model: Model) -> Floats:
        """Returns [lane, month]: the loads that the tons need."""
        tons = sum_by(model.arcs.lane, self.flows, len(model.lanes))
        return np.maximum(np.ceil((tons - TOLERANCE) / model.lanes.load_size[:, None]), 1) * (tons > TOLERANCE)

    @classmethod
    def idle(cls, model: Model) -> "Solution":
        """Returns the solution in which nothing is made or moved."""
        flows, runs = (np.zeros((len(rows), len(model.months))) for rows in (model.arcs, model.processes.site))
        return cls.with_stock(model, flows, runs)

    def during(self, months: slice) -> "Solution":
        return Solution(self.flows[:, months], self.runs[:, months], self.stocks[:, months], self.closed)

    def followed_by(self, later: "Solution") -> "Solution":
        parts = (self.flows, later.flows), (self.runs, later.runs), (self.stocks, later.stocks)
        return Solution(*map(np.hstack, parts), later.closed)  # type: ignore[call-arg, arg-type]

    def moved(self, source: Model, target: Model) -> "Solution":
        """Returns the same tons in another model, matched by names. What that lacks is dropped."""

        def matched(tons: Floats, old: list[Key], new: list[Key]) -> Floats:
            return tons if old == new else np.pad(tons, ((0, 1), (0, 0)))[positions(new, old)]

        return Solution(
            matched(self.flows, source.arc_keys, target.arc_keys),
            matched(self.runs, source.process_keys, target.process_keys),
            matched(self.stocks, source.store_keys, target.store_keys),
            target.sites.closed | target.sites.optional & np.isin(target.sites.names, source.sites.names[self.closed]),
        )
