"""Runs `compare` or `sweep`, writes the report and prints the result."""

import argparse
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import pfscm_engine as engine
from pfscm_engine.cli import console, plan_report
from pfscm_engine.cli.console import ExitStatus, stop_on_interrupt
from pfscm_engine.cli.destination import Destination
from pfscm_engine.cli.pdf import write_pdf
from pfscm_engine.cli.progress import run_with_progress
from pfscm_engine.reports.comparison.difference import Difference
from pfscm_engine.reports.comparison.outcomes import Comparison, Outcome
from pfscm_engine.reports.comparison.reports import cost_of_base_deliveries, verdict_of
from pfscm_engine.reports.comparison.sweeps import Sweep


def run_and_report(
    options: argparse.Namespace,
    destination: Destination,
    work: Callable[..., Comparison | Sweep],
    lines: Callable[[Any], Iterator[str]],
) -> ExitStatus:
    """Runs `work`, which takes `on_progress` and `stop`, and prints its result in the words of `lines`."""
    with stop_on_interrupt() as stop:
        try:
            result = run_with_progress(work, stop)
        except engine.Stopped:
            why = "Stopped" if stop.is_set() else "The time ran out"
            console.err(f"{why} before the base had a plan. Nothing was written.")
            return ExitStatus.INTERRUPTED if stop.is_set() else ExitStatus.NOT_MET
        written = destination.write(partial(engine.write_comparison, result))

    comparison = result.comparison if isinstance(result, Sweep) else result
    for name, plan in ((comparison.base_name, comparison.base), *comparison.planned):
        console.err(*(f"warning: {name}: {warning}" for warning in plan.warnings))
    console.err(*(f"error: {each.name}: {each.failure}" for each in comparison.outcomes if not each.plan))
    console.print_result(options.json and _as_json(result, comparison), lines(result), written)
    if not write_pdf(result, options.pdf) or written != options.out:
        return ExitStatus.FAILED
    if any(outcome.stopped for outcome in comparison.outcomes):
        return ExitStatus.INTERRUPTED
    plans = (comparison.base, *(outcome.plan for outcome in comparison.outcomes))
    return max(plan_report.exit_status(plan) if plan else ExitStatus.NOT_MET for plan in plans)


def _as_json(result: Comparison | Sweep, comparison: Comparison) -> dict[str, object]:
    scenarios = [_outcome_json(comparison.base, outcome) for outcome in comparison.outcomes]
    found: dict[str, object] = {"base": plan_report.as_json(comparison.base), "scenarios": scenarios}
    if isinstance(result, Sweep):
        found |= {"values": result.values, "unit": result.unit, "stops_paying_at": result.stops_paying_at}
    return found


def _outcome_json(base: engine.Plan, outcome: Outcome) -> dict[str, object]:
    told: dict[str, object] = {
        "scenario": outcome.name,
        "changes": outcome.changes,
        "verdict": verdict_of(base, outcome),
    }
    if outcome.plan is None:
        return {**told, "status": "no plan", **dict.fromkeys(plan_report.ALWAYS_IN_JSON)}
    difference = Difference(base, outcome.plan)
    changes = {name: figure.change for name, figure in difference.figures.items()}
    told |= {"differences": changes, "real_difference": difference.is_real, "better": difference.is_better}
    told["cost_of_base_deliveries"] = cost_of_base_deliveries(base, outcome)
    return {**plan_report.as_json(outcome.plan), **told}
