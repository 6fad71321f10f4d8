"""What one run hands on to the next."""

from dataclasses import dataclass, fields, is_dataclass
from typing import NamedTuple

import numpy as np

from pfscm_engine.exact.simplex import Basis
from pfscm_engine.model.arrays import Model
from pfscm_engine.reports.flows import Flows
from pfscm_engine.reports.plan import Proof


class Answer(NamedTuple):
    """What a finish that ran to its end made, and proved."""

    flows: Flows
    proof: Proof


@dataclass(frozen=True, eq=False)
class WarmStart:
    model: Model
    basis: Basis
    answer: Answer | None

    def basis_for(self, model: Model) -> Basis | None:
        """None also where most deliveries have changed their worth, since a cold start is then the nearer one."""
        if _shape(model) != _shape(self.model):
            return None
        return self.basis if np.isclose(model.delivery_net_cost, self.model.delivery_net_cost).mean() > 0.5 else None

    def answer_for(self, model: Model) -> Answer | None:
        """A second try at the same model could end on another plan, and show a move that no edit caused."""
        return self.answer if _equal(model, self.model) else None


def _shape(model: Model) -> tuple[int, ...]:
    sites = model.offers.sellers, model.plants.names, model.distributors.names, model.centre.names, model.farms.names
    return tuple(map(len, (model.months, model.products, model.materials, *sites)))


def _equal(first: object, second: object) -> bool:
    if is_dataclass(first):
        return all(_equal(getattr(first, field.name), getattr(second, field.name)) for field in fields(first))
    return np.array_equal(first, np.asarray(second)) if isinstance(first, np.ndarray) else first == second
