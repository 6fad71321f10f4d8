"""The model's rules, each declared once. A declaration in one of the families' modules is all that a limit needs."""

from pfscm_engine.model.arrays import Model
from pfscm_engine.model.availability import Availability
from pfscm_engine.rules import balance, decisions, demand, storage, supply, transport
from pfscm_engine.rules.builder import Builder
from pfscm_engine.rules.declaration import Limit, Rule

FAMILIES = {
    family: [each for each in vars(family).values() if isinstance(each, Rule)]
    for family in (balance, supply, storage, transport, demand, decisions)
}
LIMITS = {rule.name: rule for rules in FAMILIES.values() for rule in rules if isinstance(rule, Limit)}


def apply_rules(model: Model) -> Builder:
    """Returns the rows and columns of a model. The farms' own come first."""
    lp, available = Builder(model), Availability(model)
    most_tons = available.most_tons
    demand.add_batches(model, lp, most_tons[: len(model.products)])
    balance.add_variables(model, lp, most_tons)
    for add_decisions in (decisions.add_setups, decisions.add_loads, decisions.add_optional_sites):
        add_decisions(model, lp, available)
    for add in (
        balance.add_balance,
        demand.add_receipts,
        supply.add_contract_minimums,
        storage.add_safety_stock,
        storage.add_closing_stock,
        storage.add_recycling_delay,
    ):
        add(model, lp)
    for limit in LIMITS.values():
        lp.limit(limit, most_tons.max(axis=1).sum())
    return lp
