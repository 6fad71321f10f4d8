"""Revenue less the cost to serve, by customer and product."""

from dataclasses import replace

import numpy as np

from pfscm_engine.reports.cost_to_serve import UNSERVED, served_costs
from pfscm_engine.reports.plan import Plan
from pfscm_engine.reports.report import Measure, Report
from pfscm_engine.reports.service import CUSTOMER

MARGIN = "Margin"
_NOTE = (
    "Revenue less the average cost to serve. The rows in brackets hold the costs that reach no customer, so that the "
    "total is the plan's margin. Opening stock and goods in transit were paid for before the plan, and count as free."
)


def margins(plan: Plan) -> Report:
    """Returns a row for each customer and product, the highest margin first, then the costs that reach no customer."""
    model, money, delivered = plan.model, plan.currency, plan.figures.delivered
    served, _, unserved = served_costs(model, plan.solution)
    left = {name: cost for name, costs in unserved.items() if abs(cost := costs.sum()) > 1e-6}
    cells = farm, product = np.nonzero(delivered.any(axis=2))
    tons, revenue = (
        np.pad(each.sum(axis=2)[cells], (0, len(left))) for each in (delivered, model.farms.price * delivered)
    )
    cost = np.append(served.sum(axis=2)[cells], list(left.values()))
    labels = {CUSTOMER: [*model.farm_names[farm], *left], "Product": [*model.items.names[product], *left]}
    measures = [
        (Measure("Delivered", "t"), tons),
        (Measure("Revenue", money), revenue),
        (Measure("Cost to serve", money), cost),
        (Measure(MARGIN, money), revenue - cost),
        (Measure("Margin per ton", f"{money}/t", 2, ratio_of=(3, 0)), None),
        (Measure("Margin on revenue", decimals=1, percent=True, ratio_of=(3, 1)), None),
    ]
    return _highest_first(Report.of(MARGIN, labels, measures, _NOTE))


def margin_by(report: Report, key: str) -> Report:
    """Adds `margins` up by customer or by product."""
    return _highest_first(replace(report.grouped(key), title=f"{MARGIN} by {key.lower()}"))


def margin_bars(report: Report, key: str, most: int = 9) -> Report:
    """Returns the margins of `margin_by` alone, for a chart. Past `most` rows, those nearest to 0 share one."""
    sums = margin_by(report, key)
    names, amounts = sums.names(key).copy(), sums.numbers(MARGIN)
    is_unserved = np.array([name in UNSERVED for name in names], dtype=bool)
    own = np.flatnonzero(~is_unserved)
    if len(own) > most:
        others = own[np.argsort(-np.abs(amounts[own]), kind="stable")[most - 1 :]]
        names[others] = f"({len(others):,} others)"
        own = np.setdiff1d(own, others)
    bars = Report.of(sums.title, {key: names}, [(sums.measures[3], amounts)], sums.note)
    return bars.take(np.lexsort((is_unserved, ~np.isin(np.arange(len(names)), own)))).grouped(key)


def _highest_first(report: Report) -> Report:
    is_unserved = np.array([name in UNSERVED for name in report.labels[:, 0]], dtype=bool)
    return report.take(np.lexsort((-report.numbers(MARGIN), is_unserved)))
