"""A run's progress in a planner's words."""

import math
from collections.abc import Sequence

from pfscm_desktop.tables.number_format import format_number
from pfscm_engine import Plan, Progress
from pfscm_engine.model.arrays import Weights
from pfscm_engine.reports.sentences import Sentences, rounded_up

UNKNOWN = "–"
OBJECTIVE, GAP, MISSING, TRIED = CAPTIONS = ("Objective", "From the best, at most", "Missing tons", "Plans tried")

_PACE_SECONDS = 5.0
_LEAST_EVIDENCE = 0.5


def duration(seconds: float) -> str:
    if seconds < 60:
        return f"{format_number(seconds, 1 if seconds < 10 else 0)} s"
    minutes, seconds = divmod(round(seconds), 60)
    return f"{format_number(minutes, 0)} min {seconds} s"


def seconds_left(history: Sequence[Progress], elapsed: float, time_limit: float | None) -> float | None:
    """From the pace of the last few seconds, as phases differ. None until there is a pace to go by."""
    latest = history[-1]
    earlier = next((step for step in reversed(history) if latest.seconds - step.seconds >= _PACE_SECONDS), history[0])
    spent, done = latest.seconds - earlier.seconds, latest.fraction - earlier.fraction
    if spent < _LEAST_EVIDENCE or done <= 0:
        return None
    left = (1 - latest.fraction) * spent / done - (elapsed - latest.seconds)
    return min(left, (time_limit or math.inf) - elapsed) if left > 0 else None


def clock(elapsed: float, left: float | None) -> str:
    so_far = f"{duration(elapsed)} so far"
    if left is None or left <= 0:
        return so_far
    return f"{so_far} · about {f'{math.ceil(left)} s' if left < 90 else f'{round(left / 60)} min'} left"


def live_figures(step: Progress, weights: Weights | None, currency: str) -> dict[str, str]:
    gap = UNKNOWN
    # A plan that misses tons cannot be compared with the bound until the run has shown that they must be missing.
    if (
        weights
        and weights.cost
        and step.objective is not None
        and step.lower_bound is not None
        and not step.missing_tons
    ):
        money = (step.objective - step.lower_bound) * weights.money_scale
        gap = f"{format_number(*rounded_up(money))} {currency}" if money >= 1 else UNKNOWN
    return {
        OBJECTIVE: UNKNOWN if step.objective is None else format_number(step.objective, 6),
        GAP: gap,
        MISSING: UNKNOWN if step.missing_tons is None else f"{format_number(math.ceil(step.missing_tons), 0)} t",
        TRIED: format_number(step.evaluations, 0) if step.evaluations else UNKNOWN,
    }


def final_figures(plan: Plan) -> dict[str, str]:
    words = Sentences(plan, format_number)
    return {
        OBJECTIVE: format_number(plan.objective, 6),
        GAP: words.gap_amount or words.gap_percent or "not proven",
        MISSING: words.tons(plan.missing_tons),
        TRIED: format_number(plan.run.evaluations, 0) if plan.run.evaluations else UNKNOWN,
    }
