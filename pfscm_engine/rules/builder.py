"""Collects named blocks of rows and columns for a linear programme."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np
from numpy.typing import ArrayLike

from pfscm_engine.data.numeric import Floats, Indices
from pfscm_engine.model.arrays import Model
from pfscm_engine.rules.declaration import Limit, Rule

COLUMN_DEFAULTS = {"lower": 0.0, "upper": np.inf, "implied_upper": np.inf, "cost": 0.0, "missing": 0.0, "broken": 0.0}
COLUMN_DEFAULTS |= {"integer": False, "decision": False, "initial": True, "unit": 1.0}
"""As in `Programme`. `unit` is the tons in one unit of the column: coefficients and costs are given per ton."""

SUBSTITUTED = 1 << 30
"""A farm's main lane has no column: it brings the batches less what its other lanes do. Its index starts here."""

Axes = tuple[Sequence[Hashable], ...]


@dataclass(frozen=True, eq=False)
class Block:
    """Rows or columns, with the names along each axis. -1 stands where there is none."""

    axes: Axes
    index: Indices


class Builder:
    """Values broadcast over a block's shape. The rules find the variables in `flows`, `runs` and `stocks`."""

    flows: Indices  # [arc, month]
    runs: Indices  # [process, month]
    stocks: Indices  # [store, month]
    setups: Indices  # [process, month]
    opens: Indices  # [site]
    batches: Indices  # [farm, month, product]

    def __init__(self, model: Model) -> None:
        self.model = model
        self.row_blocks: dict[str, Block] = {}
        self.column_blocks: dict[str, Block] = {}
        self.fields: dict[str, list[np.ndarray]] = {
            name: [] for name in (*COLUMN_DEFAULTS, "row_lower", "row_upper", "row_lazy")
        }
        self.terms: list[list[np.ndarray]] = []
        self.charges: list[list[np.ndarray]] = []
        self.slacks: list[list[np.ndarray]] = []
        """Rows, and the columns that take up whatever the other columns leave of their lower limits."""
        self.main_flows: list[np.ndarray] = []
        """The entries that give each flow from `SUBSTITUTED` on as a sum of columns: flow, column and sign."""
        self.caps: list[list[np.ndarray]] = []

    def rows(
        self,
        rule: Rule,
        axes: Axes,
        lower: ArrayLike = -np.inf,
        upper: ArrayLike = np.inf,
        where: ArrayLike = True,
        lazy: ArrayLike = False,
    ) -> Indices:
        self.row_blocks[rule.name] = self._block(
            axes, where, {"row_lower": lower, "row_upper": upper, "row_lazy": lazy}
        )
        return self.row_blocks[rule.name].index

    def columns(self, name: str, axes: Axes, where: ArrayLike = True, **fields: ArrayLike) -> Indices:
        self.column_blocks[name] = self._block(axes, where, {**COLUMN_DEFAULTS, **fields})
        return self.column_blocks[name].index

    def add(self, rows: Indices, columns: Indices, coefficient: ArrayLike = 1.0) -> None:
        parts = np.broadcast_arrays(rows, columns, coefficient)
        exists = (parts[0] >= 0) & (parts[1] >= 0) & (parts[2] != 0)
        self.terms.append([part[exists] for part in parts])

    def charge(self, columns: Indices, cost: ArrayLike) -> None:
        """Adds a cost per ton to columns."""
        self.charges.append([part[columns >= 0] for part in np.broadcast_arrays(columns, cost)])

    def slack(self, name: str, axes: Axes, rows: Indices, cost: ArrayLike, most: ArrayLike) -> None:
        """Adds columns that make up, at a cost, what these rows are short of."""
        columns = self.columns(name, axes, rows >= 0, cost=cost, implied_upper=most)
        self.add(rows, columns)
        self.slacks.append([rows[rows >= 0], columns[rows >= 0]])

    def give_way(self, name: str, axes: Axes, rows: Indices, sign: float, **fields: ArrayLike) -> Indices:
        """Adds columns that let these rows be broken, as a last resort."""
        columns = self.columns(name, axes, rows >= 0, broken=1.0, initial=False, **fields)
        self.add(rows, columns, sign)
        return columns

    def limit(self, limit: Limit, most_stock: float) -> None:
        """Adds a limit, where its capacity is finite."""
        usage = limit.usage(self.model)
        axes = numbered_apart(usage.keys()), self.model.months
        if limit.is_bound:
            variable, row, _ = usage.terms[0]
            columns = np.empty(usage.capacity.shape, dtype=np.intp)
            columns[row[row >= 0]] = getattr(self, variable)[row >= 0]
            self.column_blocks[limit.name] = Block(axes, columns)
            self.caps.append([columns, usage.capacity])
            return
        exists = np.isfinite(usage.capacity)
        if usage.window is not None:
            exists &= usage.window.cumsum(axis=1) * usage.window == 1
        rows = self.rows(limit, axes, upper=usage.capacity, where=exists)
        if usage.window is not None:
            rows = np.where(usage.window, rows.max(axis=1, keepdims=True), -1)
        for variable, row, coefficient in usage.terms:
            self.add(with_none(rows)[row], getattr(self, variable), coefficient)
        if limit.can_overflow:
            self.give_way(overflow_of(limit), axes, rows, -1.0, implied_upper=most_stock)

    def _block(self, axes: Axes, where: ArrayLike, fields: dict[str, ArrayLike]) -> Block:
        shape, first = tuple(map(len, axes)), sum(map(len, self.fields[next(iter(fields))]))
        exists, index = np.broadcast_to(where, shape), np.full(shape, -1, dtype=np.intp)
        index[exists] = first + np.arange(np.count_nonzero(exists))
        for name, value in fields.items():
            self.fields[name].append(np.broadcast_to(value, shape)[exists])
        return Block(axes, index)


def with_none(index: Indices) -> Indices:
    """Returns the index with a last row of -1, so that looking up row -1 finds nothing."""
    return np.concatenate([index, np.full((1, *index.shape[1:]), -1)])


def numbered_apart(keys: Sequence[Hashable]) -> list[Hashable]:
    """Returns the keys with a count beside each, so that those that repeat differ."""
    counters: defaultdict[Hashable, Iterator[int]] = defaultdict(count)
    return [(key, next(counters[key])) for key in keys]


def overflow_of(limit: Limit) -> str:
    return f"{limit.name} overflow"


def by_cell(values: Floats) -> Floats:
    """Turns [farm, product, month] into [farm, month, product]."""
    return values.transpose(0, 2, 1)
