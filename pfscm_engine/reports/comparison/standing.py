"""Chooses between two plans for the same inputs, so that a scenario has one plan wherever it is shown."""

from collections.abc import Callable
from dataclasses import replace

from pfscm_engine.reports.comparison.difference import Difference, same_deliveries
from pfscm_engine.reports.comparison.outcomes import Comparison
from pfscm_engine.reports.plan import Plan


def improves_on(plan: Plan, standing: Plan) -> bool:
    """Returns whether a new plan should take the place of the one that stands.

    A search is asked for by name, so its plan always does. A quick run's must be better, since plans that are as good
    as each other can differ widely in total cost.
    """
    if plan.run.method != "exact" or not standing.run.finished_exactly or standing.gap is None:
        return True
    difference = Difference(standing, plan)
    is_worse = not difference.is_better and (difference.is_real or difference.is_within_wide_gaps)
    return difference.is_better or (standing.run.stopped and not plan.run.stopped and not is_worse)


def with_plans(comparison: Comparison, choose: Callable[[Plan], Plan]) -> Comparison:
    """Returns the comparison with each plan replaced by the one chosen for it, or itself if none differs."""
    base = choose(comparison.base)
    plans = [outcome.plan and choose(outcome.plan) for outcome in comparison.outcomes]
    pairs = list(zip(comparison.outcomes, plans, strict=True))
    if base is comparison.base and all(outcome.plan is plan for outcome, plan in pairs):
        return comparison
    still_hold = same_deliveries(base, comparison.base)
    outcomes = (
        replace(outcome, plan=plan, base_deliveries=outcome.base_deliveries if still_hold else None)
        for outcome, plan in pairs
    )
    return replace(comparison, base=base, outcomes=tuple(outcomes))
