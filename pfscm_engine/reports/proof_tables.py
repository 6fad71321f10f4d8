"""What is known about a plan, as tables: bottlenecks, marginal costs, causes, broken rules and convergence."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pfscm_engine.data.phrases import span_of
from pfscm_engine.data.sheets import PHOSPHATE
from pfscm_engine.model.explanations import Bottleneck
from pfscm_engine.progress import Progress
from pfscm_engine.reports.capacity import limit_name
from pfscm_engine.reports.plan import Plan
from pfscm_engine.reports.report import Measure, Report
from pfscm_engine.reports.wording import Wording
from pfscm_engine.rules import LIMITS
from pfscm_engine.rules.supply import CONTRACT_MAXIMUM, MINE

BOTTLENECKS, MARGINAL_COSTS, CAUSES = "Bottlenecks", "Marginal costs", "Causes"
MARGINAL_NOTE = (
    "These are marginal values, worked out as if tons and batches need not be whole, so they hold for "
    "small changes only."
)
DECISIONS_NOTE = "The plan's set-ups, loads and open sites are held fixed: with other decisions, more may be gained."

_SHORTAGE_NOTE = (
    "With demand unmet, they are for plans that miss the same tons, and can be far above a fair price: judge by the "
    "causes instead."
)
_SPREAD_STEPS = 300
_MOST_LIMITS = 10
_EVERY_MONTH = " in every month"
_UNIT_WORDS = {"t": "ton", "h": "hour"}


def bottlenecks(plan: Plan) -> Report:
    """Returns a row for each of `plan.proof.bottlenecks`."""
    found, months = plan.proof.bottlenecks, plan.model.months
    labels = {
        "Kind": [each.kind for each in found],
        "Site": [each.limit.name or "" for each in found],
        "Item": [_item(each) for each in found],
        "Month": [_when(months, each) for each in found],
    }
    units = [LIMITS[each.kind].unit for each in found]
    if len(set(units)) > 1:
        labels["Unit"], unit, header = units, "", "Worth per unit"
    else:
        unit = min(units, default="t")
        header = f"Worth of one more {_UNIT_WORDS[unit]}"
    measures = [
        (Measure("Capacity", unit, adds_up=False), [each.capacity for each in found]),
        (Measure(header, plan.money_unit, 2, adds_up=False), [each.worth for each in found]),
    ]
    return replace(Report.of(BOTTLENECKS, labels, measures, _marginal_note(plan)), months_in_order=months)


def worthiest_limits(plan: Plan) -> Report:
    """Returns the few limits at which one more ton or hour in every month is worth most.

    An hour cannot be ranked against a ton, so where both bind, each limit counts by 1% of its capacity.
    """
    units = {LIMITS[each.kind].unit for each in plan.proof.bottlenecks}
    worths: dict[str, float] = {}
    for each in plan.proof.bottlenecks:
        detail = _when(plan.model.months, each) if each.kind == CONTRACT_MAXIMUM.name else each.limit.detail
        name = limit_name(each.kind, each.limit.name or "", each.limit.item, detail)
        worths[name] = worths.get(name, 0.0) + each.worth * (each.capacity / 100 if len(units) > 1 else 1)
    names = sorted(worths, key=lambda name: -worths[name])[:_MOST_LIMITS]
    worth = Measure("Worth", plan.money_unit, 2 if max(worths.values(), default=0) < 1000 else 0, adds_up=False)
    step = "1% more" if len(units) > 1 else f"One more {_UNIT_WORDS[min(units, default='t')]}"
    return Report.of(f"{step}{_EVERY_MONTH}", {"Limit": names}, [(worth, [worths[name] for name in names])])


def main_bottleneck(plan: Plan, say: Wording) -> tuple[str, str] | None:
    """Returns the name of the worthiest limit, and a sentence on its worth."""
    if not len(limits := worthiest_limits(plan)):
        return None
    amount = f"{say.number(limits.values[0, 0], limits.measures[0].decimals)} {plan.money_unit}"
    said = f"{limits.title.removesuffix(_EVERY_MONTH)} of it{_EVERY_MONTH} is worth {amount}"
    said += ", with yield and PUE at their weights." if weighs_agronomy(plan) else "."
    return limits.labels[0, 0], said + f" {DECISIONS_NOTE}" * plan.model.has_decisions


def weighs_agronomy(plan: Plan) -> bool:
    """Returns whether to say that a figure includes yield and PUE at their weights."""
    farms, weights = plan.model.farms, plan.model.weights
    counts = (weights.crop_yield and farms.crop_yield.any()) or (weights.pue and farms.pue.any())
    return bool(counts) or not plan.model.only_orders


def marginal_costs(plan: Plan) -> Report:
    """Returns the cost of more uptake, at the farms that have no orders."""
    model, costs = plan.model, plan.proof.farm_marginal_cost
    known = np.zeros((0, len(model.months))) if costs is None else np.where(np.isfinite(costs), costs, np.nan)
    labels = {
        "Distributor": model.main_sources[: len(known)],
        "Farm": model.farm_names[: len(known)],
    }
    like = Measure("", f"{plan.money_unit} per t of uptake", 2, adds_up=False)
    note = "The cost of one more ton of uptake demand. A dash: the farm already receives more than it asks for. "
    note += "Blank: one more ton cannot be served. Below 0: it would lift the uptake ceiling, which pays. "
    note += _marginal_note(plan)
    report = Report.monthly(MARGINAL_COSTS, labels, model.months, known, like, total=False, note=note)
    return report.take(~model.farms.has_orders[: len(known)])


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


def _when(months: Sequence[str], found: Bottleneck) -> str:
    own = found.limit.months
    return months[own[0]] if len(own) == 1 else span_of(months, own)


def _item(found: Bottleneck) -> str:
    """Names the item, with the line that makes it or the mode that carries it."""
    item, detail = found.limit.item or (PHOSPHATE if found.kind == MINE.name else ""), found.limit.detail
    return f"{item} ({detail})" if detail else item


def _marginal_note(plan: Plan) -> str:
    notes = [MARGINAL_NOTE]
    if weighs_agronomy(plan):
        notes.append("They include yield and PUE at their weights.")
    if plan.model.stores.safety_stock.any():
        notes.append("They count the charge below safety stock, which is not cash.")
    if plan.model.has_decisions:
        notes.append(DECISIONS_NOTE)
    if plan.missing_tons:
        notes.append(_SHORTAGE_NOTE)
    if not plan.model.weights.cost:
        notes.append("Cost has no weight, so they are not money but points: objective × cost scale.")
    return " ".join(notes)
