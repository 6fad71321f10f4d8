"""How each production line spends its hours."""

from dataclasses import replace

import numpy as np

from pfscm_engine.data.numeric import TOLERANCE, Floats, finite, sum_by
from pfscm_engine.reports.plan import Plan
from pfscm_engine.reports.report import Measure, Report

LINE_HOURS, CAMPAIGNS = "Line hours", "Campaigns"
SETUPS, IDLE = "(set-ups)", "(idle)"


def line_hours(plan: Plan) -> Report:
    """Returns a row for each line and month."""
    model, lines = plan.model, plan.model.lines
    running, setting_up, idle = _hours(plan)
    setups, tons = (
        _on_lines(plan, each) for each in (plan.solution.setups * model.processes.has_setup, plan.solution.runs)
    )
    running, count = _on_lines(plan, running), len(model.months)
    labels = {
        "Manufacturer": model.sites.names[lines.site].repeat(count),
        "Line": lines.names.repeat(count),
        "Month": list(model.months) * len(lines.site),
    }
    columns = [
        (Measure("Available", "h", 1), finite(lines.hours)),
        (Measure("Used", "h", 1), running + setting_up),
        (Measure("Idle", "h", 1), idle),
        (Measure("Use", decimals=1, percent=True, ratio_of=(1, 0)), idle * np.nan),
        (Measure("Made", "t"), tons),
    ]
    if model.processes.has_setup.any():
        columns += [(Measure("Set-ups"), setups), (Measure("Set-up time", "h", 1), setting_up)]
    note = "The hours of each line. Used counts its runs and its set-ups."
    report = Report.of(LINE_HOURS, labels, [(measure, values.ravel()) for measure, values in columns], note)
    return replace(report, months_in_order=model.months)


def campaigns(plan: Plan) -> Report:
    """Returns each line's hours by month: a row for each item that it makes, its set-ups and its idle hours."""
    model, processes = plan.model, plan.model.processes
    running, setting_up, idle = _hours(plan)
    rows: list[tuple[int, str, Floats]] = []
    for line in range(len(model.lines.site)):
        own = (processes.line == line) & plan.solution.setups.any(axis=1)
        for item in np.unique(processes.item[own]):
            rows.append((line, str(model.items.names[item]), running[own & (processes.item == item)].sum(axis=0)))
        rows += [(line, SETUPS, setting_up[line])] * bool(setting_up[line].any()) + [(line, IDLE, idle[line])]
    at = np.array([row[0] for row in rows], dtype=np.intp)
    labels = {
        "Manufacturer": model.sites.names[model.lines.site[at]],
        "Line": model.lines.names[at],
        "Item": [row[1] for row in rows],
    }
    hours = np.array([row[2] for row in rows]).reshape(-1, len(model.months))
    note = "The hours that each line spends on each item. The plan does not set their order within a month."
    return Report.monthly(CAMPAIGNS, labels, model.months, hours, Measure("", "h", 1), note=note)


def setup_count(plan: Plan) -> int:
    return int(plan.solution.setups[plan.model.processes.has_setup].sum())


def rows_by_line(report: Report) -> dict[str, list[int]]:
    """Returns the rows of `campaigns` for each line, by a name such as "Works · Granulator"."""
    rows: dict[str, list[int]] = {}
    for row, (plant, line, _) in enumerate(report.labels.tolist()):
        rows.setdefault(f"{plant} · {line}", []).append(row)
    return rows


def _hours(plan: Plan) -> tuple[Floats, Floats, Floats]:
    """Returns the running hours [process, month], then the set-up hours and the idle hours [line, month]."""
    processes, solution = plan.model.processes, plan.solution
    running = solution.runs * processes.hours_per_ton
    setting_up = _on_lines(plan, solution.setups * processes.setup_hours[:, None])
    idle = finite(plan.model.lines.hours) - _on_lines(plan, running) - setting_up
    return running, setting_up, np.where(idle > TOLERANCE, idle, 0.0)


def _on_lines(plan: Plan, values: Floats) -> Floats:
    return sum_by(plan.model.processes.line, values, len(plan.model.lines.site))
