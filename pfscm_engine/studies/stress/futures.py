"""Reports the futures of the stress study: the spread of cost or margin, and of shortage."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from pfscm_engine.data.phrases import span_of
from pfscm_engine.reports.report import Measure, Report
from pfscm_engine.reports.study_report import Plot, figure, percent
from pfscm_engine.studies import statistics
from pfscm_engine.studies.statistics import Estimate
from pfscm_engine.studies.stress.results import MARGIN, StressRun, for_network, run_columns
from pfscm_engine.studies.stress.sampling import SampledFuture
from pfscm_engine.studies.study import StudyResult, Subject

MEAN, ANY_SHORTAGE, WORSE_SHORTAGE = "Mean", "A shortage", "A worse shortage than with no bad luck"
_MET, _SHORT = "Demand is met", "Tons are missing"


def future_findings(fmt: Subject, stressed: Mapping[SampledFuture, StressRun], month: str) -> StudyResult:
    each = list(stressed.values())
    header, aim = _aim(fmt)
    costs = _spread([getattr(one, aim) for one in each], is_margin=fmt.has_prices)
    missing = _spread([one.missing_tons for one in each])
    chances = {ANY_SHORTAGE: statistics.chance([one.missing_tons > 0 for one in each])}
    if any(each[0].baseline.monthly_missing[each[0].kept_months :]):
        chances[WORSE_SHORTAGE] = statistics.chance([one.extra_missing_tons > 0 for one in each])
    if any(one.record.broken_tons for one in each):
        chances["A rule that cannot be kept"] = statistics.chance([one.record.broken_tons > 0 for one in each])
    interval = "The interval is at 95% confidence. An end is blank where there are too few futures to place it."
    return StudyResult(
        verdict=tuple(_future_verdict(fmt, each, costs, chances)),
        caveats=(
            f"Each re-plan knows its own future from {month} on, and you will not. So these figures are the best that "
            "could be done: real costs and shortages are likely to be higher.",
            *["A future with a shortage delivers less, which can make it look cheap."]
            * (chances[ANY_SHORTAGE].value > 0 and not fmt.has_prices),
            *["Purchase prices are drawn, but the orders keep their prices."] * fmt.has_prices,
        ),
        tables=(
            _estimates(
                f"{aim.capitalize()} spread", costs, figure(header, fmt.currency), f"For the whole plan. {interval}"
            ),
            _estimates(
                "Chances", chances, percent("Chance", 1), f"From {month} on. The interval is at 95% confidence."
            ),
            _estimates("Shortage spread", missing, figure("Missing", "t", 1), f"From {month} on. {interval}"),
        ),
        runs=(for_network(fmt, _future_runs(fmt, stressed)),),
        charts=(_cost_curve(fmt, each), _cost_by_demand(fmt, stressed)),
    )


def _spread(values: Sequence[float], *, is_margin: bool = False) -> dict[str, Estimate]:
    """Returns the mean, the quantiles and the worst. Only a margin can be below 0, and is worst when lowest."""
    mean = statistics.mean(values)
    quantiles = {f"{share:.0%} of futures are below": statistics.quantile(values, share) for share in (0.05, 0.5, 0.95)}
    name, worst = ("Lowest drawn", min(values)) if is_margin else ("Highest drawn", max(values))
    return {
        MEAN: mean if is_margin else mean._replace(low=float(np.maximum(mean.low, 0.0))),
        **quantiles,
        name: Estimate(worst, math.nan, math.nan),
    }


def _estimates(title: str, estimates: Mapping[str, Estimate], like: Measure, note: str) -> Report:
    ends = (Measure(header, like.unit, like.decimals, like.percent, False) for header in ("At least", "At most"))
    columns = zip((like, *ends), zip(*estimates.values(), strict=True), strict=True)
    return Report.of(title, {"Figure": list(estimates)}, list(columns), note)


def _future_runs(fmt: Subject, stressed: Mapping[SampledFuture, StressRun]) -> Report:
    months = fmt.network.months
    outages = ["; ".join(f"{site.name} in {span_of(months, span)}" for site, span in one.outages) for one in stressed]
    columns = [
        (figure("Seed"), [future.seed for future in stressed]),
        (percent("Demand", 1), [future.demand_change for future in stressed]),
        (percent("Prices", 1), [future.price_change for future in stressed]),
        *run_columns(list(stressed.values()), fmt.currency),
    ]
    labels = {"Future": [f"Future {future.seed}" for future in stressed], "Outages": outages}
    return Report.of("Future runs", labels, columns, "Every future, with how far its demand and mean price moved.")


def _cost_curve(fmt: Subject, each: Sequence[StressRun]) -> Plot:
    header, aim = _aim(fmt)
    costs, baseline = sorted(getattr(one, aim) for one in each), getattr(each[0].baseline, aim)
    columns = [
        (figure(header, fmt.currency), [*np.repeat(costs, 2), baseline, baseline]),
        (percent("Share of futures", 1), [*np.repeat(np.linspace(0, 1, len(costs) + 1), 2)[1:-1], 0, 1]),
    ]
    labels = {"Series": ["Drawn futures"] * 2 * len(costs) + ["With no bad luck"] * 2}
    note = f"The share of futures whose {aim} is no more than each amount."
    report = Report.of(f"{aim.capitalize()} curve", labels, columns, note)
    return Plot(f"The spread of {aim}", report, header, "Share of futures")


def _cost_by_demand(fmt: Subject, stressed: Mapping[SampledFuture, StressRun]) -> Plot:
    header, aim = _aim(fmt)
    pairs = sorted(stressed.items(), key=lambda pair: pair[1].missing_tons > 0)
    labels = {
        "Series": [_SHORT if run.missing_tons else _MET for _, run in pairs],
        "Future": [f"Future {future.seed}" for future, _ in pairs],
    }
    columns = [
        (percent("Change in demand", 1), [future.demand_change for future, _ in pairs]),
        (figure(header, fmt.currency), [getattr(run, aim) for _, run in pairs]),
        (figure("Missing", "t", 1), [run.missing_tons for _, run in pairs]),
    ]
    report = Report.of(f"{aim.capitalize()} by demand", labels, columns, "A point for each future.")
    return Plot(f"Each future's {aim} and demand", report, "Change in demand", header, lines=False, marks=True)


def _future_verdict(
    fmt: Subject, each: Sequence[StressRun], costs: Mapping[str, Estimate], chances: Mapping[str, Estimate]
) -> Iterator[str]:
    said = [
        f"The chance of {name.lower()} is {fmt.percent(value)} "
        f"(95% confidence: {fmt.percent(low)} to {fmt.percent(high)})."
        for name, (value, low, high) in chances.items()
    ]
    if short := [one.missing_tons for one in each if one.missing_tons]:
        said.append(f"Where tons are missing, the median is {fmt.tons(float(np.median(short)))}.")
    yield " ".join(filter(None, (_mean_effect(fmt, each), *said)))
    (mean, low, _, high, _), aim = costs.values(), _aim(fmt)[1]
    verb = "earn" if fmt.has_prices else "cost"
    interval = (
        "" if math.isnan(mean.high) else f" (95% confidence: {fmt.number(mean.low, 0)} to {fmt.number(mean.high, 0)})"
    )
    yield (
        f"Over {fmt.number(len(each), 0)} drawn future{'s' * (len(each) > 1)}, the mean {aim} is "
        f"{fmt.money(mean.value)}{interval}, against {fmt.money(getattr(each[0].baseline, aim))} with no bad luck."
        + f" Nine in ten {verb} from {fmt.number(low.value, 0)} to {fmt.money(high.value)}." * (len(each) >= 10)
        + " A future that delivers less can cost less, and that is no saving."
        * (not fmt.has_prices and round(mean.value) < round(each[0].baseline.cost))
    )


def _mean_effect(fmt: Subject, each: Sequence[StressRun]) -> str:
    """Says whether the futures are better or worse than no bad luck. Those that fall short are worse at any cost."""
    served = [one for one in each if not one.falls_short]
    said = ""
    if short := len(each) - len(served):
        said = f"Worse in {fmt.number(short, 0)} of {fmt.number(len(each), 0)} futures, which fall short. "
    if not served or not served[0].weights.cost:
        return said.strip()
    extra, gap = statistics.mean([one.extra_net_cost for one in served]), np.mean([one.gap_money for one in served])
    said += f"On average, the {'others' if short else 'futures'}"
    if abs(extra.value) <= gap or extra.low < 0 < extra.high:
        return f"{said} show no real difference in net cost."
    return f"{said} are {'worse' if extra.value > 0 else 'better'} by {fmt.money(abs(extra.value))} in net cost."


def _aim(fmt: Subject) -> tuple[str, str]:
    """Returns the header of the money that futures are told by, and its name in a `StressRun` and in a sentence."""
    return (MARGIN, "margin") if fmt.has_prices else ("Total cost", "cost")
