"""A plan's totals by month: what its charts draw."""

import numpy as np

from pfscm_engine.data.numeric import Floats, Indices, sum_by
from pfscm_engine.data.phrases import listed
from pfscm_engine.reports.achievement import uptake_table
from pfscm_engine.reports.plan import Plan
from pfscm_engine.reports.report import Measure, Report
from pfscm_engine.reports.service import Service

PRODUCTION, DELIVERIES, STOCK, UPTAKE, ORDERS = "Production", "Deliveries", "Stock", "Uptake", "Orders"


def by_product(plan: Plan) -> dict[str, Report]:
    """Returns production, deliveries and stock, with a row for every product, and for each material made or kept."""
    model, solution, items = plan.model, plan.solution, plan.model.items

    def table(title: str, item: Indices, tons: Floats) -> Report:
        shown = items.is_product | np.isin(np.arange(len(items)), item)
        totals, like = sum_by(item, tons, len(items))[shown], Measure("", "t")
        return Report.monthly(title, {"Item": items.names[shown]}, model.months, totals, like, total=title != STOCK)

    keeps = model.stores.keeps
    return {
        PRODUCTION: table(PRODUCTION, model.processes.item, solution.runs),
        DELIVERIES: table(DELIVERIES, np.arange(len(model.products)), plan.figures.delivered.sum(axis=0)),
        STOCK: table(STOCK, model.stores.item[keeps], solution.stocks[keeps]),
    }


def monthly_totals(plan: Plan) -> Report:
    """Returns `by_product`, the orders and the uptake in one table."""
    parts = list(by_product(plan).values())
    if plan.model.farms.has_orders.any():
        parts.append(Service(plan).by_month())
    if not plan.model.only_orders:
        parts.append(uptake_table(plan.model, plan.achievement))
    labels = {
        "Figure": [part.title for part in parts for _ in range(len(part))],
        "Item": np.concatenate([part.labels[:, 0] for part in parts]),
    }
    tons, like = np.vstack([part.by_month for part in parts]), Measure("", "t", adds_up=False)
    note = f"{listed([part.title for part in parts], len(parts)).capitalize()} for the whole network."
    report = Report.monthly("Monthly totals", labels, plan.model.months, tons, like, note=note)
    report.values[report.names("Figure") == STOCK, -1] = np.nan
    return report
