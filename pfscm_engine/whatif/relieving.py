"""The scenario that relieves a bottleneck or a cause of shortage."""

import math
from dataclasses import replace

import numpy as np

from pfscm_engine.data.network import Network
from pfscm_engine.data.numeric import finite
from pfscm_engine.data.problems import InputError, errors_in
from pfscm_engine.data.scenarios.applying import apply_changes
from pfscm_engine.data.scenarios.change import ADD, MONTHS, Change, changes_of, month_spans, scenario_names
from pfscm_engine.data.scenarios.checking import Scenario
from pfscm_engine.data.scenarios.managing import add_scenario, unused_name
from pfscm_engine.data.scenarios.wording import amount, column_of, describe
from pfscm_engine.data.selection import BLANK_KEY
from pfscm_engine.model.explanations import Bottleneck, Cause, CellRange
from pfscm_engine.reports.plan import Plan

_STEP = 0.1
"""A bottleneck's worth holds for small changes, so it is eased by this share."""
_TYPICAL_TONS = 100.0


def relief(plan: Plan, finding: Bottleneck | Cause) -> Scenario:
    """Returns the changes to make to `plan.network`. A bottleneck is eased in every month in which it binds."""
    if (limit := finding.limit) is None:
        raise InputError("No single change relieves this cause. Its sentence says what would.")
    if isinstance(finding, Bottleneck):
        same = [each for each in plan.proof.bottlenecks if replace(each.limit, months=limit.months) == limit]
        limit = replace(limit, months=tuple(month for each in (finding, *same) for month in each.limit.months))
        operation, value = ADD, _rounded_up(_STEP * finding.capacity or _typical_capacity(plan, limit))
    elif finding.value is None:
        operation, value = ADD, _rounded_up(finding.tons_restored / _uptake(plan, limit))
    else:
        operation, value = finding.change, finding.value
        value = _rounded_up(value, 3) if operation == ADD else math.floor(value * 1000 + 1e-6) / 1000
    months, network = plan.model.months, plan.network
    by_month = limit.field == MONTHS or (isinstance(finding, Bottleneck) and _varies(network, limit))
    changes = [
        Change(
            limit.table, limit.name, limit.item, limit.field, *span, operation, value, detail=_detail(network, limit)
        )
        for span in month_spans(limit.months if by_month else (), len(months))
    ]
    name = describe(replace(changes[0], detail=limit.detail), months)
    name += ", and in later months" if len(changes) > 1 else ""
    return Scenario(name + _in_all(plan.network, changes), tuple(changes))


def _in_all(network: Network, changes: list[Change]) -> str:
    """Says how much the changes add over all their rows and months, where that is more than one of them says."""
    first = changes[0]
    if first.header != MONTHS or first.operation != ADD or not isinstance(first.value, float):
        return ""
    before, after = (each[str(first.table)].monthly for each in (network, apply_changes(network, changes).network))
    added = float((finite(after) - finite(before)).sum())
    unit = column_of(first, network.months).unit.removesuffix(" per month")
    return "" if np.isclose(added, first.value) else f" ({amount(round(added, 3), unit)} in all)"


def with_relief(network: Network, plan: Plan, finding: Bottleneck | Cause) -> tuple[Network, str]:
    """Returns the network with a scenario that adds the relief to the plan's own scenario, and that scenario's name."""
    relieving, own = relief(plan, finding), plan.run.scenario
    changes = [*(changes_of(network, own) if own else ()), *relieving.changes]
    if errors := errors_in(apply_changes(network, changes).problems):
        raise InputError(f"The network has changed since this plan was made. Run again first. {errors[0].message}")
    if known := next((name for name in scenario_names(network) if changes_of(network, name) == changes), None):
        return network, known
    name = unused_name(network, f"{own}; {relieving.name}" if own else relieving.name)
    return add_scenario(network, name, changes), name


def _detail(network: Network, limit: CellRange) -> str | None:
    """Returns the Detail that selects the limit's row. A blank one would also select the other lines or modes."""
    table = network[limit.table]
    if limit.detail or not (limit.name and limit.item) or table.sheet.keys < 3:
        return limit.detail
    own, every = (table.index.matching(limit.name, limit.item, detail) for detail in (BLANK_KEY, None))
    return BLANK_KEY if own and own != every else None


def _varies(network: Network, limit: CellRange) -> bool:
    """Returns whether By month gives the limit's cell values of its own."""
    rows = network[limit.table].index.matching(limit.name, limit.item, _detail(network, limit))
    return not network.month_overrides(limit.table, limit.field).keys().isdisjoint(rows)


def _typical_capacity(plan: Plan, limit: CellRange) -> float:
    """Returns what the others of its kind have, for a site that has no capacity yet."""
    table = plan.network[limit.table]
    change = Change(limit.table, None, limit.item, limit.field, None, None, ADD, 0)
    target = apply_changes(plan.network, [change]).targets[0]
    tons = table.monthly if limit.field == MONTHS else plan.network.by_month(limit.table, limit.field)
    tons = tons[target.rows] if target else tons
    known = tons[np.isfinite(tons) & (tons > 0)]
    return float(np.median(known)) if known.size else _TYPICAL_TONS


def _uptake(plan: Plan, limit: CellRange) -> float:
    """Returns the missing tons that a ton restores: under 1 where the lack is uptake, and not one product."""
    return 1.0 if limit.item else float(plan.model.farms.uptake.mean()) or 1.0


def _rounded_up(tons: float, digits: int = 2) -> float:
    step = 10 ** max(math.floor(math.log10(max(tons, 1.0))) + 1 - digits, 0)
    return float(max(math.ceil(tons / step - 1e-9), 1) * step)
