"""A mixed-integer programme as arrays, with its three goals."""

from dataclasses import dataclass, fields, replace

import numpy as np
from scipy import sparse

from pfscm_engine.data.numeric import Floats, Indices, Mask

NOISE = 1e-6
"""Tons or batches below this are the solver's arithmetic."""
RULE_WEIGHT = 100.0
"""The missing tons that a ton of a broken rule counts for. Keeping a ton of stock never costs nearly that many."""


@dataclass(frozen=True, eq=False)
class Programme:
    """Rows, columns and goals. Plans rank by `broken`, `missing` and `cost`, each an amount per unit of a column."""

    matrix: sparse.csc_array
    row_lower: Floats
    row_upper: Floats
    row_lazy: Mask
    """The rows that seldom bind. They join when an answer breaks them."""
    lower: Floats
    upper: Floats
    implied_upper: Floats
    """A finite upper bound that the rows imply. The solver does without it, but a safe bound needs it."""
    integer: Mask
    decision: Mask
    """The integer columns that are yes/no decisions or counts of loads, and not tons. Rounding leaves them alone."""
    cost: Floats
    missing: Floats
    broken: Floats
    initial: Mask
    """The columns to start with. The others join when their price says so."""

    def with_rows(self, rows: Floats | sparse.sparray, lower: Floats, upper: Floats) -> "Programme":
        return replace(
            self,
            matrix=sparse.vstack([self.matrix, sparse.csc_array(rows)], format="csc"),
            row_lower=np.concatenate([self.row_lower, lower]),
            row_upper=np.concatenate([self.row_upper, upper]),
            row_lazy=np.append(self.row_lazy, np.zeros(len(lower), dtype=bool)),
        )

    def with_columns(self, columns: sparse.sparray, upper: Floats) -> "Programme":
        """Adds continuous columns that cost nothing."""
        added = {"upper": upper, "implied_upper": upper, "initial": np.ones(len(upper), dtype=bool)}
        parts = {name: getattr(self, name) for name in COLUMN_FIELDS}
        parts = {name: np.append(own, added.get(name, np.zeros(len(upper), own.dtype))) for name, own in parts.items()}
        return replace(self, matrix=sparse.hstack([self.matrix, columns], format="csc"), **parts)

    def with_fixed(self, columns: Indices, values: Floats) -> "Programme":
        bounds = {name: getattr(self, name).copy() for name in ("lower", "upper", "implied_upper")}
        for each in bounds.values():
            each[columns] = values
        return replace(self, **bounds)

    def with_cap(self, goal: Floats, most: float) -> "Programme":
        """Holds a goal to `most`: by a last row, or for a cap of nothing by closing the goal's columns."""
        if most > NOISE:
            return self.with_rows(goal[None, :], np.array([-np.inf]), np.array([most + NOISE / 2]))
        return replace(
            self, upper=np.where(goal > 0, 0.0, self.upper), implied_upper=np.where(goal > 0, 0.0, self.implied_upper)
        )

    def penalised(self, penalty: float) -> Floats:
        """Returns the three goals as one, at `penalty` for a missing ton."""
        return self.cost + penalty * (self.missing + RULE_WEIGHT * self.broken)

    def admits(self, values: Floats) -> bool:
        """Whether the values keep every row and bound."""
        level = self.matrix @ values
        excesses = self.lower - values, values - self.upper, self.row_lower - level, level - self.row_upper
        return all((excess <= NOISE).all() for excess in excesses)

    def reduced_costs(self, objective: Floats, duals: Floats) -> Floats:
        return objective - self.matrix.T @ duals


COLUMN_FIELDS = tuple(each.name for each in fields(Programme) if not each.name.startswith(("matrix", "row_")))


def is_fractional(values: Floats) -> Mask:
    return np.abs(values - np.round(values)) > NOISE


def dot(first: Floats, second: Floats) -> float:
    """Returns the inner product.

    `@` would call a threaded BLAS, which sums in an order that depends on the cores, and spins while others need them.
    """
    return float((first * second).sum())
