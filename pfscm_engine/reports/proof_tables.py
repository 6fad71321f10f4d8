"""What is known about a plan, as tables: bottlenecks, marginal costs, causes, broken rules and convergence."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pfscm_engine.data.sheets import PHOSPHATE
from pfscm_engine.progress import Progress
from pfscm_engine.reports.capacity import limit_name
from pfscm_engine.reports.plan import Plan
from pfscm_engine.reports.report import Measure, Report
from pfscm_engine.rules.supply import MINE

BOTTLENECKS, MARGINAL_COSTS, CAUSES = "Bottlenecks", "Marginal costs", "Causes"
MARGINAL_NOTE = (
    "These are marginal values from the relaxation, in which tons and batches need not be whole, so they hold for "
    "small changes only. They include yield and PUE at their weights."
)

_SHORTAGE_NOTE = (
    "With demand unmet, they are for plans that miss the same tons, and can be far above a fair price: judge by the "
    "causes instead."
)
_SPREAD_STEPS = 300
_MOST_LIMITS = 10


def bottlenecks(plan: Plan) -> Report:
    """Returns a row for each of `plan.proof.bottlenecks`."""
    found, months = plan.proof.bottlenecks, plan.model.months
    labels = {
        "Kind": [each.kind for each in found],
        "Site": [each.limit.name or "" for each in found],
        "Item": [each.limit.item or (PHOSPHATE if each.kind == MINE.name else "") for each in found],
        "Month": [", ".join(months[month] for month in each.limit.months) for each in found],
    }
    measures = [
        (Measure("Capacity", "t", adds_up=False), [each.capacity for each in found]),
        (Measure("Worth of one more ton", _money(plan), 2, adds_up=False), [each.worth for each in found]),
    ]
    return replace(Report.of(BOTTLENECKS, labels, measures, _marginal_note(plan)), months_in_order=months)


def worthiest_limits(plan: Plan) -> Report:
    """Returns the few limits at which one more ton in every month is worth most."""
    worths: dict[str, float] = {}
    for each in plan.proof.bottlenecks:
        name = limit_name(each.kind, each.limit.name or "", each.limit.item)
        worths[name] = worths.get(name, 0.0) + each.worth
    names = sorted(worths, key=lambda name: -worths[name])[:_MOST_LIMITS]
    worth = Measure("Worth", _money(plan), 2 if max(worths.values(), default=0) < 1000 else 0, adds_up=False)
    return Report.of("One more ton in every month", {"Limit": names}, [(worth, [worths[name] for name in names])])


def marginal_costs(plan: Plan) -> Report:
    model, costs = plan.model, plan.proof.farm_marginal_cost
    known = np.zeros((0, len(model.months))) if costs is None else np.where(np.isfinite(costs), costs, np.nan)
    labels = {
        "Distributor": model.main_sources[: len(known)],
        "Farm": model.farm_names[: len(known)],
    }
    like = Measure("", f"{_money(plan)} per t of uptake", 2, adds_up=False)
    note = "The cost of one more ton of uptake demand. A dash: the farm already receives more than it asks for. "
    note += "Blank: one more ton cannot be served. Below 0: it would lift the uptake ceiling, which pays. "
    note += _marginal_note(plan)
    return Report.monthly(MARGINAL_COSTS, labels, model.months, known, like, total=False, note=note)


def causes(plan: Plan) -> Report:
    """Returns a row for each of `plan.proof.causes`."""
    found = plan.proof.causes
    restored = (Measure("Would restore", "t", 1, adds_up=False), [cause.tons_restored for cause in found])
    note = "Each cause is judged alone, so their tons do not add up."
    return Report.of(CAUSES, {"Cause": [cause.sentence for cause in found]}, [restored], note)


def broken_rules(plan: Plan) -> Report:
    return Report.of("Broken rules", {"Broken rule": [str(rule) for rule in plan.broken_rules]}, [])


def thinned_history(history: Sequence[Progress]) -> list[Progress]:
    """Returns the steps that had a plan, thinned evenly but keeping both ends of every phase."""
    steps = [step for step in history if step.objective is not None]
    if len(steps) <= 2 * _SPREAD_STEPS:
        return steps
    kept = set(np.linspace(0, len(steps) - 1, _SPREAD_STEPS).round().astype(int).tolist())
    kept.update(at + end for at in range(len(steps) - 1) if steps[at].phase != steps[at + 1].phase for end in (0, 1))
    return [steps[at] for at in sorted(kept)]


def convergence(plan: Plan) -> Report:
    """Returns the best objective over the run."""
    steps = thinned_history(plan.run.history)
    bound = np.nan if plan.lower_bound is None else plan.lower_bound
    measures = [
        (Measure("Time", "s", 2, adds_up=False), [step.seconds for step in steps]),
        (Measure("Evaluations", adds_up=False), [step.evaluations for step in steps]),
        (Measure("Objective", decimals=6, adds_up=False), [step.objective for step in steps]),
        (Measure("Lower bound", decimals=6, adds_up=False), bound),
        (Measure("Missing", "t", 1, adds_up=False), np.array([step.missing_tons for step in steps], dtype=float)),
    ]
    note = "The best plan so far. Fewer missing tons come first, so the objective can rise."
    return Report.of("Convergence", {"Phase": [step.phase for step in steps]}, measures, note)


def _money(plan: Plan) -> str:
    return plan.currency if plan.model.weights.cost else "points"


def _marginal_note(plan: Plan) -> str:
    notes = [MARGINAL_NOTE]
    if plan.missing_tons:
        notes.append(_SHORTAGE_NOTE)
    if not plan.model.weights.cost:
        notes.append("Cost has no weight, so they are not money but points: objective × cost scale.")
    return " ".join(notes)
