"""Ranks the sites by what the loss of each would do."""

from collections.abc import Iterator, Mapping

import numpy as np

from pfscm_engine.reports.report import Report
from pfscm_engine.studies.findings import Bars, Findings
from pfscm_engine.studies.stress.replans import Setback, run_columns
from pfscm_engine.studies.stress.sites import Site
from pfscm_engine.studies.study import Subject
from pfscm_engine.studies.tables import figure

BREAKS_RULES, SHORTAGE, DEARER, HARMLESS = "Breaks rules", "Shortage", "Dearer", "No real effect"
_MOST_BARS = 10


def outage_findings(say: Subject, setbacks: Mapping[Site, Setback], when: str) -> Findings:
    ranked = dict(sorted(setbacks.items(), key=lambda pair: _harm(pair[1]), reverse=True))
    labels = {"Site": [site.name for site in ranked], "Kind": [site.kind for site in ranked]}
    each = list(ranked.values())
    columns = [
        (figure("Extra missing", "t", 1), [one.extra_missing_tons for one in each]),
        (figure("Extra net cost", say.currency), [one.extra_net_cost for one in each]),
        (figure("Extra cost", say.currency), [one.extra_cost for one in each]),
        (figure("Yield lost", "t"), [one.lost_yield for one in each]),
        (figure("Proven gaps", say.currency), [one.doubt for one in each]),
    ]
    note = (
        f"Each site is out in {when}, the worst first: by missing tons, then by net cost. Net cost adds the worth of "
        "the yield and PUE that are lost, since a plan that delivers less can cost less. A difference within the "
        "proven gaps is no real effect."
    )
    table = Report.of("Outages", {**labels, "Effect": list(map(_effect, each))}, columns, note)
    runs = Report.of("Outage runs", labels, run_columns(each, say.currency), "Every outage. Exact runs need no seed.")
    return Findings(
        verdict=tuple(_verdict(say, ranked, when)),
        caveats=(
            f"An outage in {when} is a surprise: the months before it stay as planned. "
            "Once it has begun, the re-plan knows when it will end.",
        ),
        tables=(table,),
        runs=(runs,),
        charts=(
            _bars(table, SHORTAGE, 0, "Worst outages: extra missing (t)", "Worst shortages"),
            _bars(table, DEARER, 1, f"Outages with no shortage: extra net cost ({say.currency})", "Dearest outages"),
        ),
    )


def _effect(setback: Setback) -> str:
    if setback.extra_broken_tons > 0:
        return BREAKS_RULES
    if setback.extra_missing_tons > 0:
        return SHORTAGE
    return DEARER if setback.weights.cost and setback.extra_net_cost > setback.doubt else HARMLESS


def _harm(setback: Setback) -> tuple[float, ...]:
    tons = (round(max(each, 0.0), 3) for each in (setback.extra_broken_tons, setback.extra_missing_tons))
    return (*tons, _effect(setback) != HARMLESS, setback.extra_net_cost)


def _bars(table: Report, effect: str, measure: int, title: str, sheet: str) -> Bars:
    shown = table.values[:, 0] > 0 if effect == SHORTAGE else table.names("Effect") == effect
    rows = np.flatnonzero(shown)
    rows = rows[np.argsort(-table.values[rows, measure], kind="stable")][:_MOST_BARS]
    column = table.measures[measure], table.values[rows, measure]
    report = Report.of(sheet, {"Site": table.names("Site")[rows]}, [column], f"The first {_MOST_BARS}, at most.")
    return Bars(title, report)


def _verdict(say: Subject, ranked: Mapping[Site, Setback], when: str) -> Iterator[str]:
    short = [pair for pair in ranked.items() if pair[1].extra_missing_tons > 0]
    said = [f"None of the {len(ranked)} sites leaves farms any shorter if it alone is out in {when}."]
    if short:
        site, worst = max(short, key=lambda pair: pair[1].extra_missing_tons)
        said = [
            f"{len(short)} of the {len(ranked)} sites would leave farms short if out in {when}.",
            f"The worst is {site.name}, with {say.tons(worst.extra_missing_tons)} "
            f"{'more ' * bool(worst.calm.missing_tons)}missing.",
        ]
    if broken := [site.name for site, setback in ranked.items() if _effect(setback) == BREAKS_RULES]:
        others = f", or any of {len(broken) - 1} more," * (len(broken) > 1)
        said.append(f"Without {broken[0]}{others} no plan keeps every rule, such as the closing stock.")
    if dearer := next((pair for pair in ranked.items() if _effect(pair[1]) == DEARER), None):
        said.append(
            f"The dearest {'other ' * bool(short or broken)}loss is {dearer[0].name}, "
            f"at {say.money(dearer[1].extra_net_cost)} more net cost."
        )
    yield " ".join(said)
