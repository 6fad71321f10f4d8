"""Upper bounds on tons that follow from the network alone: what can exist, and where it can get."""

from functools import cached_property

import numpy as np

from pfscm_engine.data.numeric import Floats, Indices, Mask, sum_by
from pfscm_engine.model.arrays import Model


class Availability:
    """Every figure is generous: it ignores most limits, so no plan can exceed it."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._open = np.flatnonzero(model.is_open.any(axis=1))
        self._made_in = model.store_at[model.processes.site, model.processes.item]

    @cached_property
    def obtainable(self) -> Mask:
        """[store]: whether any of the item can ever get there."""
        model, arcs = self._model, self._model.arcs
        found = np.append(self._given.any(axis=1), False)
        found[model.centre] = True
        on_sale = np.append(model.offers.capacity.any(axis=1), False)[arcs.offer[self._open]]
        while True:
            before = found.copy()
            found[arcs.sink[self._open][on_sale | found[arcs.source[self._open]]]] = True
            found[self._made_in[self._has_inputs(found) & model.processes.capacity.any(axis=1)]] = True
            found[-1] = False
            if (found == before).all():
                return found[:-1]

    @cached_property
    def makeable(self) -> Floats:
        """[process, month]: the capacity of the processes that can get their inputs."""
        return np.where(self._has_inputs(self.obtainable)[:, None], self._model.processes.capacity, 0.0)

    @cached_property
    def in_existence(self) -> Floats:
        """[item, month]: the most that can have been held, bought, made or recovered by the month's end."""
        model, count = self._model, len(self._model.items)
        tons = sum_by(model.stores.item, self._given, count) + sum_by(model.offers.item, model.offers.capacity, count)
        tons = (tons + sum_by(model.processes.item, self.makeable, count)).cumsum(axis=1)
        shares = model.farms.recovered.max(axis=(0, 2), initial=0)
        tons[model.items.phosphate] += shares[shares > 0] @ tons[np.flatnonzero(shares)]
        return tons

    def within_reach(self, store: int) -> float:
        """Returns the most that could get to a store by the end, were it the only one served."""
        model, arcs = self._model, self._model.arcs
        own = self._open[(arcs.item[self._open] == model.stores.item[store]) & (arcs.sink[self._open] >= 0)]
        upstream: Indices = np.array([store])
        while len(wider := np.union1d(upstream, arcs.source[own[np.isin(arcs.sink[own], upstream)]])) > len(upstream):
            upstream = wider
        offers = np.unique(arcs.offer[own[np.isin(arcs.sink[own], upstream)]])
        if np.isin(model.centre, upstream).any() and model.farms.recovered.any():
            return np.inf
        given, made = self._given[upstream[upstream >= 0]], self.makeable[np.isin(self._made_in, upstream)]
        return float(given.sum() + made.sum() + model.offers.capacity[offers[offers >= 0]].sum())

    @cached_property
    def _given(self) -> Floats:
        """[store, month]: what is there whatever the plan does."""
        return self._model.stores.opening[:, None] * (np.arange(len(self._model.months)) == 0)

    def _has_inputs(self, obtainable: Mask) -> Mask:
        process, store, _ = self._model.uses
        return np.bincount(process[~obtainable[store]], minlength=len(self._made_in)) == 0
