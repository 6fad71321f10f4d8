"""The moves on a grid of set-ups and loads: drop, add, shift and swap, guided by the tons and the reduced costs."""

from collections.abc import Callable

import numpy as np

from pfscm_engine.data.numeric import Floats, Indices, Mask
from pfscm_engine.exact.decision_lp import DecisionGrid

Cell = tuple[int, int]
Move = tuple[tuple[Cell, ...], tuple[Cell, ...]]
"""The cells that lose one count, and those that gain one."""

_MEMORY = 0.02
_LEAST_WEIGHT = 0.03


class MoveDrawer:
    """Draws moves from the current counts. Kinds of move that have paid of late are drawn more often."""

    def __init__(self, grid: DecisionGrid, guided_share: float, random: np.random.Generator) -> None:
        self._grid, self._guided_share, self._random = grid, guided_share, random
        self._kinds: list[Callable[[], Move | None]] = [
            self._drop,
            self._add,
            self._shift,
            self._transfer,
            self._merge,
            self._swap_months,
            self._swap_resources,
            self._replace,
            self._shift_chain,
        ]
        self._success = np.full(len(self._kinds), 0.2)
        self._family, self._resource = (
            [np.flatnonzero(each == own) for own in each] for each in (grid.family, grid.resource)
        )
        self._kind, self._is_guided = 0, False

    def see(self, counts: Floats, tons: Floats, reduced_costs: Floats, movable: Mask) -> None:
        """Takes the solution that the next moves start from, and the cells that they may change."""
        grid = self._grid
        self._counts, self._can_lose, self._can_gain = counts, movable & (counts > 0), movable & (counts < grid.most)
        # The emptier a run or a last load is, the less it is missed.
        fullness = np.divide(tons, grid.size, out=np.zeros(tons.shape), where=grid.size > 0) - np.nan_to_num(counts) + 1
        worth = np.sqrt(grid.cost + 0.1 * grid.cost.mean() + 1e-9)
        self._drop_weight = self._can_lose * worth / (0.15 + fullness.clip(0, 1))
        # What a count could gain before its own cost, by the duals.
        promise = (grid.cost - reduced_costs).clip(min=0)
        self._add_weight = self._can_gain * np.sqrt(promise + 0.02 * grid.cost.mean() + 1e-9)
        self._sure_add_weight = self._can_gain * np.sqrt((-reduced_costs).clip(min=0))
        self._drop_totals = self._drop_weight.cumsum()

    def draw(self) -> Move | None:
        """Returns a move, or None where the one that was drawn cannot be made."""
        self._is_guided = self._random.random() < self._guided_share
        weights = self._success / (self._success.max() + 1e-12) + _LEAST_WEIGHT
        self._kind = self._pick(weights.cumsum())
        move = self._kinds[self._kind]()
        if move is None or len({*move[0], *move[1]}) < len(move[0]) + len(move[1]):
            return None
        is_allowed = all(self._can_lose[cell] for cell in move[0]) and all(self._can_gain[cell] for cell in move[1])
        return (tuple(sorted(move[0])), tuple(sorted(move[1]))) if is_allowed else None

    def reward(self, has_paid: bool) -> None:
        self._success[self._kind] += _MEMORY * (has_paid - self._success[self._kind])

    def _pick(self, totals: Floats) -> int:
        return int(totals.searchsorted(self._random.random() * totals[-1], side="right"))

    def _among(
        self, weights: Floats, rows: Indices | None = None, first: int = 0, last: int | None = None
    ) -> Cell | None:
        """Draws a cell by weight, among some rows and a span of months."""
        first = max(first, 0)
        own = (weights if rows is None else weights[rows])[:, first : None if last is None else last + 1]
        totals = (own if self._is_guided else own > 0).cumsum()
        if not totals.size or totals[-1] <= 0:
            return None
        row, month = divmod(self._pick(totals), own.shape[1])
        return int(row if rows is None else rows[row]), first + month

    def victim(self) -> Cell | None:
        """Draws a count to take away."""
        if self._is_guided and self._drop_totals[-1] > 0:
            return divmod(self._pick(self._drop_totals), self._counts.shape[1])
        return self._among(self._drop_weight)

    def _peers(self, row: int) -> Indices:
        """Returns the rows that can take over from one. A lane has such peers at both of its ends."""
        return self._resource[row] if self._grid.is_load[row] and self._random.random() < 0.5 else self._family[row]

    def _drop(self) -> Move | None:
        return (off := self.victim()) and ((off,), ())

    def _add(self) -> Move | None:
        return (on := self._among(self._sure_add_weight)) and ((), (on,))

    def _shift(self) -> Move | None:
        """Moves a run or a load by a month or two."""
        off, reach = self.victim(), 1 + (self._random.random() < 0.2)
        on = off and self._among(self._add_weight, np.array([off[0]]), off[1] - reach, off[1] + reach)
        return ((off,), (on,)) if off and on else None

    def _transfer(self) -> Move | None:
        """Moves it to another line or lane, at about the same time."""
        off = self.victim()
        on = off and self._among(self._add_weight, self._peers(off[0]), off[1] - 1, off[1] + 1)
        return ((off,), (on,)) if off and on else None

    def _merge(self) -> Move | None:
        """Replaces two neighbours with one."""
        if (off := self.victim()) is None:
            return None
        rows = np.array([off[0]]) if self._random.random() < 0.6 else self._peers(off[0])
        other = self._among(self._drop_weight, rows, off[1] - 3, off[1] + 3)
        on = other and self._among(
            self._add_weight, np.array([off[0], other[0]]), min(off[1], other[1]) - 1, max(off[1], other[1])
        )
        return ((off, other), (on,)) if other and on else None

    def _swap_months(self) -> Move | None:
        """Lets two rows of a line or of a family change months."""
        if (off := self.victim()) is None:
            return None
        rows = (self._resource if self._random.random() < 0.6 else self._family)[off[0]]
        other = self._among(self._drop_weight, rows, off[1] - 1, off[1] + 1)
        return other and ((off, other), ((off[0], other[1]), (other[0], off[1])))

    def _swap_resources(self) -> Move | None:
        """Lets two items change lines, or two sources change destinations."""
        off, grid = self.victim(), self._grid
        on = off and self._among(self._add_weight, self._family[off[0]], off[1], off[1])
        other = on and self._among(self._drop_weight, self._resource[on[0]], on[1], on[1])
        if not (off and on and other):
            return None
        back = self._resource[off[0]][grid.family[self._resource[off[0]]] == grid.family[other[0]]]
        return ((off, other), (on, (int(back[0]), off[1]))) if len(back) else None

    def _replace(self) -> Move | None:
        """Adds what the duals call for, in place of a neighbour."""
        on = self._among(self._sure_add_weight)
        off = on and self._among(self._drop_weight, self._peers(on[0]), on[1] - 1, on[1] + 2)
        return ((off,), (on,)) if on and off else None

    def _shift_chain(self) -> Move | None:
        """Moves several runs or loads of a row by a month, so that their spacing stays."""
        if (off := self.victim()) is None:
            return None
        row, step = off[0], 1 if self._random.random() < 0.5 else -1
        months = (off[1] + np.flatnonzero(self._can_lose[row, off[1] :]))[: self._random.integers(2, 5)].tolist()
        old, new = set(months), {month + step for month in months if month + step < self._counts.shape[1]}
        return (
            None
            if -1 in new
            else (tuple((row, month) for month in old - new), tuple((row, month) for month in new - old))
        )
