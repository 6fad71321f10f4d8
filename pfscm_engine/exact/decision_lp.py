"""The linear programmes that give the tons and the cost of a choice of set-ups and loads.

A choice is a grid of counts, with a row for each process or lane that has decisions and a column a month. NaN leaves a
count to the relaxation.
"""

import itertools
import math
from dataclasses import replace

import highspy
import numpy as np
from scipy import sparse

from pfscm_engine.data.numeric import Floats, Indices, Mask
from pfscm_engine.exact.formulation import Formulation
from pfscm_engine.exact.highs import basic_variables, load, run, set_options
from pfscm_engine.exact.programme import NOISE, Programme, dot, is_fractional
from pfscm_engine.exact.simplex import AT_LOWER, AT_UPPER, BASIC, STATUSES, Basis, LpSolution
from pfscm_engine.progress import Monitor, Stopped
from pfscm_engine.rules.decisions import FIRST, FURTHER, LOAD, LOADS, OPENS, SETUP
from pfscm_engine.rules.declaration import RUNS, SETUPS, STOCKS
from pfscm_engine.rules.storage import BELOW_SAFETY

_SMALL_COLUMNS = 6000
"""A programme with no more free columns than this is searched whole."""
_IDLE_COLUMNS_PER_ROW, _IDLE_PURCHASES_PER_ROW = (0.7, 1.5), 0.5
_TURNING_DECAY, _FREE_LOAD_STEPS = 0.7, 25
_PACE = 0.35
_SCALING_ROUNDS = 4
_DEVEX = 1
_ENDED = highspy.HighsModelStatus


class DecisionGrid:
    """Ties the grid's cells to a formulation's columns."""

    def __init__(self, formulation: Formulation) -> None:
        model, programme = formulation.model, formulation.programme
        setups, loads = formulation.columns[SETUPS].index, formulation.columns[LOADS].index
        made, lanes = (
            np.flatnonzero(setups.max(axis=1, initial=-1) >= 0),
            np.flatnonzero(loads.max(axis=(1, 2), initial=-1) >= 0),
        )
        self._first = np.vstack([setups[made], loads[lanes, :, FIRST]])
        self._further = np.vstack([np.full(setups[made].shape, -1), loads[lanes, :, FURTHER]])
        self._has_first, self._has_further = self._first >= 0, self._further >= 0
        self.columns = np.append(self._first[self._has_first], self._further[self._has_further])
        self.lanes = lanes
        """The lane of each row that `is_load`."""
        self.is_load = np.arange(len(self._first)) >= len(made)
        processes, sites = model.processes, len(model.sites)
        self.family = np.append(processes.item[made], len(model.items) + model.lanes.origin[lanes])
        """[row]: rows of one family can stand in for each other. They make one item, or start at one site."""
        lines = np.where(processes.line >= 0, 2 * sites + processes.line, processes.site)
        self.resource = np.append(lines[made], sites + model.lanes.target[lanes])
        """[row]: rows of one resource compete. They share a line or a plant, or end at one site."""
        self.most = self._summed(programme.upper[self.columns])
        self.cost = np.append(programme.cost, 0.0)[np.maximum(self._first, self._further)]
        opens = formulation.columns[OPENS].index
        self.sites = np.flatnonzero(np.append(programme.decision, False)[opens])
        """The sites that may be open or closed, whose columns are `site_columns`."""
        self.site_columns = opens[self.sites]
        rows = [formulation.rows[SETUP.name].index[made]]
        rows += [formulation.rows[LOAD.name].index[lanes]] if len(lanes) else []
        self.rows = np.vstack(rows)
        """[row, month]: the constraint that ties the tons to the count."""
        ties = sparse.vstack([programme.matrix, sparse.csr_array((1, len(programme.lower)))]).tocsr()[self.rows.ravel()]
        self.tons = (ties @ sparse.diags_array(1.0 * ~programme.decision)).tocsc()
        sizes = -(ties @ sparse.diags_array(1.0 * programme.decision))
        self.size = (sizes.max(axis=1).toarray() if self.rows.size else np.zeros(0)).reshape(self.rows.shape)
        """[row, month]: the tons that one count allows."""

    def bounds(self, least: Floats, most: Floats) -> tuple[Floats, Floats]:
        """Returns the bounds on `columns` that keep the counts between these."""
        return self._split(least), self._split(most)

    def fixed(self, counts: Floats) -> tuple[Floats, Floats]:
        return self.bounds(np.nan_to_num(counts), np.where(np.isnan(counts), self.most, counts))

    def counts(self, values: Floats) -> Floats:
        """Returns the counts in the values of `columns`. A lane that is partly in use counts as that part."""
        first = self._summed(values * (np.arange(len(values)) < self._has_first.sum()))
        return np.where(is_fractional(first), first, self._summed(values))

    def by_cell(self, values: Floats) -> Floats:
        """Returns a figure for each cell from one for each of `columns`, by its first column."""
        grid, split = np.zeros(self._first.shape), self._has_first.sum()
        grid[self._has_further], grid[self._has_first] = values[split:], values[:split]
        return grid

    def by_column(self, grid: Floats) -> Floats:
        return np.append(grid[self._has_first], grid[self._has_further])

    def _split(self, counts: Floats) -> Floats:
        first = np.minimum(counts, 1) * self._has_first
        return np.append(first[self._has_first], (counts - first)[self._has_further])

    def _summed(self, values: Floats) -> Floats:
        grid, split = np.zeros(self._first.shape), self._has_first.sum()
        grid[self._has_first] = values[:split]
        grid[self._has_further] += values[split:]
        return grid


