"""Runs the stress study: a re-plan for each outage and each sampled future."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from pfscm_engine.data.phrases import span_of
from pfscm_engine.data.problems import InputError
from pfscm_engine.data.scenarios.change import Change
from pfscm_engine.data.scenarios.checking import Scenario
from pfscm_engine.data.scenarios.targets import month_index
from pfscm_engine.model.build import build_model
from pfscm_engine.model.solution import Solution
from pfscm_engine.reports.report import Report
from pfscm_engine.reports.study_report import figure
from pfscm_engine.studies.running.runner import Runner
from pfscm_engine.studies.running.trial import Trial, TrialResult
from pfscm_engine.studies.samples import record_columns
from pfscm_engine.studies.stress.futures import future_findings
from pfscm_engine.studies.stress.outages import outage_findings
from pfscm_engine.studies.stress.results import MARGIN, StressRun, for_network
from pfscm_engine.studies.stress.sampling import Risks, draw_future, sites_of, tons_asked
from pfscm_engine.studies.study import Study, StudyResult, Subject, option

Cause = TypeVar("Cause")

_PARTS = {"both": "Outages and futures", "outages": "Outages only", "futures": "Futures only"}


@dataclass(frozen=True)
class StressStudy(Study):
    title = "Stress test"
    summary = "Take out each seller, plant, line and port in turn, and re-plan futures of demand, prices and outages."
    takes_plan = True
    why_unused = "it belongs to the part that is left out."

    runs: int = option(100, "Futures", "How many futures to draw, each from its own seed.", 1, 10_000)
    part: str = option("both", "Part", "Which of the two parts to run.", choices=_PARTS)
    outage_from: str | int | None = option(
        None, "Outage from", "When each site in turn goes out. Automatic: when demand is highest.", is_month=True
    )
    outage_months: int = option(3, "Outage months", "How long an outage lasts, in both parts.", 1, 1000)
    replan_from: str | int | None = option(
        None, "Futures from", "The first month of each future. Automatic: the second month.", is_month=True
    )
    demand_spread: float = option(
        10.0, "Demand spread", "The standard deviation of a region's demand.", 0, 100, is_percent=True
    )
    price_spread: float = option(
        15.0, "Price spread", "The standard deviation of a mine's or supplier's price.", 0, 100, is_percent=True
    )
    outage_chance: float = option(
        5.0, "Outage chance", "The chance that a site has an outage in a future.", 0, 100, is_percent=True
    )

    @property
    def unused_options(self) -> tuple[str, ...]:
        of_futures = ("runs", "seed", "replan_from", "demand_spread", "price_spread", "outage_chance")
        return {"outages": of_futures, "futures": ("outage_from",)}.get(self.part, ())

    def run(self, subject: Subject, runner: Runner) -> StudyResult:
        network, months = subject.network, subject.network.months
        _check_plan(subject)
        span, first_month = self._outage_span(subject), _month(subject, self.replan_from, "Futures from")
        risks = Risks(self.demand_spread / 100, self.price_spread / 100, self.outage_chance / 100, self.outage_months)
        sites = sites_of(network) if self.part != "futures" else []
        seeds = self.seeds if self.part != "outages" else ()
        starts = list(dict.fromkeys([span.start] * bool(sites) + [first_month] * bool(seeds)))
        if not starts:
            raise InputError("The network has no mine, supplier or production line to take out. Run the futures.")

        baseline_runs: dict[str, TrialResult | None] = {}
        if subject.plan:
            solution: Solution | None = subject.plan.solution
        else:
            later = len(starts) + len(sites) + len(seeds)
            (base,) = runner.run([Trial("The plan to stress", network, wants_solution=True)], later=later)
            baseline_runs["The plan to stress"], solution = base, base.solution if base else None
        if solution is None:
            return StudyResult()

        futures = [draw_future(network, first_month, risks, seed) for seed in seeds]
        trials = [
            *(_replan(subject, solution, f"No bad luck, from {months[start]}", start, ()) for start in starts),
            *(_replan(subject, solution, f"Without {site.name}", span.start, (site.outage(span),)) for site in sites),
            *(_replan(subject, solution, f"Future {each.seed}", first_month, each.changes) for each in futures),
        ]
        records = iter(runner.run(trials))
        baseline = dict(zip(starts, records, strict=False))
        baseline_runs |= {trial.name: record for trial, record in zip(trials, baseline.values(), strict=False)}
        weights = build_model(network).weights

        def stressed(causes: Sequence[Cause], start: int) -> dict[Cause, StressRun]:
            made, reference = list(zip(causes, records, strict=False)), baseline.get(start)
            return {cause: StressRun(one, reference, start, weights) for cause, one in made if one and reference}

        outages, drawn = stressed(sites, span.start), stressed(futures, first_month)
        parts = [outage_findings(subject, outages, span_of(months, span))] if outages else []
        parts += [future_findings(subject, drawn, months[first_month])] if drawn else []
        caveats = tuple(_caveats(subject, [*outages.values(), *drawn.values()]))
        parts.append(StudyResult(caveats=caveats, runs=(_baseline_table(subject, baseline_runs),)))
        joined = ("verdict", "caveats", "tables", "runs", "charts")
        together: dict[str, Any] = {name: sum((getattr(part, name) for part in parts), ()) for name in joined}
        return StudyResult(**together)

    def _outage_span(self, subject: Subject) -> range:
        demand, first = tons_asked(subject.network).sum(axis=0), _month(subject, self.outage_from, "Outage from")
        if self.outage_from is None:
            last = max(len(demand) - self.outage_months, first)
            first += int(np.argmax([demand[at : at + self.outage_months].sum() for at in range(first, last + 1)]))
        return range(first, min(first + self.outage_months, len(demand)))


def _check_plan(subject: Subject) -> None:
    if (plan := subject.plan) is None:
        return
    way_out = "Stress another plan, or none: the exact plan is then made for you."
    if plan.run.scenario != subject.scenario:
        made_for, asked = (
            f'the scenario "{name}"' if name else "the base" for name in (plan.run.scenario, subject.scenario)
        )
        raise InputError(f"The plan to stress is for {made_for}, and this study is of {asked}. {way_out}")
    if plan.broken_rules:
        raise InputError(f"The plan to stress breaks a rule already. {plan.broken_rules[0]} {way_out}")


def _month(subject: Subject, chosen: str | int | None, label: str) -> int:
    """Returns the chosen month from 0: by default, the earliest that can come as a surprise."""
    months, kept = subject.network.months, subject.plan.run.kept_months if subject.plan else 0
    if chosen is None:
        return min(max(kept, 1), len(months) - 1)
    month = month_index(months, chosen)
    if month is None:
        way_out = f'Give a label such as "{months[-1]}", or a number from 1 to {len(months)}.'
        raise InputError(f'{label}: there is no month "{chosen}". {way_out}')
    if month < kept:
        raise InputError(f"{label}: the plan keeps {months[month]} as done. Choose {months[kept]} or a later month.")
    return month


def _replan(subject: Subject, solution: Solution, name: str, start: int, changes: tuple[Change, ...]) -> Trial:
    kind = "one change" if len(changes) <= 1 else "many changes"
    return Trial(
        name, subject.network, scenario=Scenario(name, changes), earlier=solution, kept_months=start, kind=kind
    )


def _baseline_table(subject: Subject, runs: dict[str, TrialResult | None]) -> Report:
    made = {name: record for name, record in runs.items() if record}
    note = "What the outages and futures are measured against: the same re-plan, with nothing gone wrong."
    columns = record_columns(list(made.values()), subject.currency)
    if subject.has_prices:
        columns.insert(1, (figure(MARGIN, subject.currency), [record.margin for record in made.values()]))
    return for_network(subject, Report.of("Reference runs", {"Run": list(made)}, columns, note))


def _caveats(fmt: Subject, stressed: Sequence[StressRun]) -> Iterator[str]:
    if missing := max((each.baseline.missing_tons for each in stressed), default=0.0):
        yield f"Even with no bad luck, {fmt.tons(missing)} are missing."
    if any(each.baseline.broken_tons for each in stressed):
        yield "Even with no bad luck, no plan keeps every rule. Mend that first: a run of the network names the rule."
    if stressed and not stressed[0].weights.cost:
        yield "Cost has no weight, so no re-plan tries to save money, and the costs here mean little."
    model = build_model(fmt.network)
    if model.contracts.minimum.any():
        yield "A contract's minimum and its penalty stand, even while its seller is out."
    if (unproven := max((each.unproven_tons for each in stressed), default=0.0)) >= 1 and model.shares_shortage:
        yield f"Shortages go by priority or in fair shares. Otherwise up to {fmt.tons(unproven)} less might be missing."
    elif unproven >= 1:
        yield f"Not every shortage is proven to be the least: a better plan might miss up to {fmt.tons(unproven)} less."
