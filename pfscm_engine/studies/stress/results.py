"""Reports the stress study: the sites ranked by their outage, and the spread of cost and shortage over futures."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pfscm_engine.data.numeric import TOLERANCE
from pfscm_engine.data.phrases import span_of
from pfscm_engine.model.arrays import Weights
from pfscm_engine.reports.report import Measure, Report
from pfscm_engine.reports.study_report import Bars, Plot, figure, percent
from pfscm_engine.studies import statistics
from pfscm_engine.studies.running.trial import TrialResult
from pfscm_engine.studies.statistics import Estimate
from pfscm_engine.studies.stress.sampling import OutageSite, SampledFuture
from pfscm_engine.studies.study import StudyResult, Subject

_LEAST_MONEY = 0.5
BREAKS_RULES, SHORTAGE, DEARER, HARMLESS = "Breaks rules", "Shortage", "Dearer", "No real effect"
_MOST_BARS = 10
MEAN, ANY_SHORTAGE, WORSE_SHORTAGE = "Mean", "A shortage", "A worse shortage than with no bad luck"
_MET, _SHORT = "Demand is met", "Tons are missing"


@dataclass(frozen=True, eq=False)
class StressRun:
    """A re-plan after a disruption, and the baseline re-plan without it. Both keep the same `kept_months`."""

    record: TrialResult
    baseline: TrialResult
    kept_months: int
    weights: Weights

    @property
    def cost(self) -> float:
        """The whole plan's cost. A price has no months, so the kept ones are taken at the baseline's prices."""
        return sum(self.baseline.monthly_cost[: self.kept_months]) + sum(self.record.monthly_cost[self.kept_months :])

    @property
    def extra_cost(self) -> float:
        return self.cost - self.baseline.cost

    @property
    def lost_yield(self) -> float:
        return self.baseline.crop_yield - self.record.crop_yield

    @property
    def extra_net_cost(self) -> float:
        """The extra cost plus the worth of the lost yield and PUE, which is 0 where cost has no weight."""
        weights = self.weights
        lost = weights.yield_worth * self.lost_yield + weights.pue_worth * (self.baseline.pue - self.record.pue)
        return self.extra_cost + weights.cost_factor * lost

    @property
    def missing_tons(self) -> float:
        """The tons missing in the months that were planned again."""
        return _significant(sum(self.record.monthly_missing[self.kept_months :]))

    @property
    def extra_missing_tons(self) -> float:
        return _significant(self.record.missing_tons - self.baseline.missing_tons)

    @property
    def extra_broken_tons(self) -> float:
        return _significant(self.record.broken_tons - self.baseline.broken_tons)

    @property
    def gap_money(self) -> float:
        """The two proven gaps together, in money. The solver alone could cause a difference this large."""
        gaps = (
            each.objective - each.lower_bound for each in (self.record, self.baseline) if each.lower_bound is not None
        )
        return max(sum(gaps) * self.weights.money_scale, _LEAST_MONEY)

    @property
    def unproven_tons(self) -> float:
        """How many of the missing tons a better plan might yet deliver."""
        return _significant(self.record.missing_tons - (self.record.least_missing_tons or 0.0))


def run_columns(stressed: list[StressRun], currency: str) -> list[tuple[Measure, Any]]:
    return [
        (figure("Total cost", currency), [each.cost for each in stressed]),
        (figure("Extra cost", currency), [each.extra_cost for each in stressed]),
        (figure("Missing", "t", 1), [each.missing_tons for each in stressed]),
        (figure("Of which unproven", "t", 1), [each.unproven_tons for each in stressed]),
        (figure("Rules broken by", "t", 1), [each.record.broken_tons for each in stressed]),
        (figure("Crop yield", "t"), [each.record.crop_yield for each in stressed]),
        (figure("PUE", "t"), [each.record.pue for each in stressed]),
        (figure("Seconds", decimals=2), [each.record.seconds for each in stressed]),
    ]


def _significant(tons: float) -> float:
    return tons if abs(tons) > TOLERANCE else 0.0


def outage_findings(fmt: Subject, stressed: Mapping[OutageSite, StressRun], when: str) -> StudyResult:
    ranked = dict(sorted(stressed.items(), key=lambda pair: _severity(pair[1]), reverse=True))
    labels = {"Site": [site.name for site in ranked], "Kind": [site.kind for site in ranked]}
    each = list(ranked.values())
    columns = [
        (figure("Extra missing", "t", 1), [one.extra_missing_tons for one in each]),
        (figure("Extra net cost", fmt.currency), [one.extra_net_cost for one in each]),
        (figure("Extra cost", fmt.currency), [one.extra_cost for one in each]),
        (figure("Yield lost", "t"), [one.lost_yield for one in each]),
        (figure("Proven gaps", fmt.currency), [one.gap_money for one in each]),
    ]
    note = (
        f"Each site is out in {when}, the worst first: by missing tons, then by net cost. Net cost adds the worth of "
        "the yield and PUE that are lost, since a plan that delivers less can cost less. A difference within the "
        "proven gaps is no real effect."
    )
    table = Report.of("Outages", {**labels, "Effect": list(map(_effect, each))}, columns, note)
    runs = Report.of("Outage runs", labels, run_columns(each, fmt.currency), "Every outage. Exact runs need no seed.")
    return StudyResult(
        verdict=tuple(_outage_verdict(fmt, ranked, when)),
        caveats=(
            f"An outage in {when} is a surprise: the months before it stay as planned. "
            "Once it has begun, the re-plan knows when it will end.",
        ),
        tables=(table,),
        runs=(runs,),
        charts=(
            _bars(table, SHORTAGE, 0, "Worst outages: extra missing (t)", "Worst shortages"),
            _bars(table, DEARER, 1, f"Outages with no shortage: extra net cost ({fmt.currency})", "Dearest outages"),
        ),
    )


def _effect(run: StressRun) -> str:
    if run.extra_broken_tons > 0:
        return BREAKS_RULES
    if run.extra_missing_tons > 0:
        return SHORTAGE
    return DEARER if run.weights.cost and run.extra_net_cost > run.gap_money else HARMLESS


def _severity(run: StressRun) -> tuple[float, ...]:
    tons = (round(max(each, 0.0), 3) for each in (run.extra_broken_tons, run.extra_missing_tons))
    return (*tons, _effect(run) != HARMLESS, run.extra_net_cost)


def _bars(table: Report, effect: str, measure: int, title: str, sheet: str) -> Bars:
    shown = table.values[:, 0] > 0 if effect == SHORTAGE else table.names("Effect") == effect
    rows = np.flatnonzero(shown)
    rows = rows[np.argsort(-table.values[rows, measure], kind="stable")][:_MOST_BARS]
    column = table.measures[measure], table.values[rows, measure]
    report = Report.of(sheet, {"Site": table.names("Site")[rows]}, [column], f"The first {_MOST_BARS}, at most.")
    return Bars(title, report)


def _outage_verdict(fmt: Subject, ranked: Mapping[OutageSite, StressRun], when: str) -> Iterator[str]:
    short = [pair for pair in ranked.items() if pair[1].extra_missing_tons > 0]
    said = [f"None of the {len(ranked)} sites leaves farms any shorter if it alone is out in {when}."]
    if short:
        site, worst = max(short, key=lambda pair: pair[1].extra_missing_tons)
        said = [
            f"{len(short)} of the {len(ranked)} sites would leave farms short if out in {when}.",
            f"The worst is {site.name}, with {fmt.tons(worst.extra_missing_tons)} "
            f"{'more ' * bool(worst.baseline.missing_tons)}missing.",
        ]
    if broken := [site.name for site, run in ranked.items() if _effect(run) == BREAKS_RULES]:
        others = f", or any of {len(broken) - 1} more," * (len(broken) > 1)
        said.append(f"Without {broken[0]}{others} no plan keeps every rule, such as the closing stock.")
    if dearer := next((pair for pair in ranked.items() if _effect(pair[1]) == DEARER), None):
        said.append(
            f"The dearest {'other ' * bool(short or broken)}loss is {dearer[0].name}, "
            f"at {fmt.money(dearer[1].extra_net_cost)} more net cost."
        )
    yield " ".join(said)


def future_findings(fmt: Subject, stressed: Mapping[SampledFuture, StressRun], month: str) -> StudyResult:
    each = list(stressed.values())
    costs, missing = _spread([one.cost for one in each]), _spread([one.missing_tons for one in each])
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
            * (chances[ANY_SHORTAGE].value > 0),
        ),
        tables=(
            _estimates("Cost spread", costs, figure("Total cost", fmt.currency), f"For the whole plan. {interval}"),
            _estimates(
                "Chances", chances, percent("Chance", 1), f"From {month} on. The interval is at 95% confidence."
            ),
            _estimates("Shortage spread", missing, figure("Missing", "t", 1), f"From {month} on. {interval}"),
        ),
        runs=(_future_runs(fmt, stressed),),
        charts=(_cost_curve(fmt, each), _cost_by_demand(fmt, stressed)),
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
    costs, baseline = sorted(one.cost for one in each), each[0].baseline.cost
    columns = [
        (figure("Total cost", fmt.currency), [*np.repeat(costs, 2), baseline, baseline]),
        (percent("Share of futures", 1), [*np.repeat(np.linspace(0, 1, len(costs) + 1), 2)[1:-1], 0, 1]),
    ]
    labels = {"Series": ["Drawn futures"] * 2 * len(costs) + ["With no bad luck"] * 2}
    report = Report.of("Cost curve", labels, columns, "The share of futures that cost no more than each amount.")
    return Plot("The spread of cost", report, "Total cost", "Share of futures")


def _cost_by_demand(fmt: Subject, stressed: Mapping[SampledFuture, StressRun]) -> Plot:
    pairs = sorted(stressed.items(), key=lambda pair: pair[1].missing_tons > 0)
    labels = {
        "Series": [_SHORT if run.missing_tons else _MET for _, run in pairs],
        "Future": [f"Future {future.seed}" for future, _ in pairs],
    }
    columns = [
        (percent("Change in demand", 1), [future.demand_change for future, _ in pairs]),
        (figure("Total cost", fmt.currency), [run.cost for _, run in pairs]),
        (figure("Missing", "t", 1), [run.missing_tons for _, run in pairs]),
    ]
    report = Report.of("Cost by demand", labels, columns, "A point for each future.")
    return Plot("Each future's cost and demand", report, "Change in demand", "Total cost", lines=False, marks=True)


def _future_verdict(
    fmt: Subject, each: Sequence[StressRun], costs: Mapping[str, Estimate], chances: Mapping[str, Estimate]
) -> Iterator[str]:
    mean, low, _, high, _ = costs.values()
    interval = (
        "" if math.isnan(mean.high) else f" (95% confidence: {fmt.number(mean.low, 0)} to {fmt.number(mean.high, 0)})"
    )
    yield (
        f"Over {fmt.number(len(each), 0)} drawn future{'s' * (len(each) > 1)}, the mean cost is {fmt.money(mean.value)}"
        f"{interval}, against {fmt.money(each[0].baseline.cost)} with no bad luck."
        + f" Nine in ten cost from {fmt.number(low.value, 0)} to {fmt.money(high.value)}."
        * (len(each) >= 10)
    )
    said = [
        f"The chance of {name.lower()} is {fmt.percent(value)} "
        f"(95% confidence: {fmt.percent(low)} to {fmt.percent(high)})."
        for name, (value, low, high) in chances.items()
    ]
    if short := [one.missing_tons for one in each if one.missing_tons]:
        said.append(f"Where tons are missing, the median is {fmt.tons(float(np.median(short)))}.")
    yield " ".join(said)