def size_of(programme: Programme) -> int:
    """Returns the number of free columns, less those for missing tons."""
    return int(((programme.lower < programme.upper) & (programme.missing == 0)).sum())


def is_small(programme: Programme) -> bool:
    return size_of(programme) <= _SMALL_COLUMNS


def kept_columns(formulation: Formulation, grid: DecisionGrid, near: LpSolution, *, whole: bool, wide: bool) -> Mask:
    """Returns the columns of the restricted programme. The farms' deliveries and the dear lanes stay as they are.

    A `wide` one keeps more of the idle lanes. It is slower, and finds better plans.
    """
    programme, model, flows = formulation.programme, formulation.model, formulation.flows
    is_free = programme.lower < programme.upper
    if whole or is_small(programme):
        is_free[grid.site_columns] = False
        return is_free
    is_held = np.arange(len(is_free)) >= formulation.upstream_columns
    is_held[flows[model.arcs.farm >= 0]] = True
    is_lane = np.zeros(len(is_free), dtype=bool)
    is_lane[flows[(model.arcs.farm < 0) & model.items.is_product[model.arcs.item]]] = True
    stocks = formulation.columns[STOCKS].index[~np.isin(model.stores.site, model.processes.site)]
    is_lane[stocks[stocks >= 0]] = True
    is_purchase = np.zeros(len(is_free), dtype=bool)
    is_purchase[flows[~model.items.is_product[model.arcs.item]]] = True
    rows = np.count_nonzero(~programme.row_lazy[: formulation.upstream_rows])
    for own, per_row in ((is_lane, _IDLE_COLUMNS_PER_ROW[wide]), (is_purchase, _IDLE_PURCHASES_PER_ROW)):
        idle = np.flatnonzero(own & is_free & (near.basis.columns != BASIC) & (near.values <= NOISE))
        is_held[idle[near.reduced_costs[idle].argsort(kind="stable")[int(per_row * rows) :]]] = True
    is_held |= programme.broken > 0
    # What is missing or broken must be free to shrink, and so must the tons that a load is for.
    is_held &= ~((programme.missing + programme.broken > 0) & (near.values > NOISE)) & (np.diff(grid.tons.indptr) == 0)
    farms = formulation.farms
    is_held[farms.batches[near.values[farms.unmet] > NOISE]] = False
    is_held[grid.site_columns] = True
    return is_free & ~is_held


def column_labels(formulation: Formulation) -> tuple[Indices, Indices]:
    """Returns the product and the month of each column that makes, moves or keeps products, and -1 for the others."""
    model, blocks = formulation.model, formulation.columns
    product, month = np.full((2, len(formulation.programme.lower) + 1), -1)
    for columns, items in (
        (formulation.flows, model.arcs.item),
        *((blocks[name].index, model.processes.item) for name in (RUNS, SETUPS)),
        *((blocks[name].index, model.stores.item) for name in (STOCKS, BELOW_SAFETY)),
    ):
        own = model.items.is_product[items]
        product[columns[own]], month[columns[own]] = items[own, None], np.arange(len(model.months))
    carry_products = np.unique(model.arcs.lane[model.items.is_product[model.arcs.item]])
    month[blocks[LOADS].index[carry_products]] = np.arange(len(model.months))[:, None]
    return product[:-1], month[:-1]


