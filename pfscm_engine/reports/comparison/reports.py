"""A comparison as tables, for the window and the workbook alike."""

from collections.abc import Callable

import numpy as np

from pfscm_engine.reports.comparison.difference import HEADLINES, TOTAL_COST, Difference, same_deliveries
from pfscm_engine.reports.comparison.outcomes import Comparison, Outcome
from pfscm_engine.reports.comparison.verdict import Verdict, gap_note, net_cost_note
from pfscm_engine.reports.plan import Plan
from pfscm_engine.reports.report import Measure, Report
from pfscm_engine.reports.sentences import Sentences
from pfscm_engine.verify.figures import part_title

EXTRA_NET_COST, BASE_DELIVERIES = "Extra net cost", "Cost of the base's deliveries"


def note_on(comparison: Comparison) -> str:
    return f"{net_cost_note(comparison.base)} {gap_note(comparison.base)}"


def verdict_on(base: Plan, outcome: Outcome, number: Callable[[float, int], str] | None = None) -> Verdict | None:
    """Returns the verdict in its parts, or None for an outcome with no plan."""
    return Verdict(Difference(base, outcome.plan), number, outcome.base_deliveries) if outcome.plan else None


def verdict_of(base: Plan, outcome: Outcome, number: Callable[[float, int], str] | None = None) -> str:
    return str(verdict_on(base, outcome, number) or outcome.failure)


def standing_of(plan: Plan, number: Callable[[float, int], str] | None = None) -> str:
    """Returns a plan's margin, or its total cost where it has no revenue."""
    say = Sentences(plan, number)
    return f"Margin {say.money(plan.margin)}" if plan.revenue else f"Total cost {say.money(plan.total_cost)}"


def briefs(comparison: Comparison, number: Callable[[float, int], str]) -> dict[str, str]:
    """A few words on the base and on each scenario, by name."""
    base, say = comparison.base, Sentences(comparison.base, number)
    short = f"{say.tons(base.missing_tons)} missing. " if base.missing_tons else ""
    said = {comparison.base_name: "Breaks rules" if base.broken_rules else short + standing_of(base, number)}
    for outcome in comparison.outcomes:
        verdict = verdict_on(base, outcome, number)
        said[outcome.name] = verdict.brief if verdict else "No plan"
    return said


def cost_of_base_deliveries(base: Plan, outcome: Outcome) -> float | None:
    """Returns what the base's deliveries cost in a scenario. None where that is unknown, or they cannot be made."""
    if same := outcome.base_deliveries:
        return None if same.missing_tons else same.total_cost
    return outcome.plan.total_cost if outcome.plan and same_deliveries(base, outcome.plan) else None


def overview(comparison: Comparison) -> Report:
    """A row for the base and for each scenario, failed ones too."""
    base, outcomes = comparison.base, comparison.outcomes
    plans = [base, *(outcome.plan for outcome in outcomes)]
    differences = [plan and comparison.difference(plan) for plan in plans]
    labels = {
        "Scenario": [comparison.base_name, *(outcome.name for outcome in outcomes)],
        "Status": [plan.status.value if plan else "no plan" for plan in plans],
        "Verdict": ["", *(verdict_of(base, outcome) for outcome in outcomes)],
    }

    def column(header: str, unit: str, values: list[float | None], decimals: int = 0) -> tuple[Measure, object]:
        return Measure(header, unit, decimals, adds_up=False), np.array(values, dtype=float)

    measures = []
    for name, figure in comparison.difference(base).figures.items():
        unit, decimals = ("", 1) if figure.is_shortage else (figure.unit, 0)
        header = part_title(name)
        measures.append(column(header, unit, [each[name].value if each else None for each in differences], decimals))
        if name in HEADLINES:
            changes = [each[name].change if each else None for each in differences]
            measures.append(column(f"Difference in {name.lower()}", unit, changes, decimals))
    measures += [
        column("Proven gap", base.currency, [plan.gap_money if plan else None for plan in plans]),
        column("Objective", "", [plan.objective if plan else None for plan in plans], 6),
        column("Lower bound", "", [plan.lower_bound if plan else None for plan in plans], 6),
        column(EXTRA_NET_COST, base.currency, [each.extra_net_cost if each else None for each in differences]),
        column(
            BASE_DELIVERIES, base.currency, [base.total_cost, *(cost_of_base_deliveries(base, x) for x in outcomes)]
        ),
    ]
    return Report.of("Overview", labels, measures, note_on(comparison))


def waterfall(difference: Difference) -> Report:
    """How each part of the cost moves, and last what that adds up to."""
    figures = [*(difference[part] for part in difference.cost_parts), difference[TOTAL_COST]]
    unit = figures[0].unit
    measures = [(Measure("Difference", unit, adds_up=False), [figure.change for figure in figures])]
    return Report.of("Where the cost moves", {"Cost": [figure.name for figure in figures]}, measures)


def changes(comparison: Comparison) -> Report:
    rows = [(outcome.name, change) for outcome in comparison.outcomes for change in outcome.changes or ("No changes",)]
    labels = {"Scenario": [name for name, _ in rows], "Change": [change for _, change in rows]}
    return Report.of("Changes", labels, [], "How each scenario's network differs from the base.")


def remarks(comparison: Comparison) -> Report:
    """Every plan's warnings, causes of shortage and broken rules."""
    rows = [
        (name, kind, str(remark))
        for name, plan in ((comparison.base_name, comparison.base), *comparison.planned)
        for kind, found in (
            ("Broken rule", plan.broken_rules),
            ("Cause of shortage", [cause.sentence for cause in plan.proof.causes]),
            ("Warning", plan.warnings),
        )
        for remark in found
    ]
    labels = {header: [row[at] for row in rows] for at, header in enumerate(("Scenario", "Kind", "Remark"))}
    return Report.of("Remarks", labels, [], "Warnings, causes of shortage and broken rules.")
