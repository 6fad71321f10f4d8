"""The proximity penalty, which keeps a plan near an earlier one. It is only large enough to break ties."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from pfscm_engine.data.numeric import Floats, Mask
from pfscm_engine.exact.formulation import Formulation
from pfscm_engine.exact.programme import COLUMN_FIELDS, Programme, dot
from pfscm_engine.exact.simplex import AT_LOWER, AT_UPPER, Basis
from pfscm_engine.model.solution import Solution
from pfscm_engine.rules.declaration import STOCKS

PROXIMITY_SHARE = 1e-6
"""The penalty on a ton that differs, as a share of a ton's cost."""


@dataclass(frozen=True, eq=False)
class Proximity:
    """The earlier plan in this formulation's terms. It need not keep this model's rules."""

    values: Floats  # [column]
    fees: Floats  # [column], for one unit's difference
    batches: Floats  # [cell, product]
    margin: float
    """A gain in objective that is within the earlier plan's own proven gap, and so no reason to leave it."""

    def fee(self, values: Floats) -> float:
        return dot(self.fees, np.abs(values - self.values))


def proximity_to(formulation: Formulation, earlier: Solution, margin: float) -> Proximity:
    """Returns the penalty for leaving a solution of this formulation's model."""
    farms, values = formulation.farms, formulation.values_of(earlier)
    fees = np.zeros(len(values) + 1)
    fees[formulation.flows] = fees[formulation.runs] = fees[formulation.columns[STOCKS].index] = (
        PROXIMITY_SHARE * formulation.ton_cost
    )
    for columns in (farms.batches, farms.last_short, farms.more_short):
        fees[columns] = PROXIMITY_SHARE * formulation.ton_cost * formulation.model.items.batch
    return Proximity(values, fees[:-1], farms.delivered(values), margin)


class ProximityProgramme:
    """A programme that charges `fees` for leaving `target`.

    A column with room on both sides of its target is cut there, and its upper piece is added after the others.
    """

    def __init__(self, source: Programme, target: Floats, fees: Floats) -> None:
        self._target = target = np.clip(target, source.lower, source.upper)
        self._cut = cut = np.flatnonzero((fees > 0) & (source.lower < target) & (target < source.upper))
        self.fees = np.concatenate([np.where(target > source.lower, -fees, fees), fees[cut]])
        self.target = self.split(target)

        def copied(values: np.ndarray) -> np.ndarray:
            return np.concatenate([values, values[cut]])

        parts = {name: copied(getattr(source, name)) for name in COLUMN_FIELDS}
        pieces = slice(len(target), None)
        parts["cost"] += self.fees
        parts["lower"][pieces] = 0
        for name in ("upper", "implied_upper"):
            parts[name][pieces] -= target[cut]
            parts[name][cut] = target[cut]
        matrix = sparse.hstack([source.matrix, source.matrix[:, cut]], format="csc")
        self.programme = replace(source, matrix=matrix, **parts)

    def split(self, values: Floats) -> Floats:
        lower_pieces, target = values.copy(), self._target[self._cut]
        lower_pieces[self._cut] = np.minimum(values[self._cut], target)
        return np.concatenate([lower_pieces, np.maximum(values[self._cut] - target, 0)])

    def source_of(self, mask: Mask) -> Mask:
        """Extends a mask over the source's columns to their pieces."""
        return np.append(mask, mask[self._cut])

    def joined(self, pieces: Floats) -> Floats:
        values = pieces[: len(self._target)].copy()
        values[self._cut] += pieces[len(self._target) :]
        return values

    def basis(self, basis: Basis, values: Floats) -> Basis:
        """Returns the same vertex as the source's `basis` with its `values`."""
        cut, count = self._cut, len(self._target)
        basis = basis.resized(count, len(self.programme.row_lower))
        above = values[cut] > self._target[cut]
        columns = np.concatenate([basis.columns, np.where(above, basis.columns[cut], AT_LOWER)]).astype(np.int8)
        columns[cut[above]] = AT_UPPER
        active = np.concatenate([basis.active | (self._target > 0), np.ones(len(cut), dtype=bool)])
        return Basis(columns, basis.rows, active)
