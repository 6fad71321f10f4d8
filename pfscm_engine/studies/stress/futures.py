"""The spread of cost and the chance of a shortage over the drawn futures."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from pfscm_engine.data.phrases import span_of
from pfscm_engine.reports.report import Measure, Report
from pfscm_engine.studies import statistics
from pfscm_engine.studies.findings import Findings, Plot
from pfscm_engine.studies.statistics import Estimate
from pfscm_engine.studies.stress.draws import Future
from pfscm_engine.studies.stress.replans import Setback, run_columns
from pfscm_engine.studies.study import Subject
from pfscm_engine.studies.tables import figure, percent

MEAN, SHORTAGE, WORSE_SHORTAGE = "Mean", "A shortage", "A worse shortage than with no bad luck"
_MET, _SHORT = "Demand is met", "Tons are missing"


def future_findings(say: Subject, setbacks: Mapping[Future, Setback], month: str) -> Findings:
    each = list(setbacks.values())
    costs, missing = _spread([one.cost for one in each]), _spread([one.missing_tons for one in each])
    chances = {SHORTAGE: statistics.chance([one.missing_tons > 0 for one in each])}
    if any(each[0].calm.monthly_missing[each[0].kept_months :]):
        chances[WORSE_SHORTAGE] = statistics.chance([one.extra_missing_tons > 0 for one in each])
    if any(one.record.broken_tons for one in each):
        chances["A rule that cannot be kept"] = statistics.chance([one.record.broken_tons > 0 for one in each])
    interval = "The interval is at 95% confidence. An end is blank where there are too few futures to place it."
    return Findings(
        verdict=tuple(_verdict(say, each, costs, chances)),
        caveats=(
            f"Each re-plan knows its own future from {month} on, and you will not. So these figures are the best that "
            "could be done: real costs and shortages are likely to be higher.",
            *["A future with a shortage delivers less, which can make it look cheap."] * (chances[SHORTAGE].value > 0),
        ),
        tables=(
            _estimates("Cost spread", costs, figure("Total cost", say.currency), f"For the whole plan. {interval}"),
            _estimates(
                "Chances", chances, percent("Chance", 1), f"From {month} on. The interval is at 95% confidence."
            ),
            _estimates("Shortage spread", missing, figure("Missing", "t", 1), f"From {month} on. {interval}"),
        ),
        runs=(_runs(say, setbacks),),
        charts=(_cost_curve(say, each), _cost_by_demand(say, setbacks)),
    )


def _spread(values: Sequence[float]) -> dict[str, Estimate]:
    mean = statistics.mean(values)
    quantiles = {f"{share:.0%} of futures are below": statistics.quantile(values, share) for share in (0.05, 0.5, 0.95)}
    return {
        MEAN: mean._replace(low=float(np.maximum(mean.low, 0.0))),
        **quantiles,
        "Highest drawn": Estimate(max(values), math.nan, math.nan),
    }


def _estimates(title: str, estimates: Mapping[str, Estimate], like: Measure, note: str) -> Report:
    ends = (Measure(header, like.unit, like.decimals, like.percent, False) for header in ("At least", "At most"))
    columns = zip((like, *ends), zip(*estimates.values(), strict=True), strict=True)
    return Report.of(title, {"Figure": list(estimates)}, list(columns), note)


def _runs(say: Subject, setbacks: Mapping[Future, Setback]) -> Report:
    months = say.network.months
    outages = ["; ".join(f"{site.name} in {span_of(months, span)}" for site, span in one.outages) for one in setbacks]
    columns = [
        (figure("Seed"), [future.seed for future in setbacks]),
        (percent("Demand", 1), [future.demand_change for future in setbacks]),
        (percent("Prices", 1), [future.price_change for future in setbacks]),
        *run_columns(list(setbacks.values()), say.currency),
    ]
    labels = {"Future": [f"Future {future.seed}" for future in setbacks], "Outages": outages}
    return Report.of("Future runs", labels, columns, "Every future, with how far its demand and mean price moved.")


def _cost_curve(say: Subject, each: Sequence[Setback]) -> Plot:
    costs, calm = sorted(one.cost for one in each), each[0].calm.cost
    columns = [
        (figure("Total cost", say.currency), [*np.repeat(costs, 2), calm, calm]),
        (percent("Share of futures", 1), [*np.repeat(np.linspace(0, 1, len(costs) + 1), 2)[1:-1], 0, 1]),
    ]
    labels = {"Series": ["Drawn futures"] * 2 * len(costs) + ["With no bad luck"] * 2}
    report = Report.of("Cost curve", labels, columns, "The share of futures that cost no more than each amount.")
    return Plot("The spread of cost", report, "Total cost", "Share of futures")


def _cost_by_demand(say: Subject, setbacks: Mapping[Future, Setback]) -> Plot:
    pairs = sorted(setbacks.items(), key=lambda pair: pair[1].missing_tons > 0)
    labels = {
        "Series": [_SHORT if setback.missing_tons else _MET for _, setback in pairs],
        "Future": [f"Future {future.seed}" for future, _ in pairs],
    }
    columns = [
        (percent("Change in demand", 1), [future.demand_change for future, _ in pairs]),
        (figure("Total cost", say.currency), [setback.cost for _, setback in pairs]),
        (figure("Missing", "t", 1), [setback.missing_tons for _, setback in pairs]),
    ]
    report = Report.of("Cost by demand", labels, columns, "A point for each future.")
    return Plot("Each future's cost and demand", report, "Change in demand", "Total cost", lines=False, marks=True)


def _verdict(
    say: Subject, each: Sequence[Setback], costs: Mapping[str, Estimate], chances: Mapping[str, Estimate]
) -> Iterator[str]:
    mean, low, _, high, _ = costs.values()
    interval = (
        "" if math.isnan(mean.high) else f" (95% confidence: {say.number(mean.low, 0)} to {say.number(mean.high, 0)})"
    )
    yield (
        f"Over {say.number(len(each), 0)} drawn future{'s' * (len(each) > 1)}, the mean cost is {say.money(mean.value)}"
        f"{interval}, against {say.money(each[0].calm.cost)} with no bad luck."
        + f" Nine in ten cost from {say.number(low.value, 0)} to {say.money(high.value)}."
        * (len(each) >= 10)
    )
    said = [
        f"The chance of {name.lower()} is {say.percent(value)} "
        f"(95% confidence: {say.percent(low)} to {say.percent(high)})."
        for name, (value, low, high) in chances.items()
    ]
    if short := [one.missing_tons for one in each if one.missing_tons]:
        said.append(f"Where tons are missing, the median is {say.tons(float(np.median(short)))}.")
    yield " ".join(said)
