"""Formats a plan as lines for people, and as JSON for scripts."""

from collections.abc import Iterator, Sequence

import numpy as np

from pfscm_engine import Plan, Status
from pfscm_engine.cli.console import ExitStatus
from pfscm_engine.data.scenarios.change import BASE
from pfscm_engine.reports.sentences import Sentences

ALWAYS_IN_JSON = ("objective", "total_cost", "lower_bound", "missing_tons", "evaluations", "seconds")


def exit_status(plan: Plan) -> ExitStatus:
    return ExitStatus.DONE if plan.status is Status.COMPLETE else ExitStatus.NOT_MET


def headline(plan: Plan) -> Iterator[str]:
    words = Sentences(plan)
    yield words.verdict
    figures = {
        "Total cost": words.money(plan.total_cost),
        "Crop yield": words.tons(plan.figures.crop_yield),
        "PUE": words.tons(plan.figures.pue),
        "Objective": f"{plan.objective:.7f}",
    }
    if plan.lower_bound is not None:
        figures["Lower bound"] = f"{plan.lower_bound:.7f}"
    yield from (f"  {name:<13}{value}" for name, value in figures.items())


def quality(plan: Plan) -> list[str]:
    """Returns sentences on how good the plan is proven to be, and how it was reached."""
    words = Sentences(plan)
    sentences = (words.least_missing, plan.gap_sentence, words.provenance, words.uptake)
    return [sentence.strip() for sentence in sentences if sentence]


def faults(plan: Plan, most: int | None = None) -> Iterator[str]:
    """Yields what is broken, what is missing and why, with at most `most` lines in each list."""
    yield from section("Broken rules:", [str(rule) for rule in plan.broken_rules], most)
    yield from section("Missing, largest first:", _missing(plan), most)
    yield from section("Why:", [cause.sentence for cause in plan.proof.causes], most)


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
    model, figures, words = plan.model, plan.figures, Sentences(plan)
    items = ["uptake", *(f"its {product} minimum" for product in model.products)]
    missing = np.concatenate([figures.missing_uptake[:, None], figures.missing_minimum], axis=1)
    cells = sorted(map(tuple, np.argwhere(missing)), key=lambda cell: -missing[cell])
    return [
        f"{model.farm_names[farm]}, {model.months[month]}: {words.tons(missing[farm, item, month])} of {items[item]}"
        for farm, item, month in cells
    ]
