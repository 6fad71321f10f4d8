"""Which of the reports on orders, lines and logistics a plan has. The window and the workbook show the same ones."""

from collections.abc import Callable
from functools import cache, partial

from pfscm_engine.reports import lines, logistics
from pfscm_engine.reports.margin import MARGIN, margin_by, margins
from pfscm_engine.reports.plan import Plan
from pfscm_engine.reports.report import Report
from pfscm_engine.reports.service import CUSTOMER, SERVICE, Service

ReportMakers = dict[str, Callable[[], Report]]
"""By title, the functions that work each report out. It is empty where the network has no use for any."""


def margin_reports(plan: Plan) -> ReportMakers:
    detail = cache(partial(margins, plan))
    makers: ReportMakers = {
        f"{MARGIN} by product": lambda: margin_by(detail(), "Product"),
        f"{MARGIN} by customer": lambda: margin_by(detail(), CUSTOMER),
        MARGIN: detail,
    }
    return makers if plan.model.farms.price.any() else {}


def service_reports(plan: Plan, most_rows: int | None = None) -> ReportMakers:
    service = Service(plan)
    makers: ReportMakers = {
        f"{SERVICE} by customer": partial(service.by, CUSTOMER),
        f"{SERVICE} by product": partial(service.by, "Product"),
        SERVICE: lambda: service.condensed(most_rows) if most_rows else service.by_order,
    }
    return makers if service.asked_tons else {}


def line_reports(plan: Plan) -> ReportMakers:
    makers: ReportMakers = {
        lines.CAMPAIGNS: partial(lines.campaigns, plan),
        lines.LINE_HOURS: partial(lines.line_hours, plan),
    }
    return makers if len(plan.model.lines.site) else {}


def logistics_reports(plan: Plan) -> ReportMakers:
    model = plan.model
    reports = (
        (logistics.SAFETY_STOCK, logistics.safety_stock, model.stores.safety_stock.any()),
        (logistics.IN_TRANSIT, logistics.in_transit, model.stores.in_transit.any() or model.lanes.lead_time.any()),
        (logistics.LOADS, logistics.loads, logistics.goes_by_the_load(model).any()),
        (logistics.CONTRACTS, logistics.contracts, len(model.contracts.offer)),
        (logistics.OPTIONAL_SITES, logistics.optional_sites, model.sites.optional.any()),
    )
    return {title: partial(make, plan) for title, make, applies in reports if applies}
