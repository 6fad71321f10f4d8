"""Upper bounds on tons that follow from the network alone: what can exist, and where it can get."""

from functools import cached_property

import numpy as np

from pfscm_engine.data.numeric import ROUNDING, Floats, Indices, Mask, sum_by
from pfscm_engine.model.arrays import Model

MOST_TONS = 1e10
"""Stands in for no limit where a bound must be finite."""


class Availability:
    """Every figure is generous: it ignores most limits, so no plan can exceed it."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._given = model.stores.given
        self._open = np.flatnonzero(model.is_open.any(axis=1))
        self._made_in = model.store_at[model.processes.site, model.processes.item]

    @cached_property
    def capacity(self) -> Floats:
        """[process, month]: the most that it can make, were it the only one on its line."""
        model, own = self._model, self._model.processes
        hours = np.pad(model.lines.hours, ((0, 1), (0, 0)))[own.line] - own.setup_hours[:, None]
        tons = np.divide(
            hours.clip(min=0), own.hours_per_ton, out=np.full(hours.shape, np.inf), where=own.hours_per_ton > 0
        )
        return np.where(model.sites.closed[own.site, None], 0.0, np.minimum(own.capacity, tons))

    @cached_property
    def worthwhile(self) -> Floats:
        """[item, month]: tons that some best plan never passes, in any run, flow or stock from that month on.

        They are what farms can still take, what must be kept, and all that a rule can force on the plan. Each is
        carried through the recipes: what is wanted backwards, and what is forced forwards.
        """
        model, count, months = self._model, len(self._model.items), len(self._model.months)
        stores, processes, farms, arcs = model.stores, model.processes, model.farms, model.arcs
        uptake = farms.uptake[..., None]
        takes = model.most_batches * model.items.batch[:, None]
        takes = np.minimum(takes, np.divide(model.most_uptake[:, None], uptake, out=takes.copy(), where=uptake > 0))
        takes = np.minimum(np.maximum(takes, model.least_batches * model.items.batch[:, None]), MOST_TONS)
        wanted = np.pad(_from_then_on(takes.sum(axis=0)), ((0, count - len(model.products)), (0, 0)))
        wanted += sum_by(stores.item, stores.closing + stores.safety_stock.max(axis=1), count)[:, None]
        loads = sum_by(arcs.item, model.lanes.minimum_load[arcs.lane], count) * months
        wanted += loads[:, None]
        given = sum_by(stores.item, self._given.sum(axis=1), count) + loads
        given += sum_by(model.offers.item[model.contracts.offer], model.contracts.minimum, count)
        given[model.items.phosphate] += (farms.recovered * takes).sum()
        overshoot = (processes.minimum_run + processes.whole) * months
        process, item = np.nonzero(processes.inputs)
        dose, total = processes.inputs[process, item], _from_then_on(self.capacity)
        need, forced, surplus = wanted, given, np.zeros(len(overshoot))
        for _ in range(count + 1):
            # What a process may make beyond any need: to use up an input that is forced on it, or to fill a run.
            surplus = np.minimum(sum_by(process, forced[item] / dose, len(overshoot)), total[:, 0])
            made = np.minimum(need[processes.item] + (surplus + overshoot)[:, None], total)
            before = need, forced
            need = wanted + sum_by(item, dose[:, None] * made[process], count)
            forced = given + sum_by(processes.item, surplus + overshoot, count)
            if np.array_equal(need, before[0]) and np.array_equal(forced, before[1]):
                break
        self._worthwhile_runs = np.minimum(need[processes.item] + surplus[:, None], MOST_TONS)
        return np.minimum(need + forced[:, None], MOST_TONS)

    @cached_property
    def most_tons(self) -> Floats:
        """[item, month]: a finite bound on each run, flow and stock of the item."""
        return np.minimum(self.in_existence, self.worthwhile)

    @cached_property
    def most_runs(self) -> Floats:
        """[process, month]: the same for a run, as tight as a big-M should be."""
        own, (process, store, dose) = self._model.processes, self._model.uses
        most = np.minimum(self.makeable, self.most_tons[own.item])
        np.minimum.at(most, process, self.in_existence[self._model.stores.item[store]] / dose[:, None])
        needed = np.maximum(self._worthwhile_runs, own.minimum_run[:, None])
        whole = np.minimum(np.floor(most + ROUNDING), np.ceil(needed - ROUNDING))
        return np.where(own.whole[:, None], whole, np.minimum(most, needed))

    @cached_property
    def most_flows(self) -> Floats:
        """[arc, month]: the same for a flow."""
        model, arcs = self._model, self._model.arcs
        most = np.minimum.reduce(
            [self.most_tons[arcs.item], model.lanes.capacity[arcs.lane], model.sites.throughput[arcs.origin]]
        )
        sold, delivered = arcs.offer >= 0, arcs.farm >= 0
        most[sold] = np.minimum(most[sold], model.offers.capacity[arcs.offer[sold]])
        most[delivered] = np.minimum(most[delivered], model.farms.maximum[arcs.farm[delivered], arcs.item[delivered]])
        return most * model.is_open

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
            found[self._made_in[self._has_inputs(found) & self.capacity.any(axis=1)]] = True
            found[-1] = False
            if (found == before).all():
                return found[:-1]

    @cached_property
    def makeable(self) -> Floats:
        """[process, month]: the capacity of the processes that can get their inputs."""
        return np.where(self._has_inputs(self.obtainable)[:, None], self.capacity, 0.0)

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

    def _has_inputs(self, obtainable: Mask) -> Mask:
        process, store, _ = self._model.uses
        return np.bincount(process[~obtainable[store]], minlength=len(self._made_in)) == 0


def _from_then_on(tons: Floats) -> Floats:
    """Returns each month's tons added to those of all later months."""
    return tons[:, ::-1].cumsum(axis=1)[:, ::-1]
