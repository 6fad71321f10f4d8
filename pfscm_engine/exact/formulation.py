"""The model's rules as one programme, and the way between its columns and a solution."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from pfscm_engine.data.numeric import Floats, Indices, Mask
from pfscm_engine.exact.programme import NOISE, Programme, dot
from pfscm_engine.exact.subproblems import Subproblems
from pfscm_engine.model.arrays import Model
from pfscm_engine.model.solution import Solution
from pfscm_engine.rules import apply_rules
from pfscm_engine.rules.builder import SUBSTITUTED, Block, Builder, by_cell
from pfscm_engine.rules.decisions import DECISIONS, OPENS, decisions_of
from pfscm_engine.rules.declaration import RUNS, STOCKS
from pfscm_engine.rules.demand import BATCHES, DEMAND, LAST_SHORT, MORE_SHORT, UNMET, shortage_weights
from pfscm_engine.verify.check import Rank

TON_COST = 1000.0
"""Costs are scaled so that a ton of product comes to about this, whatever the currency and the weights."""
DEAREST_COST = 100 * TON_COST
"""A column that costs more is a last resort: the usual penalty for a missing ton would undercut it."""

_SPECK = 1e-9
_SMALL_ROW = 1e-3


@dataclass(frozen=True, eq=False)
class FarmBlock:
    """The farms' rows and columns. A cell is one farm in one month, with `batches - last_short - more_short`."""

    problems: Subproblems
    demand: Indices  # rows [cell]
    batches: Indices  # columns [cell, product]
    last_short: Indices  # columns [cell, product]
    more_short: Indices  # columns [cell, product]
    unmet: Indices  # columns [cell]

    @property
    def columns(self) -> Indices:
        """[cell, column]: every column of each cell."""
        return np.hstack([self.batches, self.last_short, self.more_short, self.unmet[:, None]])

    def delivered(self, values: Floats) -> Floats:
        return values[self.batches] - values[self.last_short] - values[self.more_short]


