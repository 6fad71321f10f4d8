"""Chooses what a plan's report shows."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from pfscm_engine.data.phrases import listed
from pfscm_engine.data.scenarios.change import BASE
from pfscm_engine.reports import contents, lines, logistics, monthly, proof_tables
from pfscm_engine.reports.achievement import cost_shares, cost_table, uptake_table
from pfscm_engine.reports.cost_to_serve import UNSERVED
from pfscm_engine.reports.margin import MARGIN, margin_bars, margin_by, margins
from pfscm_engine.reports.plan import Plan, Status
from pfscm_engine.reports.printout.content import (
    MOST_ROWS,
    FrontPage,
    KeyFigure,
    PrintedChart,
    PrintedSection,
    Printout,
    bar_chart_of,
    facts_of,
    first_few,
    month_chart_of,
    table_section,
)
from pfscm_engine.reports.report import STATUS, Report
from pfscm_engine.reports.sentences import Sentences
from pfscm_engine.reports.service import CUSTOMER, MET, SERVICE

DECISIONS = "What needs a decision"

_NO_DECISIONS = "Nothing: no shortage, penalty or costly limit was found."
_MOST_DECISIONS, _MOST_CAUSES, _MOST_NAMES, _LONG_TABLE = 7, 2, 3, 40
_SERVICE_TONES = {"Asked": "plain", "Demanded": "plain", "Delivered": "good", "Missing": "alarm"}
_HOURS_TONES = {lines.SETUPS: "dark", lines.IDLE: "pale"}


def plan_front(plan: Plan, number: Callable[[float, int], str] | None = None) -> FrontPage:
    say = Sentences(plan, number)
    decisions = first_few(_decisions(say), _MOST_DECISIONS, "in the tables that follow")
    return FrontPage(
        "Supply plan",
        facts_of(plan, {"Scenario": plan.run.scenario or BASE}),
        f"{say.verdict} {say.least_missing}".strip(),
        plan.status is not Status.COMPLETE,
        tuple(_key_figures(say)),
        (
            PrintedSection(SERVICE, points=tuple(_service(say))),
            PrintedSection(DECISIONS, points=decisions or (_NO_DECISIONS,)),
        ),
    )


def plan_printout(plan: Plan, number: Callable[[float, int], str] | None = None) -> Printout:
    say = Sentences(plan, number)
    charts = [chart for chart in _charts(say) if chart.series and chart.categories]
    about = PrintedSection("About this plan", points=(say.gap, *warnings_for_readers(plan)))
    sections = (about, *_trouble(say), *_customers(say), *_operations(say, charts[4:]), *_limits(say))
    return Printout(plan_front(plan, number), tuple(charts[:4]), sections)


def warnings_for_readers(plan: Plan) -> list[str]:
    """Returns the plan's warnings, but for the one that only says which solver made it."""
    return [warning for warning in plan.warnings if "search cannot hold" not in warning]


def _key_figures(say: Sentences) -> Iterator[KeyFigure]:
    plan, achieved, farms = say.plan, say.plan.achievement, say.plan.model.farms
    if farms.price.any():
        share = f"{say.percent(plan.margin / plan.revenue)} of revenue" if plan.revenue else ""
        yield KeyFigure(MARGIN, say.money(plan.margin), share, plan.margin < 0)
        yield KeyFigure("Revenue", say.money(plan.revenue))
    per_ton = achieved.per_ton(plan.total_cost)
    yield KeyFigure("Total cost", say.money(plan.total_cost), f"{say.money(per_ton, 2)} a ton" if per_ton else "")
    yield KeyFigure("Delivered", say.tons(achieved.delivered_tons))
    missing = f"{say.tons(plan.missing_tons)} missing" if plan.missing_tons else "nothing missing"
    if farms.has_orders.any():
        yield KeyFigure(SERVICE, say.service_share, "of the tons ordered")
    met = "Firm orders met" if farms.has_orders.all() and not farms.demand.any() else "Demand met"
    yield KeyFigure(met, say.demand_met, missing, plan.status is not Status.COMPLETE)
    if not farms.has_orders.any():
        yield KeyFigure("Crop yield", say.tons(plan.figures.crop_yield), "extra crop")
        yield KeyFigure("PUE", say.tons(plan.figures.pue), "phosphorus put to use")
        if achieved.recycled_share is not None:
            yield KeyFigure("Phosphate recycled", say.percent(achieved.recycled_share))


