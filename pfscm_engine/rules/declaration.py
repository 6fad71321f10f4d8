"""The forms in which the model's rules are declared."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from pfscm_engine.data.numeric import Floats, Indices, Mask, sum_by
from pfscm_engine.model.arrays import Model
from pfscm_engine.model.explanations import CellRange
from pfscm_engine.model.solution import Solution

FLOWS, RUNS, STOCKS, SETUPS = "flows", "runs", "stocks", "setups"
"""The variables, by their names in a `Solution`."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Rule:
    """A family of constraints. The manual's page of equations is made from these."""

    name: str
    meaning: str
    algebra: str
    over: tuple[str, ...]
    """The index labels."""
    unit: str = "t"
    set_by: tuple[str, str] | None = None
    """The sheet or sheets, and the column, that hold its figures."""


class Term(NamedTuple):
    """What one variable takes of a limit."""

    variable: str
    row: Indices
    """The limit's row for each arc, process or store, or -1."""
    coefficient: Floats | float = 1.0


class Usage(NamedTuple):
    """A limit's rows in one model. The names are those of the workbook's row that sets each."""

    capacity: Floats  # [row, month]
    terms: tuple[Term, ...]
    table: Any
    name: Any
    item: Any = None
    detail: Any = None
    shown_item: Any = None
    """What reports call the item, where the workbook's row names none."""
    window: Mask | None = None
    """[row, month], where one capacity is for these months together. It then stands in each of them."""

    def keys(self) -> list[tuple[Any, ...]]:
        """Returns the table, name, item and detail of each row."""
        columns = (np.broadcast_to(np.array(each, dtype=object), len(self.capacity)) for each in self[2:6])
        return list(zip(*columns, strict=True))

    def shown_items(self) -> list[str]:
        items = self.item if self.shown_item is None else self.shown_item
        return np.broadcast_to(np.array(items, dtype=object), len(self.capacity)).tolist()

    def used(self, solution: Solution) -> Floats:
        """Returns [row, month]: how much of the capacity a solution takes."""
        parts = (sum_by(row, per * getattr(solution, name), len(self.capacity)) for name, row, per in self.terms)
        return sum(parts, np.zeros(self.capacity.shape)) * (1 if self.window is None else self.window)


@dataclass(frozen=True, eq=False, kw_only=True)
class Limit(Rule):
    """A rule that caps a sum of variables at a figure that the planner sets.

    Its rows in the programme, its bottlenecks, its capacity use and its causes of shortage all follow from this.
    """

    set_by: tuple[str, str]
    usage: Callable[[Model], Usage]
    subject: str
    """One row in words, with {name} and {item}."""
    label: str = "{name} · {item}"
    """The same for a chart."""
    reached: str
    """Says that some rows bind, with {item}, and {at} for " at A and B"."""
    is_bound: bool = False
    """Each row has one variable, so it becomes that column's upper bound."""
    can_overflow: bool = False
    """Stock that is there already may break it, so the programme lets it give way as a broken rule."""

    def cells(self, key: tuple[Any, ...], months: tuple[int, ...] = ()) -> CellRange:
        return CellRange(key[0], key[1], key[2], self.set_by[1], months, key[3] or None)


def rows_among(count: int, chosen: Indices) -> Indices:
    """Returns the position in `chosen` of each of `count` things, or -1. One more -1 follows, for an index of -1."""
    rows = np.full(count + 1, -1, dtype=np.intp)
    rows[chosen] = np.arange(len(chosen))
    return rows
