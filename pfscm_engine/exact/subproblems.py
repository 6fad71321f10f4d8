"""The pricing subproblems of column generation: for each farm and month, the cheapest batches that meet its demand.

All are solved at once, by a breadth-first branch and bound over arrays. One product, the pivot, is at the margin of
the relaxed answer. The others are stepped away from their relaxed values for as long as their reduced costs leave
room for an improvement, and the pivot's best response is worked out directly.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from pfscm_engine.data.numeric import ROUNDING, Floats, Indices, Mask
from pfscm_engine.progress import Monitor, Stopped

_CHUNK = 2048
"""Cells solved together, which caps both the memory and the wait for Stop."""
_STATES = 30_000
"""Partial answers kept for a chunk, shared among its open cells."""
_MOST_STEPS = 12
_TIE = 1e-7


@dataclass(frozen=True, eq=False)
class Subproblems:
    """The data of every subproblem. A cell is one farm in one month."""

    batch: Floats  # [product], in tons
    uptake: Floats  # [cell, product], per batch
    minimum: Floats  # [cell, product], in tons
    most: Floats  # [cell, product], in batches; finite
    demand: Floats  # [cell]
    ceiling: Floats  # [cell]
    weight: Floats  # [cell]: what a ton that it misses counts for

    def subset(self, cells: Indices | Mask | slice) -> "Subproblems":
        parts = self.uptake, self.minimum, self.most, self.demand, self.ceiling, self.weight
        return Subproblems(self.batch, *(part[cells] for part in parts))

    def unmet(self, batches: Floats) -> Floats:
        """[cell]: the tons of uptake that these batches leave unmet."""
        return _excess(self.demand - (self.uptake * batches).sum(axis=1))

    def missing(self, batches: Floats) -> Floats:
        """[cell]: the weighted tons of uptake and of minimums that these batches leave unmet."""
        return self.weight * (self.unmet(batches) + _excess(self.minimum - batches * self.batch).sum(axis=1))


class Patterns(NamedTuple):
    batches: Floats  # [cell, product]
    bound: Floats  # [cell]: no batches cost less. It is the cost of `batches` unless the search was cut short.


def cheapest_batches(
    problems: Subproblems, price: Floats, penalty: Floats, monitor: Monitor, fewest: Floats | None = None
) -> Patterns:
    """Minimises `price` [cell, product] per batch plus `penalty` [cell] per missing ton, from `fewest` batches up."""
    fewest = np.zeros_like(price) if fewest is None else fewest
    choice = Patterns(np.empty_like(price), np.empty(len(price)))
    for first in range(0, len(price), _CHUNK):
        if monitor.should_stop:
            raise Stopped
        chunk = slice(first, first + _CHUNK)
        search = _BranchAndBound(problems.subset(chunk), price[chunk], penalty[chunk], fewest[chunk])
        choice.batches[chunk], choice.bound[chunk] = search.run()
    return choice


def cheapest_near(
    problems: Subproblems, price: Floats, penalty: Floats, monitor: Monitor, centre: Floats, steps: int
) -> Floats:
    """Returns the cheapest batches within `steps` of the whole numbers on either side of `centre`."""
    fewest = np.clip(np.floor(centre + ROUNDING) - steps, 0, problems.most)
    most = np.clip(np.ceil(centre - ROUNDING) + steps, fewest, problems.most)
    return cheapest_batches(replace(problems, most=most), price, penalty, monitor, fewest).batches


def relaxed_batches(problems: Subproblems, price: Floats, penalty: Floats) -> tuple[Floats, Indices, Floats]:
    """Solves with fractions. Returns the batches before the pivot tops them up, the pivot, and uptake's price."""
    search = _BranchAndBound(problems, price, penalty, np.zeros_like(price))
    return search.relaxed, search.pivot, search.uptake_price


def _excess(tons: Floats) -> Floats:
    return np.where(tons > ROUNDING, tons, 0.0)