def _service(say: Sentences) -> Iterator[str]:
    plan, achieved = say.plan, say.plan.achievement
    if say.service:
        yield say.service
    if achieved.demand:
        yield f"Farms ask for {say.tons(achieved.demand)} of uptake and receive {say.tons(achieved.uptake)}."
    if (short := say.served.short_farms) and not plan.model.farms.has_orders.all():
        yield f"Farms that are short: {say.number(short, 0)} of {say.number(len(plan.model.farms), 0)}."
    if not (say.service or achieved.demand):
        yield f"Farms receive {say.tons(achieved.delivered_tons)} of product."


def _decisions(say: Sentences) -> list[str]:
    """Returns what a manager could act on, the gravest first."""
    plan, model, achieved = say.plan, say.plan.model, say.plan.achievement
    found = [f"A rule is broken. {rule}" for rule in plan.broken_rules[:_MOST_CAUSES]]
    found += [cause.sentence for cause in plan.proof.causes[:_MOST_CAUSES]]
    if plan.missing_tons and not plan.proof.causes:
        found.append(f"{say.tons(plan.missing_tons)} are missing. Run the plan again to find out why.")
    found += _commitments(say)
    if model.farms.price.any() and (losing := _loss_makers(plan)) and len(losing):
        names, loss = listed(losing.names(CUSTOMER).tolist(), _MOST_NAMES), -losing.numbers(MARGIN).sum()
        found.append(f"Serving {names} costs {say.money(loss)} more than it earns, at average costs.")
    if not plan.missing_tons and (limit := proof_tables.main_bottleneck(plan, say)):
        found.append(f"The main bottleneck is {limit[0]}. {limit[1]}")
    if achieved.over_delivers and not model.farms.has_orders.any():
        beyond = f"{say.tons(achieved.avoidable_uptake)} of uptake go to farms well beyond their demand."
        found.append(f"{beyond} Decide on an uptake ceiling, which keeps each farm near its demand.")
    if warnings := warnings_for_readers(plan):
        found.append(warnings[0] + f" There are {len(warnings)} warnings in all." * (len(warnings) > 1))
    if plan.run.stopped:
        found.append("The run was stopped early, so a longer one may find a better plan.")
    return found


def _commitments(say: Sentences) -> Iterator[str]:
    plan, model = say.plan, say.plan.model
    if closed := model.sites.names[plan.solution.closed & model.sites.optional].tolist():
        yield f"The plan closes {listed(closed, _MOST_NAMES)}."
    if len(model.contracts.offer):
        taken = logistics.contracts(plan)
        if len(under := taken.take(np.isin(taken.names(STATUS), taken.alarms) & (taken.numbers("Penalty") > 0))):
            sellers = listed(list(dict.fromkeys(under.names("Seller"))), _MOST_NAMES)
            tons, penalty = say.tons(under.numbers("Untaken").sum()), say.money(under.numbers("Penalty").sum())
            yield f"{tons} of the contracts with {sellers} are not taken, at a penalty of {penalty}."
    if model.stores.safety_stock.any() and len(below := logistics.safety_stock(plan).where("Figure", logistics.BELOW)):
        sites, by_month = listed(list(dict.fromkeys(below.names("Site"))), _MOST_NAMES), below.by_month.sum(axis=0)
        worst = f"{say.tons(by_month.max())} in all in {model.months[by_month.argmax()]}"
        yield f"Stock falls below safety stock at {sites}. The worst is {worst}."


def _loss_makers(plan: Plan) -> Report:
    """Returns the customers that cost more than they earn, the worst first."""
    customers = margins(plan).grouped(CUSTOMER)
    amounts = customers.numbers(MARGIN)
    is_customer = np.array([name not in UNSERVED for name in customers.names(CUSTOMER)], dtype=bool)
    losing = np.flatnonzero(is_customer & (amounts <= -0.5) & (customers.numbers("Revenue") > 0))
    return replace(customers.take(losing[np.argsort(amounts[losing])]), title="Customers served at a loss", note="")


def _charts(say: Sentences) -> Iterator[PrintedChart]:
    plan, model = say.plan, say.plan.model
    if model.farms.has_orders.any():
        yield month_chart_of("Orders by month (t)", say.served.by_month(), _SERVICE_TONES, stacked=False)
    if model.farms.demand.any():
        yield month_chart_of(
            "Uptake by month (t)", uptake_table(model, plan.achievement), _SERVICE_TONES, stacked=False
        )
    if model.farms.price.any():
        yield bar_chart_of(f"Margin by product ({plan.currency})", margin_bars(margins(plan), "Product", 7), say)
    costs = cost_shares(plan.figures, plan.currency, model)
    yield bar_chart_of(f"Costs ({plan.currency})", costs.take(costs.values[:, 0] != 0), say)
    for title, report in _by_product(plan).items():
        yield month_chart_of(f"{title} by month (t)", report, stacked=True)


