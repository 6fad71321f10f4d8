"""Formats a plan as lines for people, and as JSON for scripts."""

from collections.abc import Iterator, Sequence

import numpy as np

from pfscm_engine import Plan, Status
from pfscm_engine.cli.console import ExitStatus, counted
from pfscm_engine.data.phrases import listed
from pfscm_engine.data.scenarios.change import BASE
from pfscm_engine.reports import logistics
from pfscm_engine.reports.lines import line_hours
from pfscm_engine.reports.replanning.changes import change_sentences
from pfscm_engine.reports.sentences import Sentences

ALWAYS_IN_JSON = ("objective", "total_cost", "lower_bound", "missing_tons", "evaluations", "seconds")


def exit_status(plan: Plan) -> ExitStatus:
    return ExitStatus.DONE if plan.status is Status.COMPLETE else ExitStatus.NOT_MET


def headline(plan: Plan) -> Iterator[str]:
    words = Sentences(plan)
    yield words.verdict
    figures = {}
    if plan.model.farms.price.any():
        figures = {"Margin": words.money(plan.margin), "Revenue": words.money(plan.revenue)}
    figures["Total cost"] = words.money(plan.total_cost)
    if words.served.share is not None:
        figures["Service"] = words.service_share
    if not plan.model.only_orders:
        figures |= {"Crop yield": words.tons(plan.figures.crop_yield), "PUE": words.tons(plan.figures.pue)}
    figures["Objective"] = f"{plan.objective:.7f}"
    if plan.lower_bound is not None:
        figures["Lower bound"] = f"{plan.lower_bound:.7f}"
    yield from (f"  {name:<13}{value}" for name, value in figures.items())


def quality(plan: Plan) -> list[str]:
    """Returns sentences on how good the plan is proven to be, and how it was reached."""
    words = Sentences(plan)
    uptake = "" if plan.model.only_orders else words.uptake
    sentences = (
        words.least_missing,
        plan.gap_sentence,
        words.gap_caution,
        words.provenance,
        words.service,
        uptake,
        *_operations(plan),
    )
    return [sentence.strip() for sentence in sentences if sentence]


def _operations(plan: Plan) -> Iterator[str]:
    """Yields a sentence each on lines, safety stock, loads, contracts and optional sites, where there is news."""
    model, words = plan.model, Sentences(plan)
    if len(hours := line_hours(plan)) and hours.numbers("Available").any():
        used = words.percent(hours.numbers("Used").sum() / hours.numbers("Available").sum())
        setups = int((plan.solution.setups * model.processes.has_setup).sum())
        yield f"The lines use {used} of their hours" + (f", with {counted(setups, 'set-up')}." if setups else ".")
    if len(below := logistics.safety_stock(plan).where("Figure", logistics.BELOW)):
        yield f"Stock falls below safety for {listed([f'{item} at {site}' for site, item, _ in below.labels])}."
    if count := int((plan.solution.loads(model) * logistics.goes_by_the_load(model)[:, None]).sum()):
        yield f"The plan sends {counted(count, 'load')}."
    if (penalties := plan.figures.costs.get("Contract penalties", 0.0)) >= 0.5:
        yield f"Contract minimums that are not taken cost {words.money(penalties)}."
    yield words.closures


def faults(plan: Plan, most: int | None = None) -> Iterator[str]:
    """Yields what is broken, what is missing and why, with at most `most` lines in each list."""
    yield from section("Broken rules:", [str(rule) for rule in plan.broken_rules], most)
    yield from section("Missing, largest first:", _missing(plan), most)
    yield from section("Why:", [cause.sentence for cause in plan.proof.causes], most)


def what_changed(plan: Plan, most: int) -> list[str]:
    lines = change_sentences(plan, most)
    return ["", lines[0], *(f"  {line}" for line in lines[1:])] if lines else []


def section(title: str, lines: Sequence[str], most: int | None = None) -> Iterator[str]:
    if lines:
        yield from ("", title, *(f"  {line}" for line in lines[:most]))
    if most is not None and len(lines) > most:
        yield f"  and {len(lines) - most:,} more, listed in the plan workbook"


def as_json(plan: Plan) -> dict[str, object]:
    run = plan.run
    return {
        "status": plan.status,
        "objective": plan.objective,
        "total_cost": plan.total_cost,
        "currency": plan.currency,
        "revenue": plan.revenue,
        "margin": plan.margin,
        "service": Sentences(plan).served.share,
        "crop_yield": plan.figures.crop_yield,
        "pue": plan.figures.pue,
        "lower_bound": plan.lower_bound,
        "gap_money": plan.gap_money,
        "missing_tons": plan.missing_tons,
        "least_missing_tons": plan.proof.least_missing_tons,
        "causes": [cause.sentence for cause in plan.proof.causes],
        "broken_rules": [str(rule) for rule in plan.broken_rules],
        "warnings": plan.warnings,
        "scenario": run.scenario or BASE,
        "kept_months": run.kept_months,
        "method": run.method,
        "seed": run.seed,
        "search_objective": run.search_objective,
        "evaluations": run.evaluations,
        "seconds": run.seconds,
        "stopped": run.stopped,
    }


def _missing(plan: Plan) -> list[str]:
    model, words = plan.model, Sentences(plan)
    figures = words.served.without_crumbs
    missing = np.concatenate([figures.missing_uptake[:, None], figures.missing_minimum], axis=1)

    def said(farm: int, item: int, month: int) -> str:
        product = model.products[item - 1]
        what = f"its firm {product} order" if model.farms.has_orders[farm] else f"its {product} minimum"
        tons = words.tons(missing[farm, item, month])
        return f"{model.farm_names[farm]}, {model.months[month]}: {tons} of {what if item else 'uptake'}"

    found = [said(*cell) for cell in sorted(map(tuple, np.argwhere(missing)), key=lambda cell: -missing[cell])]
    if crumbs := (plan.figures.missing_by_month - figures.missing_by_month).sum():
        found.append(f"{words.tons(crumbs)} in amounts of less than a batch")
    return found