@dataclass(frozen=True, eq=False)
class Formulation:
    """A programme with its blocks by name. The farms' rows and columns come last, and the rest is called upstream."""

    model: Model
    programme: Programme
    money: float
    """The money in one unit of `programme.cost`."""
    ton_cost: float
    """The cost of an ordinary ton in those units. It is `TON_COST` unless last resorts have set the scale."""
    rows: dict[str, Block]
    columns: dict[str, Block]
    flows: Indices  # columns [arc, month]; a farm's main lane has its batches
    column_unit: Floats
    """The tons in one unit of each column."""
    row_unit: Floats
    slacks: tuple[Indices, Indices]
    """Rows, and the columns that make up what they are short of."""
    farms: FarmBlock

    @property
    def runs(self) -> Indices:
        return self.columns[RUNS].index

    @property
    def upstream_rows(self) -> int:
        return len(self.programme.row_lower) - len(self.farms.demand)

    @property
    def upstream_columns(self) -> int:
        return len(self.programme.lower) - 3 * self.farms.batches.size - len(self.farms.unmet)

    @property
    def last_resorts(self) -> Mask:
        """[column]: the tons that are so dear that the solvers would rather let demand go missing."""
        programme = self.programme
        is_tons = ~programme.decision & (programme.lower < programme.upper) & (programme.missing == 0)
        return is_tons & (programme.cost > DEAREST_COST * np.maximum(self.column_unit, 1))

    @cached_property
    def certain_missing(self) -> float:
        """The tons by which minimums exceed what may be delivered. No column carries them."""
        beyond = self.model.farms.minimum - self.model.most_batches * self.model.items.batch[:, None]
        return float(beyond[beyond > NOISE].sum())

    def batch_prices(self, programme: Programme, objective: Floats, duals: Floats) -> Floats:
        """Returns [cell, product]: what a batch costs its farm, with everything upstream valued at `duals`."""
        upstream = duals.copy()
        upstream[self.farms.demand] = 0
        return programme.reduced_costs(objective, upstream)[self.farms.batches]

    def objective(self, cost: float) -> float:
        return self.model.weights.objective_of_net_cost(cost * self.money)

    def cost_of(self, objective_difference: float) -> float:
        return objective_difference * self.model.weights.money_scale / self.money

    def rank(self, values: Floats) -> Rank:
        programme = self.programme
        missing = dot(programme.missing, values) + self.certain_missing
        return Rank(dot(programme.broken, values), missing, self.objective(dot(programme.cost, values)))

    def values(self, upstream: Floats, batches: Floats) -> Floats:
        """Returns every column's value, given the upstream ones and each cell's batches."""
        farms, values = self.farms, np.zeros(len(self.programme.lower))
        values[: self.upstream_columns] = upstream[: self.upstream_columns]
        values[farms.batches] = np.maximum(batches, self.programme.lower[farms.batches])
        short = values[farms.batches] - batches
        values[farms.last_short] = np.minimum(short, 1)
        values[farms.more_short] = np.maximum(short - 1, 0)
        values[farms.unmet] = farms.problems.unmet(batches)
        return values

    def values_of(self, solution: Solution) -> Floats:
        """Returns every column's value in a solution, with nothing broken."""
        tons = np.zeros(len(self.programme.lower) + 1)
        tons[self.flows], tons[self.runs], tons[self.columns[STOCKS].index] = (
            solution.flows,
            solution.runs,
            solution.stocks,
        )
        tons[self.farms.batches.ravel()] = by_cell(self.model.at_farms(solution.flows)).ravel()
        for name, decided in decisions_of(self.model, solution).items():
            tons[self.columns[name].index] = decided
        values = tons[:-1] / self.column_unit
        values = np.where(self.programme.integer, np.round(values), values)
        values, (rows, columns) = self.values(values, values[self.farms.batches]), self.slacks
        values[columns] = (
            (self.programme.row_lower - self.programme.matrix @ values)[rows] * self.row_unit[rows]
        ).clip(min=0)
        return values

    def with_decisions(self, decisions: dict[str, Floats]) -> "Formulation":
        """Returns the formulation with its set-ups, loads and open sites fixed, as `decisions_of` gives them."""
        values, columns = np.zeros(len(self.programme.lower) + 1), np.flatnonzero(self.programme.decision)
        for name, decided in decisions.items():
            values[self.columns[name].index] = decided
        return replace(
            self,
            programme=self.programme.with_fixed(columns, np.minimum(values[columns], self.programme.upper[columns])),
        )

    def decisions_in(self, values: Floats) -> dict[str, Floats]:
        """Returns the decisions among these values, as `with_decisions` takes them."""
        return {name: np.append(np.round(values), 0.0)[self.columns[name].index] for name in DECISIONS}

    def flows_of(self, values: Floats) -> Floats:
        """Returns the tons on each [arc, month]."""
        values, arcs = values.copy(), self.model.arcs
        values[self.farms.batches] = self.farms.delivered(values)
        flows = (np.where(values > _SPECK, values, 0.0) * self.column_unit)[self.flows]
        arc, month = np.nonzero(is_main := self.flows >= self.upstream_columns)
        flows[is_main] -= self.model.at_farms(flows * ~is_main)[arcs.farm[arc], arcs.item[arc], month]
        return np.where(flows > _SPECK * is_main, flows, 0.0)

    def solution(self, values: Floats) -> Solution:
        """Returns the solution that these values stand for, less the solver's noise."""
        values = np.where(self.programme.integer, np.round(values), values)
        runs, closed = values[self.runs], np.append(values, 1.0)[self.columns[OPENS].index] < 0.5
        return Solution.with_stock(self.model, self.flows_of(values), np.where(runs > _SPECK, runs, 0.0), closed)


def formulate(model: Model, *, last_resorts: bool = False) -> Formulation:
    """Builds the programme. With `last_resorts`, costs are scaled down until none is above `TON_COST`."""
    lp = apply_rules(model)
    fields = {name: np.concatenate(blocks) for name, blocks in lp.fields.items()}
    unit, cost, upper = fields.pop("unit"), fields["cost"], fields["upper"]
    expansion = _expansion(lp, unit, upper)

    def variables(columns: Indices) -> Indices:
        return np.where(columns < SUBSTITUTED, columns, columns - SUBSTITUTED + len(unit))

    charged, per_ton = map(np.concatenate, zip(*lp.charges, strict=True))
    cost += expansion.T @ np.bincount(variables(charged), per_ton, expansion.shape[0])
    for columns, tons in lp.caps:
        upper[columns] = np.minimum(upper[columns], tons / unit[columns])
    fields["implied_upper"] = np.minimum(fields["implied_upper"], upper)
    rows, columns, coefficients = map(np.concatenate, zip(*lp.terms, strict=True))
    shape = len(fields["row_lower"]), expansion.shape[0]
    matrix = sparse.csr_array((coefficients, (rows, variables(columns))), shape) @ expansion
    matrix.eliminate_zeros()
    (rows, columns), coefficients = (matrix := matrix.tocoo()).coords, matrix.data

    row_unit = np.zeros(len(fields["row_lower"]))
    np.maximum.at(row_unit, rows, np.abs(coefficients))
    row_unit[(row_unit == 0) | (row_unit >= _SMALL_ROW)] = 1.0
    fields["row_lower"] /= row_unit
    fields["row_upper"] /= row_unit
    coefficients /= row_unit[rows]

    ton_cost, is_lump = _ton_cost(model), fields["decision"] | (fields["lower"] == upper)
    money = ton_cost / TON_COST
    if last_resorts:
        money = max(money, cost[(upper > 0) & ~is_lump].max(initial=0) / TON_COST)
    cost /= money
    fields["initial"] &= is_lump | (cost <= DEAREST_COST)

    # The rules need the farms' rows and columns first, and the solvers need them last.
    first_rows, first_columns = lp.row_blocks[DEMAND.name].index.size, lp.column_blocks[UNMET].index.max() + 1
    row_at = np.append(np.roll(np.arange(len(row_unit)), first_rows), -1)
    column_at = np.append(np.roll(np.arange(len(unit)), first_columns), -1)
    fields = {name: np.roll(each, -first_rows if "row_" in name else -first_columns) for name, each in fields.items()}
    places = row_at[rows].astype(np.int32), column_at[columns].astype(np.int32)
    programme = Programme(matrix=sparse.csc_array((coefficients, places), (len(row_unit), len(unit))), **fields)
    row_blocks = {name: Block(each.axes, row_at[each.index]) for name, each in lp.row_blocks.items()}
    column_blocks = {name: Block(each.axes, column_at[each.index]) for name, each in lp.column_blocks.items()}
    units = np.roll(unit, -first_columns), np.roll(row_unit, -first_rows)
    slack_rows, slack_columns = map(np.concatenate, zip(*lp.slacks, strict=True))
    flows, (flow, column, sign) = lp.flows.copy(), lp.main_flows
    flows[flows >= SUBSTITUTED] = column[sign > 0][flow[sign > 0].argsort()]
    flows = column_at[flows]
    slacks = row_at[slack_rows], column_at[slack_columns]
    farms = _farm_block(model, programme, row_blocks[DEMAND.name].index.ravel(), column_blocks)
    return Formulation(
        model, programme, money, ton_cost / money, row_blocks, column_blocks, flows, *units, slacks, farms
    )


