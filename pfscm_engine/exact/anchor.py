"""Keeps a plan near an earlier one, by a fee on each ton that differs. The fee is only large enough to break ties."""

from dataclasses import dataclass, fields, replace

import numpy as np
from scipy import sparse

from pfscm_engine.data.numeric import Floats
from pfscm_engine.exact.formulation import TON_COST, Formulation
from pfscm_engine.exact.programme import Programme, dot
from pfscm_engine.exact.simplex import AT_LOWER, AT_UPPER, Basis
from pfscm_engine.reports.flows import Flows

MOVING_FEE = 1e-6 * TON_COST


@dataclass(frozen=True, eq=False)
class Anchor:
    """The earlier plan in this formulation's terms. It need not keep this model's rules."""

    values: Floats  # [column]
    fees: Floats  # [column], for one unit's difference
    batches: Floats  # [cell, product]
    margin: float
    """A gain in objective that is within the earlier plan's own proven gap, and so no reason to leave it."""

    def fee(self, values: Floats) -> float:
        return dot(self.fees, np.abs(values - self.values))


def anchor_at(formulation: Formulation, flows: Flows, margin: float) -> Anchor | None:
    """None where the flows are of another shape."""
    model, farms = formulation.model, formulation.farms
    parts = (
        (formulation.purchases, flows.purchases),
        (formulation.recycled, flows.recycled),
        (formulation.production, np.round(flows.production)),
        (formulation.shipments, flows.shipments),
        (formulation.plants.stock, flows.plant_stock),
        (formulation.distributors.stock, flows.distributor_stock),
        (formulation.centre.stock, flows.centre_stock),
    )
    if flows.deliveries.shape != model.farms.minimum.shape or any(at.shape != tons.shape for at, tons in parts):
        return None
    upstream, fees = np.zeros(formulation.upstream_columns), np.zeros(len(formulation.programme.lower))
    for columns, tons in parts:
        upstream[columns], fees[columns] = tons, MOVING_FEE
    for columns in (farms.batches, farms.last_short, farms.more_short):
        fees[columns] = MOVING_FEE * model.batch
    batches = np.round(flows.deliveries.transpose(0, 2, 1).reshape(farms.batches.shape) / model.batch)
    return Anchor(formulation.values(upstream, batches), fees, batches, margin)


class Anchored:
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

        by_column = [field.name for field in fields(source) if field.name not in ("matrix", "row_lower", "row_upper")]
        parts = {name: copied(getattr(source, name)) for name in by_column}
        pieces = slice(len(target), None)
        parts["cost"] += self.fees
        parts["lower"][pieces] = 0
        for name in ("upper", "reach"):
            parts[name][pieces] -= target[cut]
            parts[name][cut] = target[cut]
        matrix = sparse.hstack([source.matrix, source.matrix[:, cut]], format="csc")
        self.programme = replace(source, matrix=matrix, **parts)

    def split(self, values: Floats) -> Floats:
        lower_pieces, target = values.copy(), self._target[self._cut]
        lower_pieces[self._cut] = np.minimum(values[self._cut], target)
        return np.concatenate([lower_pieces, np.maximum(values[self._cut] - target, 0)])

    def joined(self, pieces: Floats) -> Floats:
        values = pieces[: len(self._target)].copy()
        values[self._cut] += pieces[len(self._target) :]
        return values

    def basis(self, basis: Basis, values: Floats) -> Basis:
        """The same vertex as the source's `basis` with its `values`."""
        cut, count = self._cut, len(self._target)
        basis = basis.resized(count, len(self.programme.row_lower))
        above = values[cut] > self._target[cut]
        columns = np.concatenate([basis.columns, np.where(above, basis.columns[cut], AT_LOWER)]).astype(np.int8)
        columns[cut[above]] = AT_UPPER
        active = np.concatenate([basis.active | (self._target > 0), np.ones(len(cut), dtype=bool)])
        return Basis(columns, basis.rows, active)