class _BranchAndBound:
    def __init__(self, problems: Subproblems, price: Floats, penalty: Floats, fewest: Floats) -> None:
        penalty = penalty * problems.weight
        self.problems, self.price, self.penalty, self.fewest = problems, price, penalty, fewest
        batch, uptake, cells = problems.batch, problems.uptake, np.arange(len(price))

        # A product's cost has three straight pieces: well under its minimum, the last batch to it, and above it.
        least = np.ceil(problems.minimum / batch - ROUNDING)
        ends = np.clip(np.stack([fewest, least - 1, least, problems.most]), fewest, problems.most)
        lengths = np.diff(ends, axis=0)
        last_tons = np.clip(problems.minimum - (least - 1) * batch, 0, batch)
        slopes = np.stack([price - penalty[:, None] * batch, price - penalty[:, None] * last_tons, price])
        self.relaxed, self.pivot, self.uptake_price = self._relax(slopes, lengths)

        self.pivot_uptake = uptake[cells, self.pivot]
        pivot_slopes, pivot_lengths = slopes[:, cells, self.pivot], lengths[:, cells, self.pivot]
        self.pivot_fewest = fewest[cells, self.pivot]
        self.pivot_if_met = self.pivot_fewest + (pivot_lengths * (pivot_slopes < 0)).sum(axis=0)
        worthwhile = pivot_slopes < penalty * self.pivot_uptake
        self.pivot_if_unmet = self.pivot_fewest + (pivot_lengths * worthwhile).sum(axis=0)

    def _relax(self, slopes: Floats, lengths: Floats) -> tuple[Floats, Indices, Floats]:
        """Takes pieces by rising cost per ton of uptake. Gives the pieces taken whole, the next one, and its cost."""
        problems, (count, products) = self.problems, self.price.shape
        cells = np.arange(count)
        slope, length, uptake = np.hstack(list(slopes)), np.hstack(list(lengths)), np.tile(problems.uptake, 3)
        ratio = np.divide(slope, uptake, out=np.where(slope < 0, -np.inf, np.inf), where=uptake > 0)
        order = ratio.argsort(axis=1, kind="stable")
        ratio = np.column_stack([ratio[cells[:, None], order], np.full(count, np.inf)])
        base = (problems.uptake * self.fewest).sum(axis=1)
        level = np.column_stack([base, (length * uptake)[cells[:, None], order]]).cumsum(axis=1)

        gainful = (ratio < 0).sum(axis=1)
        needed = (level[:, 1:] < problems.demand[:, None] - ROUNDING).sum(axis=1)
        fitting = (level[:, 1:] <= problems.ceiling[:, None] + ROUNDING).sum(axis=1)
        affordable = (ratio < self.penalty[:, None]).sum(axis=1)
        taken = np.minimum.reduce([np.maximum(gainful, needed), fitting, affordable])
        slack = (fitting >= gainful) & (level[cells, gainful] >= problems.demand - ROUNDING)
        uptake_price = np.where(slack, 0.0, np.minimum(ratio[cells, taken], self.penalty))

        is_taken = np.empty(order.shape, dtype=bool)
        is_taken[cells[:, None], order] = np.arange(3 * products) < taken[:, None]
        relaxed = self.fewest + (length * is_taken).reshape(count, 3, products).sum(axis=1)
        return relaxed, order[cells, np.minimum(taken, 3 * products - 1)] % products, uptake_price

    def _cost(self, cell: Indices, product: Indices, batches: Floats) -> Floats:
        short = self.problems.minimum[cell, product] - batches * self.problems.batch[product]
        return self.price[cell, product] * batches + self.penalty[cell] * _excess(short)

    def _respond(self, cell: Indices, uptake: Floats, cost: Floats) -> tuple[Floats, Floats]:
        """The pivot's best batches and the total cost, given the other products' uptake and cost."""
        each, lack = self.pivot_uptake[cell], self.problems.demand[cell] - uptake
        room = self.problems.ceiling[cell] + ROUNDING - uptake
        fitting = np.floor(np.divide(room, each, out=np.where(room >= 0, np.inf, -1.0), where=each > 0))
        enough = np.ceil(np.divide(lack - ROUNDING, each, out=np.zeros_like(lack), where=each > 0))
        options = np.clip([enough - 1, enough], self.pivot_if_met[cell], self.pivot_if_unmet[cell])
        options = np.minimum(options, fitting)
        totals = self._cost(cell, self.pivot[cell], options) + self.penalty[cell] * _excess(lack - each * options)
        total = np.where(fitting >= self.pivot_fewest[cell], cost + totals.min(axis=0), np.inf)
        return np.where(totals[0] < totals[1], options[0], options[1]), total

    def run(self) -> Patterns:
        problems, relaxed = self.problems, self.relaxed
        cells, products = np.arange(len(relaxed)), np.arange(relaxed.shape[1])
        own = self._cost(cells[:, None], products, relaxed)
        credit = self.uptake_price[:, None] * problems.uptake
        binding = np.where(self.uptake_price < 0, problems.ceiling, problems.demand)
        floor = (own - credit * relaxed).sum(axis=1) + self.uptake_price * binding
        # Costs are convex, so each further step adds at least as much as the first.
        rise = np.maximum(self._cost(cells[:, None], products, relaxed + 1) - own - credit, _TIE**2)
        fall = np.maximum(self._cost(cells[:, None], products, relaxed - 1) - own + credit, _TIE**2)
        headroom, legroom = problems.most - relaxed, relaxed - self.fewest
        is_other = products != self.pivot[:, None]
        ease = np.minimum(np.where(headroom > 0, rise, np.inf), np.where(legroom > 0, fall, np.inf))
        order = np.where(is_other, ease, -1.0).argsort(axis=1, kind="stable")[:, 1:]

        # A state is a cell's batches of the other products, their uptake and cost, and the least they add to `floor`.
        cell, batches, added = cells, relaxed, np.zeros(len(cells))
        uptake, cost = (problems.uptake * relaxed * is_other).sum(axis=1), (own * is_other).sum(axis=1)
        best, unexplored = relaxed.copy(), np.full(len(cells), np.inf)
        best[cells, self.pivot], best_cost = self._respond(cell, uptake, cost)
        for stepped in order.T:
            spare = best_cost[cell] - floor[cell] - added - _TIE
            kept = self._most_promising(cell, added, spare > 0, unexplored)
            if not len(kept):
                break
            cell, batches, added = cell[kept], batches[kept], added[kept]
            uptake, cost, spare = uptake[kept], cost[kept], spare[kept]
            product = stepped[cell]
            spans = []
            for slope, limit in ((fall, legroom), (rise, headroom)):
                span = np.minimum(np.floor(spare / slope[cell, product]), limit[cell, product])
                cut = span > _MOST_STEPS
                np.minimum.at(unexplored, cell[cut], (added + slope[cell, product] * (_MOST_STEPS + 1))[cut])
                spans.append(np.minimum(span, _MOST_STEPS).astype(np.intp))
            children = spans[0] + spans[1] + 1
            parent = np.repeat(np.arange(len(cell)), children)
            step = np.arange(len(parent)) - (children.cumsum() - children + spans[0])[parent]

            cell, product, batches = cell[parent], product[parent], batches[parent]
            moved = relaxed[cell, product] + step
            batches[np.arange(len(cell)), product] = moved
            change, gain = self._cost(cell, product, moved) - own[cell, product], problems.uptake[cell, product] * step
            uptake, cost = uptake[parent] + gain, cost[parent] + change
            added = added[parent] + change - self.uptake_price[cell] * gain
            response, total = self._respond(cell, uptake, cost)
            better = np.flatnonzero(total < best_cost[cell] - _TIE)
            better = better[np.lexsort((total[better], cell[better]))]
            improved, first = np.unique(cell[better], return_index=True)
            winner = better[first]
            best[improved], best_cost[improved] = batches[winner], total[winner]
            best[improved, self.pivot[improved]] = response[winner]
        return Patterns(best, np.minimum(best_cost - _TIE, floor + unexplored))

    @staticmethod
    def _most_promising(cell: Indices, added: Floats, is_open: Mask, unexplored: Floats) -> Indices:
        """The open states that fit in `_STATES`. What is dropped lowers `unexplored`, so that the bound holds."""
        states = np.flatnonzero(is_open)
        if len(states) <= _STATES:
            return states
        states = states[np.lexsort((added[states], cell[states]))]
        _, first, counts = np.unique(cell[states], return_index=True, return_counts=True)
        kept = np.arange(len(states)) - np.repeat(first, counts) < _STATES // len(first)
        np.minimum.at(unexplored, cell[states[~kept]], added[states[~kept]])
        return states[kept]
