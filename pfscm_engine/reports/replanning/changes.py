"""Lists how a re-plan, or the plan of a rolled network, differs from the plan that it replaces."""

import numpy as np

from pfscm_engine.data.numeric import Floats
from pfscm_engine.data.phrases import span_of, tons
from pfscm_engine.reports import tables
from pfscm_engine.reports.plan import Plan
from pfscm_engine.reports.report import Measure, Report

CHANGES = "Changes"

_LEAST_TONS = 0.05
_KEYS = ("Table", "What", "Month")


def changes(plan: Plan) -> Report:
    """Returns each amount made, bought, shipped or delivered that differs from `plan.earlier`, largest first."""
    rows: list[tuple[str, str, str, float, float]] = []
    if (earlier := plan.earlier) is not None:
        months = _compared_months(plan, earlier)
        for title in (tables.PRODUCTION, tables.PURCHASES, tables.SHIPMENTS, tables.DELIVERIES):
            was, now = (_by_name(each, title, months) for each in (earlier, plan))
            none = np.zeros(len(months))
            for name in {**was, **now}:
                old, new = was.get(name, none), now.get(name, none)
                differing = np.flatnonzero(np.abs(new - old) >= _LEAST_TONS)
                rows += [(title, name, months[at], old[at], new[at]) for at in differing]
    rows.sort(key=lambda row: -abs(row[4] - row[3]))
    before, after = (np.array([row[at] for row in rows]) for at in (3, 4))
    figures = {"Before": before, "Now": after, "Change": after - before}
    return Report.of(
        CHANGES,
        {key: [row[at] for row in rows] for at, key in enumerate(_KEYS)},
        [(Measure(header, "t", 1, adds_up=False), values) for header, values in figures.items()],
        "What differs from the plan that this one replaces, in the months that both plan. Largest first.",
    )


def change_sentences(plan: Plan, most: int) -> list[str]:
    """Returns a line on how much has changed, and one on each of the largest changes. Other plans have none."""
    if plan.earlier is None or not (months := _compared_months(plan, plan.earlier)):
        return []
    report, when = changes(plan), span_of(months, range(len(months)))
    if not len(report):
        return [f"In {when} everything is made, bought, shipped and delivered as in the earlier plan."]
    count = "1 amount differs" if len(report) == 1 else f"{len(report):,} amounts differ"
    return [
        f"In {when}, {count} from the earlier plan{'. The largest' * (len(report) > most)}:",
        *(
            f"{table}: {what}, {month}: {tons(now)}, was {tons(before)}."
            for (table, what, month), (before, now, _) in zip(report.labels[:most], report.values, strict=False)
        ),
    ]


def _compared_months(plan: Plan, earlier: Plan) -> list[str]:
    return [month for month in plan.model.months[plan.run.kept_months :] if month in earlier.model.months]


def _by_name(plan: Plan, title: str, months: list[str]) -> dict[str, Floats]:
    report, columns = tables.TONS[title](plan.model, plan.solution), list(map(plan.model.months.index, months))
    named = {}
    for names, amounts in zip(report.labels.tolist(), report.by_month[:, columns], strict=True):
        site, *rest = names
        place = f"at {site}" if title == tables.PRODUCTION else f"from {site} to {rest.pop(0)}"
        details = ", ".join(filter(None, rest[1:]))
        named[f"{rest[0]} {place}{f' ({details})' if details else ''}"] = amounts
    return named