def _trouble(say: Sentences) -> Iterator[PrintedSection]:
    plan = say.plan
    if plan.broken_rules:
        yield PrintedSection("Broken rules", points=first_few([*map(str, plan.broken_rules)], 20, "in the workbook"))
    if plan.proof.causes:
        causes = first_few([cause.sentence for cause in plan.proof.causes], 10, "in the workbook")
        yield PrintedSection("Causes of the shortage", proof_tables.causes(plan).note, causes)
    if len(short := say.served.shortfall()):
        worst, months = short.take(np.argsort(-short.values[:, -1], kind="stable")), short.by_month.any(axis=0)
        kept = np.append(months, True)
        measures = tuple(replace(each, decimals=int(worst.values[0, -1] < 100)) for each in worst.measures)
        measures = tuple(each for each, is_kept in zip(measures, kept, strict=True) if is_kept)
        yield table_section(
            replace(worst, measures=measures, values=worst.values[:, kept], note="The largest first."), say
        )


def _customers(say: Sentences) -> Iterator[PrintedSection]:
    if contents.service_reports(say.plan):
        yield table_section(_in_whole_tons(say.served.by("Product")), say, _LONG_TABLE)
        customers = _in_whole_tons(say.served.by(CUSTOMER))
        if len(customers) > MOST_ROWS and not (customers.names(STATUS) != MET).any():
            count = say.number(len(customers), 0)
            yield PrintedSection(customers.title, points=(f"All {count} customers receive all that they order.",))
        else:
            yield table_section(replace(customers, note="The worst served first."), say)
    if contents.margin_reports(say.plan):
        detail = margins(say.plan)
        yield table_section(margin_by(detail, "Product"), say, _LONG_TABLE)
        yield table_section(replace(margin_by(detail, CUSTOMER), note="The highest margin first."), say)
        if len(losing := _loss_makers(say.plan)):
            yield table_section(losing, say)


def _in_whole_tons(report: Report) -> Report:
    """Drops the decimals of tons, unless they are few."""
    if report.totals[0] < 1000:
        return report
    return replace(report, measures=tuple(x if x.percent else replace(x, decimals=0) for x in report.measures))


def _by_product(plan: Plan) -> dict[str, Report]:
    """Returns the monthly totals. Production leaves out materials, whose tons go into the products' again."""
    found = monthly.by_product(plan)
    made = found[monthly.PRODUCTION]
    return found | {monthly.PRODUCTION: made.take(np.isin(made.labels[:, 0], plan.model.products))}


def _operations(say: Sentences, more_charts: list[PrintedChart]) -> Iterator[PrintedSection]:
    plan = say.plan
    costs = cost_table(plan.model, plan.figures, plan.currency)
    if len(costs := costs.take(np.flatnonzero(costs.by_month.any(axis=1)))):
        yield table_section(replace(costs.grouped_by_month(), title="Costs by month", note=""), say, len(costs.months))
    made = _by_product(plan)[monthly.PRODUCTION]
    if len(made := made.take(np.flatnonzero(made.by_month.any(axis=1)))):
        yield table_section(replace(made.grouped_by_month(), title="Production by month"), say, len(made.months))
    if more_charts:
        yield PrintedSection("Month by month", charts=tuple(more_charts))
    if contents.line_reports(plan):
        hours = lines.line_hours(plan).grouped("Manufacturer", "Line")
        yield table_section(replace(hours, note="All months together. Used counts runs and set-ups."), say, _LONG_TABLE)
        campaigns = lines.campaigns(plan)
        charts = [
            month_chart_of(f"{line} (h)", campaigns.take(np.array(rows)), _HOURS_TONES, stacked=True)
            for line, rows in lines.rows_by_line(campaigns).items()
        ]
        yield PrintedSection(lines.CAMPAIGNS, campaigns.note, charts=tuple(each for each in charts if each.series))
    makers = contents.logistics_reports(plan)
    for title in (logistics.CONTRACTS, logistics.OPTIONAL_SITES):
        if title in makers:
            yield table_section(makers[title](), say, _LONG_TABLE)


def _limits(say: Sentences) -> Iterator[PrintedSection]:
    plan = say.plan
    if plan.proof.bottlenecks and not plan.missing_tons:
        note = "What a little more of each limit would gain. It holds for small changes only."
        note += " It counts yield and PUE at their weights." * proof_tables.weighs_agronomy(plan)
        limits = proof_tables.worthiest_limits(plan)
        yield table_section(replace(limits, title=f"Bottlenecks: {limits.title.lower()}", note=note), say)
