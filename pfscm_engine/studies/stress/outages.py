"""Reports the outages of the stress study, the worst first."""

from collections.abc import Iterator, Mapping

import numpy as np

from pfscm_engine.data.phrases import listed
from pfscm_engine.reports.report import Report
from pfscm_engine.reports.study_report import Bars, figure
from pfscm_engine.studies.stress.results import StressRun, for_network, has_agronomy, run_columns
from pfscm_engine.studies.stress.sampling import OutageSite
from pfscm_engine.studies.study import StudyResult, Subject

BREAKS_RULES, SHORTAGE, DEARER, HARMLESS = "Breaks rules", "Shortage", "Dearer", "No real effect"
_MOST_BARS = 10


def outage_findings(fmt: Subject, stressed: Mapping[OutageSite, StressRun], when: str) -> StudyResult:
    ranked = dict(sorted(stressed.items(), key=lambda pair: _severity(pair[1]), reverse=True))
    labels = {"Site": [site.name for site in ranked], "Kind": [site.kind for site in ranked]}
    each = list(ranked.values())
    columns = [
        (figure("Extra missing", "t", 1), [one.extra_missing_tons for one in each]),
        (figure("Extra net cost", fmt.currency), [one.unless_false_gain(one.extra_net_cost) for one in each]),
        (figure("Margin lost", fmt.currency), [one.unless_false_gain(one.lost_margin) for one in each]),
        (figure("Revenue lost", fmt.currency), [one.baseline.revenue - one.record.revenue for one in each]),
        (figure("Extra cost", fmt.currency), [one.unless_false_gain(one.extra_cost) for one in each]),
        (figure("Yield lost", "t"), [one.lost_yield for one in each]),
        (figure("Proven gaps", fmt.currency), [one.gap_money for one in each]),
    ]
    added = {
        "the revenue that is lost": fmt.has_prices,
        "the worth of the yield and PUE that are lost": has_agronomy(fmt),
        "the extra charge below safety stock": fmt.network.by_month("Storage", "Safety stock").any(),
    }
    parts = [part for part, counts in added.items() if counts]
    net_cost = f"Net cost adds {listed(parts)}, since a plan that delivers less can cost less. " if parts else ""
    note = (
        f"Each site is out in {when}, the worst first: by missing tons, then by net cost. {net_cost}"
        "Where more is missing, a saving is left blank. A difference within the proven gaps is no real effect."
    )
    table = for_network(fmt, Report.of("Outages", {**labels, "Effect": list(map(_effect, each))}, columns, note))
    runs = Report.of("Outage runs", labels, run_columns(each, fmt.currency), "Every outage. Exact runs need no seed.")
    return StudyResult(
        verdict=tuple(_outage_verdict(fmt, ranked, when)),
        caveats=(
            f"An outage in {when} is a surprise: the months before it stay as planned. "
            "Once it has begun, the re-plan knows when it will end.",
        ),
        tables=(table,),
        runs=(for_network(fmt, runs),),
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
    sites = "sites and lines" if any(site.line for site in ranked) else "sites"
    said = [f"None of the {len(ranked)} {sites} leaves farms any shorter if it alone is out in {when}."]
    if short:
        site, worst = max(short, key=lambda pair: pair[1].extra_missing_tons)
        said = [
            f"{len(short)} of the {len(ranked)} {sites} would leave farms short if out in {when}.",
            f"The worst is {site.name}, with {fmt.tons(worst.extra_missing_tons)} "
            f"{'more ' * bool(worst.baseline.missing_tons)}missing.",
        ]
    if broken := [site.name for site, run in ranked.items() if _effect(run) == BREAKS_RULES]:
        others = f", or any of {len(broken) - 1} more," * (len(broken) > 1)
        example = "the closing stock" + " or the room for goods in transit" * bool(len(fmt.network["In transit"]))
        said.append(f"Without {broken[0]}{others} no plan keeps every rule, such as {example}.")
    if dearer := next((pair for pair in ranked.items() if _effect(pair[1]) == DEARER), None):
        lost = dearer[1].lost_margin
        said.append(
            f"The dearest {'other ' * bool(short or broken)}loss is {dearer[0].name}, "
            f"at {fmt.money(dearer[1].extra_net_cost)} more net cost"
            + (f", with {fmt.money(lost) if lost >= 1 else 'none'} of the margin lost." if fmt.has_prices else ".")
        )
    yield " ".join(said)