class DecisionLp:
    """A restricted programme that is solved again and again as the counts change. One thread at a time may use it."""

    def __init__(
        self,
        programme: Programme,
        objective: Floats,
        grid: DecisionGrid,
        near: LpSolution,
        kept: Mask,
        monitor: Monitor,
    ) -> None:
        """Keeps the `kept` columns, and holds the others as they are in `near`."""
        self.grid, self._monitor = grid, monitor
        self._own = kept[grid.columns]
        self.movable = grid.by_cell(self._own.astype(float)) > 0
        """[row, month]: the counts that it can change."""
        self._columns, self._held = np.flatnonzero(kept), np.where(kept, 0.0, near.values)
        rows = np.unique(programme.matrix[:, self._columns].indices).astype(np.intp)
        self._offset, self._cost = dot(objective, self._held), objective[grid.columns]
        self._decided = near.values[grid.columns]
        self._highs = load(programme, objective, self._columns, rows, self._held)
        set_options(self._highs, presolve="off", simplex_strategy=0, simplex_scale_strategy=0)
        set_options(
            self._highs, simplex_dual_edge_weight_strategy=_DEVEX, dual_simplex_cost_perturbation_multiplier=0.0
        )
        basis = highspy.HighsBasis()
        basis.col_status, basis.row_status = (
            STATUSES[each].tolist() for each in (near.basis.columns[kept], near.basis.rows[rows])
        )
        basis.alien = True
        self._highs.setBasis(basis)
        self._at = np.searchsorted(self._columns, grid.columns[self._own]).astype(np.int32)
        self._bounds = programme.lower[grid.columns][self._own], programme.upper[grid.columns][self._own]
        self._tons, self._held_tons = grid.tons[:, self._columns].tocsr(), grid.tons @ self._held
        self.kept, self._near, self._rows, self._lower = kept, near, rows, programme.lower[kept]
        self._row_side = np.where(
            np.isinf(programme.row_lower[rows]), AT_UPPER, near.basis.rows[rows] // AT_UPPER * AT_UPPER
        )
        self._saved: highspy.HighsBasis | None = None

    def solve(self, bounds: tuple[Floats, Floats], cutoff: float = np.inf, *, patience: float = 10.0) -> float:
        """Returns the objective within these bounds on the decisions. Infinite if there is no answer under `cutoff`.

        It gives up after `patience` pivots for each row.
        """
        if self._monitor.should_stop:
            raise Stopped
        highs, lower, upper = self._highs, bounds[0][self._own], bounds[1][self._own]
        changed = np.flatnonzero((lower != self._bounds[0]) | (upper != self._bounds[1]))
        if len(changed):
            highs.changeColsBounds(len(changed), self._at[changed], lower[changed], upper[changed])
        self._bounds, pivots = (lower, upper), int(patience * (len(self._rows) + 100))
        set_options(highs, objective_bound=cutoff - self._offset, simplex_iteration_limit=pivots)
        run(highs)
        value = highs.getObjectiveValue() + self._offset
        return value if highs.getModelStatus() == _ENDED.kOptimal and value < cutoff else np.inf

    def read(self) -> tuple[Floats, Floats, Floats]:
        """Returns the last answer's counts, tons and reduced costs, each as a grid."""
        answer, grid = self._highs.getSolution(), self.grid
        values, reduced = np.array(answer.col_value), np.array(answer.col_dual)
        tons = (self._tons @ values + self._held_tons).reshape(grid.most.shape)
        decided, prices = self._decided.copy(), np.zeros(len(self._own))
        decided[self._own], prices[self._own] = values[self._at], reduced[self._at]
        return grid.counts(decided), tons, grid.by_cell(prices)

    def cut(self) -> tuple[float, Floats] | None:
        """Returns the last solve's Benders cut: its dual objective, and a slope for each count. None if it has none.

        A solve that ended at its cutoff has one too.
        """
        if self._highs.getModelStatus() not in (_ENDED.kOptimal, _ENDED.kObjectiveBound):
            return None
        reduced, slopes = self._highs.getSolution().col_dual, np.zeros(len(self._own))
        slopes[self._own] = [reduced[at] for at in self._at.tolist()]
        return self._highs.getObjectiveValue() + self._offset, self.grid.by_cell(slopes)

    def solution(self) -> LpSolution:
        """Returns the last answer in the whole programme, with the prices of the one that it started from."""
        start, values = self._near.lean_basis, np.array(self._highs.getSolution().col_value)
        columns, rows, active = start.columns.copy(), start.rows.copy(), start.active.copy()
        columns[self._columns] = np.where(values > self._lower + NOISE, AT_UPPER, AT_LOWER)
        rows[self._rows] = self._row_side
        basic = basic_variables(self._highs)
        columns[self._columns[basic[basic >= 0]]] = rows[self._rows[-1 - basic[basic < 0]]] = BASIC
        active[self._columns] = True
        whole = self._held.copy()
        whole[self._columns] = values
        return replace(self._near, values=whole, basis=Basis(columns, rows, active))

    def keep_basis(self) -> None:
        self._saved = self._highs.getBasis()

    def restore_basis(self) -> None:
        if self._saved is not None and self._saved.valid:
            self._highs.setBasis(self._saved)

    def scale_costs(self, factors: Floats | float) -> None:
        """Multiplies the cost of each count by a factor, in place of any earlier one."""
        costs = self._cost * self.grid.by_column(np.broadcast_to(factors, self.grid.most.shape))
        self._highs.changeColsCost(len(self._at), self._at, costs[self._own])


