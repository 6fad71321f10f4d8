"""Chooses what the report of a comparison or a sweep shows."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from pfscm_engine.reports.comparison import reports
from pfscm_engine.reports.comparison.difference import MARGIN, MISSING, NET_COST, TOTAL_COST, Difference, Figure
from pfscm_engine.reports.comparison.moves import Moves
from pfscm_engine.reports.comparison.outcomes import Comparison, Outcome
from pfscm_engine.reports.comparison.sweeps import Sweep
from pfscm_engine.reports.comparison.verdict import remark_on
from pfscm_engine.reports.plan import Plan, Status
from pfscm_engine.reports.printout.content import (
    FrontPage,
    PrintedChart,
    PrintedSection,
    PrintedTable,
    Printout,
    bar_chart_of,
    facts_of,
    first_few,
)
from pfscm_engine.reports.printout.of_plan import DECISIONS, plan_front, plan_printout, warnings_for_readers
from pfscm_engine.reports.sentences import Sentences

Printable = Plan | Comparison | Sweep

_OUT_OF_DATE = "Out of date: the network has been edited since."
_MOST_ON_THE_FRONT, _MOST_DECISIONS, _MOST_CHANGES, _MOST_BARS = 10, 4, 6, 12


def printout_of(
    result: Printable, number: Callable[[float, int], str] | None = None, *, is_out_of_date: bool = False
) -> Printout:
    """Returns the report of any result. `number` writes a value with so many decimals."""
    printout = plan_printout(result, number) if isinstance(result, Plan) else _comparison_printout(result, number)
    if not is_out_of_date:
        return printout
    front = replace(printout.front, verdict=f"{_OUT_OF_DATE} {printout.front.verdict}", alarm=True)
    return replace(printout, front=front)


def comparison_front(result: Comparison | Sweep, number: Callable[[float, int], str] | None = None) -> FrontPage:
    comparison = result.comparison if isinstance(result, Sweep) else result
    base, name, say = comparison.base, comparison.base_name, Sentences(comparison.base, number)
    standings = [
        f"{outcome.name}: {verdict.headline if (verdict := reports.verdict_on(base, outcome, number)) else 'No plan.'}"
        for outcome in comparison.outcomes
    ]
    decisions = first_few(list(_decisions(comparison, say)), _MOST_DECISIONS, "on the pages that follow")
    sections = (
        PrintedSection(f"Against {name}", points=first_few(standings, _MOST_ON_THE_FRONT, "on the pages that follow")),
        PrintedSection("Service", points=(_service(comparison, say),)),
        PrintedSection(DECISIONS, points=decisions or (f"Nothing: no scenario is better than {name}, or short.",)),
    )
    figures = tuple(replace(each, name=f"{each.name}, {name}") for each in plan_front(base, number).figures[:3])
    alarm = base.status is not Status.COMPLETE
    if isinstance(result, Sweep):
        facts = facts_of(base, {"Scenario": name, "Varied": result.subject})
        return FrontPage("Sweep", facts, result.verdict(number), alarm, figures, sections)
    if len(comparison.outcomes) == 1 and (plan := comparison.outcomes[0].plan):
        own = comparison.outcomes[0].name
        figures += tuple(replace(each, name=f"{each.name}, {own}") for each in plan_front(plan, number).figures[:3])
        facts, alarm = facts_of(base, {"Scenario": f"{own} against {name}"}), plan.status is not Status.COMPLETE
        reasons = PrintedSection(sections[0].title, points=(reports.verdict_of(base, comparison.outcomes[0], number),))
        return FrontPage("Comparison", facts, standings[0], alarm, figures, (reasons, *sections[1:]))
    facts = facts_of(base, {"Scenario": f"{say.number(len(comparison.outcomes), 0)} against {name}"})
    differences = [comparison.difference(plan) for _, plan in comparison.planned]
    sides = [each.is_better for each in differences if each.is_real or each.is_within_wide_gaps]
    counts = {"better": sum(sides), "worse": len(sides) - sum(sides)}
    counts |= {"with no real difference": len(differences) - len(sides)}
    counts |= {"with no plan": len(comparison.outcomes) - len(differences)}
    tally = ", ".join(f"{say.number(count, 0)} {side}" for side, count in counts.items() if count) or "no scenario"
    if unproven := sum(each.is_within_wide_gaps and not each.is_side_proven for each in differences):
        tally += f" ({say.number(unproven, 0)} unproven)"
    return FrontPage("Comparison", facts, f"Against {name}: {tally}. {name}: {say.verdict}", alarm, figures, sections)


def _comparison_printout(result: Comparison | Sweep, number: Callable[[float, int], str] | None) -> Printout:
    comparison = result.comparison if isinstance(result, Sweep) else result
    say = Sentences(comparison.base, number)
    sections = [_side_by_side(comparison, say), *(_outcome(comparison, each, say) for each in comparison.outcomes)]
    return Printout(comparison_front(result, number), tuple(_charts(comparison, say)), tuple(sections))


def _service(comparison: Comparison, say: Sentences) -> str:
    plans = [comparison.base, *(plan for _, plan in comparison.planned)]
    short = [plan.missing_tons for plan in plans if plan.missing_tons]
    if not short:
        return "No plan misses any firm order." if say.service else "No plan misses any demand."
    count = f"{say.number(len(short), 0)} of the {say.number(len(plans), 0)} plans"
    return f"Tons are missing in {count}: {say.tons(max(short))} at the most."


def _decisions(comparison: Comparison, say: Sentences) -> Iterator[str]:
    base = comparison.base
    yield from (f"{comparison.base_name}: {cause.sentence}" for cause in base.proof.causes[:1])
    differences = {name: comparison.difference(plan) for name, plan in comparison.planned}
    best = ""
    for name, difference in differences.items():
        if difference.is_better and (not best or Difference(differences[best].plan, difference.plan).is_better):
            best = name
    if best:
        brief = reports.briefs(comparison, say.number)[best]
        yield f"{best} comes out best. {brief}. Set that against any cost of it that the network does not hold."
    for name, difference in sorted(differences.items(), key=lambda each: -each[1].plan.missing_tons):
        if difference.falls_short:
            causes = difference.plan.proof.causes
            yield f"{name}: {causes[0].sentence if causes else Sentences(difference.plan, say.number).verdict}"
    yield from (f"{each.name} has no plan. {each.failure}" for each in comparison.outcomes if not each.plan)


def _charts(comparison: Comparison, say: Sentences) -> Iterator[PrintedChart]:
    differences = {name: comparison.difference(plan) for name, plan in comparison.planned[:_MOST_BARS]}
    if not differences:
        return
    base, first = comparison.base, f", the first {_MOST_BARS}" * (len(comparison.planned) > _MOST_BARS)
    if base.model.weights.cost:
        # A shortage is cheap, and gets no bar that would show it as a gain.
        gains = [None if each.extra_net_cost is None else -each.extra_net_cost for each in differences.values()]
        labels = ["no gain: falls short" if gain is None else _signed(gain, say) for gain in gains]
        tones = {
            name: ("good" if each.is_better else "alarm") if each.is_real or each.least_difference else "plain"
            for name, each in differences.items()
        }
        title = f"Better (+) or worse (–) in {base.objective_name} ({base.currency}){first}"
        yield PrintedChart(title, "bars", list(differences), {title: [gain or 0.0 for gain in gains]}, labels, tones)
    missing = {comparison.base_name: base.missing_tons} | {name: x.plan.missing_tons for name, x in differences.items()}
    if any(missing.values()):
        labels, tones = [say.tons(tons) for tons in missing.values()], dict.fromkeys(missing, "alarm")
        yield PrintedChart(MISSING + first, "bars", list(missing), {MISSING: list(missing.values())}, labels, tones)
    if len(differences) == 1:
        yield _cost_moves(next(iter(differences.values())), say)


def _cost_moves(difference: Difference, say: Sentences) -> PrintedChart:
    moves = reports.waterfall(difference)
    chart = bar_chart_of(f"{moves.title} ({say.currency})", moves, say)
    return replace(chart, labels=[_signed(value, say) for value in moves.values[:, 0]], tones={TOTAL_COST: "dark"})


def _signed(value: float, say: Sentences, decimals: int = 0) -> str:
    return ("+" if value > 0 else "") + say.number(value, decimals) if round(value, decimals) else "–"


def _title(figure: Figure) -> str:
    return figure.name if figure.is_shortage else f"{figure.name} ({figure.unit})"


def _decimals(figure: Figure) -> int:
    return int(figure.is_shortage and 0 < figure.value < 100)


def _side_by_side(comparison: Comparison, say: Sentences) -> PrintedSection:
    plans: list[tuple[str, Plan]] = [(comparison.base_name, comparison.base), *comparison.planned]
    differences = [comparison.difference(plan) for _, plan in plans]
    shown = [figure for figure in differences[0].shown if figure.name != NET_COST]
    rows = [
        [" " * 3 * figure.is_part + _title(figure)]
        + [say.number(each[figure.name].value, _decimals(each[figure.name])) for each in differences]
        for figure in shown
    ]
    if say.service:
        rows.append(["Service", *(Sentences(plan, say.number).service_share for _, plan in plans)])
    rows.append(["Proven gap", *(Sentences(plan, say.number).gap_amount or "not proven" for _, plan in plans)])
    bold = [row for row, figure in enumerate(shown) if figure.name in (MARGIN, TOTAL_COST, MISSING)]
    table = PrintedTable(["Figure", *(name for name, _ in plans)], 1, rows, bold, [])
    return PrintedSection("Side by side", reports.note_on(comparison), table=table)


def _outcome(comparison: Comparison, outcome: Outcome, say: Sentences) -> PrintedSection:
    changes = first_few([f"Changed: {change}" for change in outcome.changes], _MOST_CHANGES, "in the workbook")
    points = [reports.verdict_of(comparison.base, outcome, say.number), *changes]
    if (plan := outcome.plan) is None:
        return PrintedSection(outcome.name, points=tuple(points))
    points += [cause.sentence for cause in plan.proof.causes[:2]]
    points += [move for moves in Moves(comparison.base, plan).sentences(1, say.number).values() for move in moves]
    difference = comparison.difference(plan)
    rows = [
        [" " * 3 * x.is_part + _title(x), remark_on(difference, x), _signed(x.change, say, _decimals(x))]
        for x in difference.shown
        if round(x.change, _decimals(x)) and (x.name != NET_COST or difference.extra_net_cost is not None)
    ]
    columns = [0, 1, 2] if any(row[1] for row in rows) else [0, 2]
    headers, *rows = ([row[at] for at in columns] for row in (["Figure", "Remark", "Difference"], *rows))
    table = PrintedTable(headers, len(columns) - 1, rows, [], []) if rows else None
    return PrintedSection(outcome.name, points=(*points, *warnings_for_readers(plan)), table=table)
