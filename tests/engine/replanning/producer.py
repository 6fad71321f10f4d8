"""The company starter and its plan, which the tests of re-plans and rolls share."""

from functools import cache

from pfscm_engine import Change, Scenario, example, solve
from pfscm_engine.data.scenarios.applying import apply_changes

PRODUCER = example("company-starter")
PLANT, SELLER = "River Plant", "Gulf Sulfur"
SLOW_VESSEL = Scenario("Slow", (Change("Lanes", SELLER, "Port", "Lead time", operation="set", value=2),))


def planned(network=PRODUCER, **options):
    return solve(network, method="exact", **options)


@cache
def base_plan():
    return planned()


def changed(*cells, network=PRODUCER):
    applied = apply_changes(network, [Change(*cells)])
    assert not applied.problems
    return applied.network


def stock_in(network):
    return {(site, item): tons for site, item, tons in network["Opening stock"].columns("Site", "Item", "Tons") if tons}


def stock_after(plan, month):
    return {key: tons for key, tons in plan.inventory.iloc[:, month - 1].items() if tons}


def vessels(plan):
    return plan.purchases.loc[SELLER, "Port", "Sulfur"].to_numpy()