def dive(lp: DecisionLp, counts: Floats, rows: Mask, random: np.random.Generator | None, jump: float) -> Floats | None:
    """Returns the counts with those of `rows` made whole, or None if it comes to a dead end.

    Each step bounds a share of the fractional counts that are nearest to whole. A step that costs more than
    `jump` has let tons go missing, and is taken back.
    """
    grid = lp.grid
    least, most = np.nan_to_num(counts), np.where(np.isnan(counts), grid.most, counts)
    value, share = lp.solve(grid.bounds(least, most)), _PACE
    for step in itertools.count():
        if value == np.inf:
            break
        found = lp.read()[0]
        cells = np.flatnonzero(is_fractional(found) & rows[:, None])
        if not len(cells):
            return np.where(rows[:, None], np.round(found), counts)
        part = found.flat[cells] % 1
        # A set-up that is a third full is mostly worth having. A load is not.
        is_load = grid.is_load[cells // found.shape[1]]
        turning = np.where(is_load, 0.5, 0.3)
        # Rounding down passes a fraction on to another cell, so it grows rarer as the dive goes on.
        turning *= _TURNING_DECAY ** (np.maximum(step - _FREE_LOAD_STEPS * is_load, 0) * _PACE)
        part = part if random is None else np.clip(part * random.uniform(0.75, 1.25, len(cells)), 0, 1)
        sureness = np.where(part >= turning, (part - turning) / (1 - turning), 0.5 * (turning - part) / turning)
        # Two steps up on one line, or two steps down for one item, would often leave no answer between them.
        row, month = np.divmod(cells, found.shape[1])
        group = np.where(part >= turning, grid.resource[row], -1 - grid.family[row]) * found.shape[1] + month
        order = (-sureness).argsort(kind="stable")
        is_apart = np.isin(np.arange(len(order)), np.unique(group[order], return_index=True)[1])
        is_apart |= (grid.is_load[row] & (part >= turning))[order]
        chosen = order[is_apart][: math.ceil(share * (len(cells) + 8))]
        cells, is_up = cells[chosen], (part >= turning)[chosen]

        lp.keep_basis()
        ups, downs = cells[is_up], cells[~is_up]
        options = [(ups, downs)]
        if len(cells) == 1 or len(downs):
            options.append((downs, ups) if len(cells) == 1 else (ups if len(ups) else downs[:1], downs[:0]))
        tries = []
        for up, down in options:
            bounds = least.copy(), most.copy()
            bounds[0].flat[up], bounds[1].flat[down] = np.ceil(found.flat[up]), np.floor(found.flat[down])
            tries.append(
                (lp.solve(grid.bounds(*bounds), np.inf if len(cells) == 1 else value + jump * len(cells)), bounds)
            )
            if tries[-1][0] < value + jump * len(cells):
                (value, (least, most)), share = tries[-1], min(2 * share, _PACE)
                break
            lp.restore_basis()
        else:
            if len(cells) > 1:
                tries, share = [(value, (least, most))], share / 3
            least, most = min(tries, key=lambda each: each[0])[1]
            value = lp.solve(grid.bounds(least, most))
    return None


def scale_slopes(
    lp: DecisionLp, counts: Floats, rows: Mask, random: np.random.Generator | None, rounds: int = _SCALING_ROUNDS
) -> None:
    """Reprices the counts of `rows` so that the relaxation pays in full for those that it uses in part."""
    grid, factors = lp.grid, np.ones(lp.grid.most.shape)
    if random is not None:
        lp.scale_costs(factors := np.where(rows[:, None], random.uniform(1, 2, factors.shape), 1.0))
    for _ in range(rounds):
        if lp.solve(grid.fixed(counts)) == np.inf:
            return
        found = lp.read()[0]
        used = (found > NOISE) & rows[:, None]
        factors[used] = np.sqrt(factors[used] * np.ceil(found[used] - NOISE) / np.maximum(found[used], 0.02))
        lp.scale_costs(factors)
