"""Carries a basis from one programme to another by the names of their rows and columns."""

from dataclasses import dataclass

import numpy as np

from pfscm_engine.data.numeric import Floats, Indices, positions
from pfscm_engine.exact.formulation import Formulation
from pfscm_engine.exact.simplex import AT_LOWER, BASIC, Basis
from pfscm_engine.rules.builder import Block
from pfscm_engine.rules.demand import BATCHES


@dataclass(frozen=True, eq=False)
class WarmStart:
    """A basis with the names that it needs to outlive an added site, product or month."""

    rows: dict[str, Block]
    columns: dict[str, Block]
    basis: Basis
    cost: Floats
    """Each column's cost, in money."""
    prices: Floats | None = None
    """Each row's dual, in money, where all demand was met."""

    @classmethod
    def of(cls, formulation: Formulation, basis: Basis, duals: Floats | None = None) -> "WarmStart":
        money = formulation.money
        prices = None if duals is None else duals * money
        return cls(formulation.rows, formulation.columns, basis, formulation.programme.cost * money, prices)

    def upstream_duals(self, formulation: Formulation) -> Floats | None:
        """Returns the duals of another programme's upstream rows, if its upstream has the same columns and costs."""
        programme, count = formulation.programme, formulation.upstream_columns
        columns = matching(self.columns, formulation.columns, len(programme.lower))[:count]
        rows = matching(self.rows, formulation.rows, len(programme.row_lower))[: formulation.upstream_rows]
        if self.prices is None or (columns < 0).any() or (rows < 0).any():
            return None
        is_same = np.allclose(self.cost[columns], programme.cost[:count] * formulation.money)
        return self.prices[rows] / formulation.money if is_same else None

    def is_near(self, formulation: Formulation) -> bool:
        """Whether most deliveries keep their worth. If not, as with other weights, a cold start is the nearer one."""
        new, cost = formulation.columns[BATCHES], formulation.programme.cost * formulation.money
        was = matching({BATCHES: self.columns[BATCHES]}, {BATCHES: new}, len(cost))[new.index]
        return np.isclose(cost[new.index], np.append(self.cost, np.nan)[was]).mean() > 0.5

    def basis_for(self, formulation: Formulation) -> Basis:
        """Returns the basis in another programme. Columns that are new are idle, and new rows slack."""
        programme, basis = formulation.programme, self.basis
        rows = matching(self.rows, formulation.rows, len(programme.row_lower))
        columns = matching(self.columns, formulation.columns, len(programme.lower))
        return Basis(
            np.where(columns < 0, AT_LOWER, basis.columns[columns]).astype(np.int8),
            np.where(rows < 0, BASIC, basis.rows[rows]).astype(np.int8),
            np.where(columns < 0, programme.initial, basis.active[columns]),
        )


def matching(old: dict[str, Block], new: dict[str, Block], count: int) -> Indices:
    """Returns the old index of each of `count` new rows or columns, or -1."""
    found = np.full(count + 1, -1, dtype=np.intp)
    for name in (name for name in new if name in old):
        index = old[name].index
        for axis, (had, has) in enumerate(zip(old[name].axes, new[name].axes, strict=True)):
            if had != has:
                padding = [(0, int(each == axis)) for each in range(index.ndim)]
                index = np.pad(index, padding, constant_values=-1).take(positions(has, had), axis)
        found[new[name].index] = index
    return found[:-1]
