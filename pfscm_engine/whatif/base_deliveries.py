"""Works out what the base's deliveries would cost in a scenario, so that costs compare like for like."""

from typing import Any

import numpy as np

from pfscm_engine.data.network import Network
from pfscm_engine.data.problems import InputError
from pfscm_engine.data.table import Table
from pfscm_engine.progress import Stopped
from pfscm_engine.reports.comparison.difference import Difference, same_deliveries
from pfscm_engine.reports.comparison.outcomes import BaseDeliveries
from pfscm_engine.reports.plan import Plan
from pfscm_engine.solve import solve


def price_base_deliveries(base: Plan, plan: Plan, options: dict[str, Any]) -> BaseDeliveries | None:
    """Plans `plan`'s network to deliver just what `base` does. `options` are those of the comparison's runs.

    None where the deliveries are the same or make no real difference, and where that plan cannot be made.
    """
    difference = Difference(base, plan)
    if same_deliveries(base, plan) or not (difference.is_real or difference.is_within_wide_gaps):
        return None
    if base.broken_rules or plan.broken_rules or (options["stop"] and options["stop"].is_set()):
        return None
    limits = {name: options[name] for name in ("time_limit", "keep", "threads", "stop")}
    try:
        same = solve(_delivering(plan.network, base), method="exact", start=base, **limits)
    except (InputError, Stopped):
        return None
    if same.broken_rules or (same.run.stopped and same.gap is None):
        return None
    if options["keep"]:
        # The scenario's own plan has the kept months' prices right, where it closes a lane that they used.
        kept = slice(same.run.kept_months)
        cost = same.total_cost + float((plan.figures.monthly_costs - same.figures.monthly_costs)[:, kept].sum())
    else:
        cost = same.total_cost
    return BaseDeliveries(cost, same.missing_tons, (base.gap_money or 0.0) + (same.gap_money or 0.0))


def _delivering(network: Network, base: Plan) -> Network:
    """Returns the network with each farm asking for just what it gets in `base`: no less, and no more."""
    farms, products = base.model.farm_names.tolist(), base.model.products
    tons = np.maximum(base.figures.delivered, 0).round(6)
    delivered = {(farm, item): tons[f, p].tolist() for f, farm in enumerate(farms) for p, item in enumerate(products)}
    month_count, ordering = len(network.months), set(network["Orders"].names("Farm"))

    def rows(sheet: str, pairs: list[tuple[str, str]]) -> Table:
        listed = [{"Farm": farm, "Product": item, "Months": delivered[farm, item]} for farm, item in pairs]
        return Table.from_rows(network[sheet].sheet, month_count, listed)

    listed = set(map(tuple, network["Orders"].columns("Farm", "Product")))
    ordered = [pair for pair, months in delivered.items() if pair in listed or (pair[0] in ordering and any(months))]
    others = [pair for pair in delivered if pair[0] not in ordering]
    table = network["Farms"]
    cells = table.cells.copy()
    cells[:, len(table.sheet.columns) :] = 0.0
    return network.with_tables(
        Table(table.sheet, cells),
        rows("Orders", ordered),
        rows("Farm minimum", [pair for pair in others if any(delivered[pair])]),
        rows("Farm maximum", others),
    )
