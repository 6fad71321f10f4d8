"""How much of each limit a plan uses."""

from dataclasses import dataclass

import numpy as np

from pfscm_engine.data.numeric import Floats, Mask, Names, sum_by
from pfscm_engine.data.phrases import span_of
from pfscm_engine.model.arrays import Model
from pfscm_engine.model.sites import PLANTS
from pfscm_engine.model.solution import Solution
from pfscm_engine.reports.report import Measure, Report, label_grid, quotient
from pfscm_engine.rules import LIMITS
from pfscm_engine.rules.storage import ALL_PRODUCTS, STORAGE, WAREHOUSE
from pfscm_engine.rules.supply import CONTRACT_MAXIMUM, LINE_HOURS, MINE, PRODUCTION, SUPPLIER

PLANT = "Plant"
_NAMED_GROUPS = {
    "Plants": (PLANT,),
    "Production lines": (PRODUCTION.name, LINE_HOURS.name),
    "Mines and suppliers": (MINE.name, SUPPLIER.name, CONTRACT_MAXIMUM.name),
    "Warehouses": (WAREHOUSE.name, STORAGE.name),
}
_OTHERS = tuple(name for name in LIMITS if not any(name in group for group in _NAMED_GROUPS.values()))
LIMIT_GROUPS = {"All limits": (PLANT, *LIMITS), **_NAMED_GROUPS, **({"Other limits": _OTHERS} if _OTHERS else {})}
FULL = 0.9995
"""From this share on, a limit is shown as full."""


@dataclass(frozen=True, eq=False)
class CapacityUse:
    """The table holds shares. `used` and `capacity` are the amounts behind them, as [row, month]."""

    table: Report
    used: Floats
    capacity: Floats
    units: Names
    pooled: Mask
    """[row]: whether one capacity is for several months together. Each of them then holds the amounts of all."""

    def of_kinds(self, *kinds: str) -> "CapacityUse":
        rows = np.array([kind in kinds for kind in self.table.names("Kind")], dtype=bool)
        return CapacityUse(
            self.table.take(rows), self.used[rows], self.capacity[rows], self.units[rows], self.pooled[rows]
        )

    def amounts(self, row: int, column: int) -> tuple[float, float]:
        """Returns what is used and the capacity, behind one cell of the table."""
        months = slice(None) if column == self.table.month_count else slice(column, column + 1)
        together = np.max if self.pooled[row] else np.sum
        return float(together(self.used[row, months])), float(together(self.capacity[row, months]))


def limit_name(kind: str, site: str, item: str | None, detail: str | None = None) -> str:
    """Names a limit in a few words, such as "Plant 2 · DAP". `detail` is its line, its mode or its months."""
    name = site if kind == PLANT else LIMITS[kind].label.format(name=site, item=item)
    return f"{name} ({detail})" if detail else name


def capacity_use(model: Model, solution: Solution) -> CapacityUse:
    """Returns a row for each plant's products together, and then one for each row of each limit."""
    sites, processes, plants = model.sites, model.processes, model.sites.of_kind(PLANTS)
    plants = plants[~np.isin(plants, processes.site[np.isinf(processes.capacity).any(axis=1)])]
    at = np.where(model.items.is_product[processes.item], processes.site, -1)
    labels = [(PLANT, name, ALL_PRODUCTS, "", "t", False) for name in sites.names[plants]]
    amounts = [[sum_by(at, tons, len(sites))[plants] for tons in (solution.runs, processes.capacity)]]
    for limit in LIMITS.values():
        usage = limit.usage(model)
        used, capacity, keys = usage.used(solution), usage.capacity, usage.keys()
        details = [key[3] or "" for key in keys]
        if usage.window is not None:
            used, capacity = used.sum(axis=1, keepdims=True) * usage.window, capacity * usage.window
            details = [span_of(model.months, np.flatnonzero(months).tolist()) for months in usage.window]
        labels += [
            (limit.name, key[1], item, detail, limit.unit, usage.window is not None)
            for key, item, detail in zip(keys, usage.shown_items(), details, strict=True)
        ]
        amounts.append([used, capacity])
    used, capacity = map(np.vstack, zip(*amounts, strict=True))
    grid = label_grid(list(zip(*labels, strict=True)))
    headers = ("Kind", "Site", "Item", "Detail")[: 3 + any(grid[:, 3])]
    table = Report(
        "Capacity use",
        headers,
        grid[:, : len(headers)],
        tuple(Measure(header, percent=True, adds_up=False) for header in (*model.months, "Overall")),
        np.column_stack([quotient(used, capacity), quotient(used.sum(axis=1), capacity.sum(axis=1))]),
        month_count=len(model.months),
        note="What is made, sold, stored or moved, as a share of capacity. Blank: no capacity, or no limit.",
    )
    return CapacityUse(table, used, capacity, grid[:, 4], grid[:, 5].astype(bool))