def _expansion(lp: Builder, unit: Floats, upper: Floats) -> sparse.csr_array:
    """Returns the tons that a unit of each column adds to each variable of the rules: the columns, then the main flows.

    A column for what is short takes away what a batch adds.
    """
    flow, column, sign = lp.main_flows
    count, batches = len(unit), lp.batches.ravel()
    variable, column = np.append(np.arange(count), count + flow), np.append(np.arange(count), column)
    tons = np.append(np.ones(count), sign) * unit[column]
    entries, own = [(variable, column, tons)], np.flatnonzero(column <= batches[-1])
    for name in (LAST_SHORT, MORE_SHORT):
        short = lp.column_blocks[name].index.ravel()
        used = own[upper[short[column[own]]] > 0]
        entries.append((variable[used], short[column[used]], -tons[used]))
    variable, column, tons = map(np.concatenate, zip(*entries, strict=True))
    return sparse.csr_array((tons, (variable, column)), (count + flow.max(initial=-1) + 1, count))


def _farm_block(model: Model, programme: Programme, demand: Indices, columns: dict[str, Block]) -> FarmBlock:
    batch, cells = model.items.batch, (len(demand), len(model.products))
    batches, last_short, more_short = (columns[name].index.reshape(cells) for name in (BATCHES, LAST_SHORT, MORE_SHORT))
    problems = Subproblems(
        batch=batch,
        uptake=(model.farms.uptake * batch).repeat(len(model.months), axis=0),
        minimum=np.minimum(by_cell(model.farms.minimum).reshape(cells), programme.lower[batches] * batch),
        most=programme.implied_upper[batches],
        demand=model.farms.demand.ravel(),
        ceiling=model.most_uptake.ravel(),
        weight=shortage_weights(model).repeat(len(model.months)),
    )
    return FarmBlock(problems, demand, batches, last_short, more_short, columns[UNMET].index.ravel())


def _ton_cost(model: Model) -> float:
    """Returns the order of magnitude of the net cost of a ton, from its materials to its farm."""

    def typical(values: Floats) -> float:
        # The lower of the middle two, in case one is a last resort.
        return float(np.quantile(np.abs(values), 0.5, method="lower")) if values.size else 0.0

    arcs, processes, factor = model.arcs, model.processes, model.weights.cost_factor
    bought, shipped, delivered = (
        typical(model.arc_cost[model.is_open & chosen[:, None]])
        for chosen in (arcs.offer >= 0, (arcs.offer < 0) & (arcs.farm < 0), arcs.farm >= 0)
    )
    upstream = typical(processes.inputs.sum(axis=1)) * bought + typical(processes.cost) + shipped
    is_wanted = model.most_batches > 0 if model.farms.has_orders.any() else True
    at_farms = np.extract(np.broadcast_to(is_wanted, model.most_batches.shape), model.delivery_net_cost)
    return (
        factor * upstream + typical(at_farms + factor * delivered)
        or factor * typical(model.stores.holding_cost)
        or TON_COST
    )
