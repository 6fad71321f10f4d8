"""What `compare` and `sweep` share: running the queue, writing the report and telling the result."""

import argparse
import json
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import pfscm_engine as engine
from pfscm_engine.cli import console, destination, plan_report
from pfscm_engine.cli.exit_status import ExitStatus
from pfscm_engine.cli.interrupt import off_main_thread, stop_on_interrupt
from pfscm_engine.cli.progress_bar import progress_bar
from pfscm_engine.reports.comparison.difference import Difference
from pfscm_engine.reports.comparison.outcomes import Comparison, Outcome
from pfscm_engine.reports.comparison.reports import verdict_of
from pfscm_engine.reports.comparison.sweeps import Sweep


def run_and_report(
    options: argparse.Namespace, work: Callable[..., Comparison | Sweep], lines: Callable[[Any], Iterator[str]]
) -> ExitStatus:
    """`work` takes `on_progress` and `stop`, and `lines` puts its result in words."""
    with stop_on_interrupt() as stop:
        try:
            with progress_bar() as show:
                result = off_main_thread(lambda: work(on_progress=show, stop=stop))
        except engine.Stopped:
            why = "Stopped" if stop.is_set() else "The time ran out"
            console.tell(f"{why} before the base had a plan. Nothing was written.")
            return ExitStatus.INTERRUPTED if stop.is_set() else ExitStatus.NOT_MET
        written = _write(result, options)

    comparison = result.comparison if isinstance(result, Sweep) else result
    for name, plan in ((comparison.base_name, comparison.base), *comparison.planned):
        console.tell(*(f"warning: {name}: {warning}" for warning in plan.warnings))
    console.tell(*(f"error: {each.name}: {each.failure}" for each in comparison.outcomes if not each.plan))
    if options.json:
        console.say(json.dumps({**_as_json(result, comparison), "out": written and str(written)}, allow_nan=False))
    else:
        console.say(*lines(result), *(["", f"Wrote {written}"] if written else []))
    if written != options.out:
        return ExitStatus.FAILED
    if any(outcome.stopped for outcome in comparison.outcomes):
        return ExitStatus.INTERRUPTED
    plans = (comparison.base, *(outcome.plan for outcome in comparison.outcomes))
    return max(plan_report.exit_status(plan) if plan else ExitStatus.NOT_MET for plan in plans)


def _write(result: Comparison | Sweep, options: argparse.Namespace) -> Path | None:
    return destination.write_or_beside(
        options.out,
        lambda: destination.require_room_for_report(options.out, options.network),
        lambda path: engine.write_comparison(result, path),
    )


def _as_json(result: Comparison | Sweep, comparison: Comparison) -> dict[str, object]:
    scenarios = [_outcome_json(comparison.base, outcome) for outcome in comparison.outcomes]
    found: dict[str, object] = {"base": plan_report.as_json(comparison.base), "scenarios": scenarios}
    if isinstance(result, Sweep):
        found |= {"values": result.values, "unit": result.unit, "stops_paying_at": result.stops_paying_at}
    return found


def _outcome_json(base: engine.Plan, outcome: Outcome) -> dict[str, object]:
    told = {"scenario": outcome.name, "changes": outcome.changes, "verdict": verdict_of(base, outcome)}
    if outcome.plan is None:
        return {**told, "status": "no plan", **dict.fromkeys(plan_report.ALWAYS_IN_JSON)}
    difference = Difference(base, outcome.plan)
    changes = {name: figure.change for name, figure in difference.figures.items()}
    return {**plan_report.as_json(outcome.plan), **told, "differences": changes, "real_difference": difference.is_real}
