"""A plan's totals by month: what its charts draw."""

import numpy as np

from pfscm_engine.data.sheets import PHOSPHATE
from pfscm_engine.reports.achievement import uptake_table
from pfscm_engine.reports.plan import Plan
from pfscm_engine.reports.report import Measure, Report

PRODUCTION, DELIVERIES, STOCK, UPTAKE = "Production", "Deliveries", "Stock", "Uptake"


def by_product(plan: Plan) -> dict[str, Report]:
    """Production, deliveries and stock, with a row for every product. Stock includes the centre's phosphate."""
    model, flows = plan.model, plan.flows
    stock = np.vstack([flows.plant_stock.sum(axis=0) + flows.distributor_stock.sum(axis=0), *flows.centre_stock])
    items = (*model.products, PHOSPHATE)
    return {
        title: Report.monthly(
            title, {"Item": items[: len(tons)]}, model.months, tons, Measure("", "t"), total=title != STOCK
        )
        for title, tons in (
            (PRODUCTION, flows.production.sum(axis=0)),
            (DELIVERIES, flows.deliveries.sum(axis=0)),
            (STOCK, stock),
        )
    }


def monthly_totals(plan: Plan) -> Report:
    """`by_product` and the uptake in one table."""
    parts = [*by_product(plan).values(), uptake_table(plan.model, plan.achievement)]
    labels = {
        "Figure": [part.title for part in parts for _ in range(len(part))],
        "Item": np.concatenate([part.labels[:, 0] for part in parts]),
    }
    tons, like = np.vstack([part.by_month for part in parts]), Measure("", "t", adds_up=False)
    note = "Production, deliveries, stock and uptake for the whole network."
    report = Report.monthly("Monthly totals", labels, plan.model.months, tons, like, note=note)
    report.values[report.names("Figure") == STOCK, -1] = np.nan
    return report
