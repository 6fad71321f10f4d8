"""The model's rules, each declared once. A declaration in one of the families' modules is all that a limit needs."""

import numpy as np

from pfscm_engine.model.arrays import Model
from pfscm_engine.model.availability import Availability
from pfscm_engine.rules import balance, demand, storage, supply, transport
from pfscm_engine.rules.builder import Builder
from pfscm_engine.rules.declaration import Limit, Rule

FAMILIES = {
    family: [each for each in vars(family).values() if isinstance(each, Rule)]
    for family in (balance, supply, storage, transport, demand)
}
LIMITS = {rule.name: rule for rules in FAMILIES.values() for rule in rules if isinstance(rule, Limit)}

_MOST_TONS = 1e12
"""Stands in for no limit where a safe bound needs a finite one."""


def apply_rules(model: Model) -> Builder:
    """Returns the rows and columns of a model. The farms' own come first."""
    lp, most_tons = Builder(model), np.minimum(Availability(model).in_existence, _MOST_TONS)
    demand.add_batches(model, lp, most_tons[: len(model.products)])
    balance.add_variables(model, lp, most_tons)
    for add in (balance.add_balance, demand.add_receipts, storage.add_closing_stock, storage.add_recycling_delay):
        add(model, lp)
    for limit in LIMITS.values():
        lp.limit(limit, most_tons[:, -1].sum())
    return lp
