"""Cutting planes that lift the relaxation's bound where there are set-ups and optional sites.

The lot-sizing cuts are the (l, S) inequalities of Barany, Van Roy and Wolsey and their mixed-integer rounding, on each
product's echelon stock: all of it that is in store or on its way.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse

from pfscm_engine.data.numeric import Floats, Indices, sum_by
from pfscm_engine.exact.decision_lp import is_small
from pfscm_engine.exact.formulation import Formulation
from pfscm_engine.exact.programme import NOISE, Programme, is_fractional
from pfscm_engine.exact.simplex import BASIC, Basis, LpSolution, Simplex
from pfscm_engine.model.availability import Availability
from pfscm_engine.progress import Monitor
from pfscm_engine.rules.builder import with_none
from pfscm_engine.rules.decisions import OPENS
from pfscm_engine.rules.declaration import SETUPS, STOCKS
from pfscm_engine.rules.storage import BELOW_SAFETY

_LEAST_VIOLATION = 1e-3
"""As a share of the cut's size."""
_LONGEST_SPAN = 8
_LONGEST_REGION_SPAN = 3
_LEAST_REGION_VIOLATION = 0.05
_USUAL_FULLNESS = 0.5
_SMALL_ROUNDS, _LARGE_ROUNDS = 10, 4
_ENTRIES_PER_ROUND = 40_000
_CUTS_PER_PRODUCT = 14
_DIVISORS = 3
_LARGEST_RUN = 1e15


class Cut:
    """A sum of terms that is at least `least`."""

    def __init__(self, least: float) -> None:
        self.least = least
        self.terms: list[list[np.ndarray]] = []

    def add(self, columns: Indices, coefficient: Floats | float = 1.0) -> "Cut":
        self.terms.append([part[columns >= 0] for part in np.broadcast_arrays(columns, coefficient)])
        return self


class Separator:
    """Finds the cuts that a relaxed answer breaks, for plans in which nothing is missing."""

    def __init__(self, formulation: Formulation) -> None:
        self._formulation, model = formulation, formulation.model
        self._available, self._size = Availability(model), len(formulation.programme.lower)
        self._batches = formulation.farms.batches.reshape(len(model.farms), len(model.months), -1)
        # A farm's main lane has no column, so cuts name flows by indices after the columns, and this expands them.
        columns, arcs = formulation.flows, model.arcs
        flow, cell = np.arange(columns.size).reshape(columns.shape), arcs.farm * len(model.items) + arcs.item
        self._flows, is_main = self._size + flow, columns >= formulation.upstream_columns
        arc, month = np.nonzero(~is_main & (arcs.farm >= 0)[:, None])
        main = np.full((len(model.farms) * len(model.items), len(model.months)), -1)
        main[cell[np.nonzero(is_main)[0]], np.nonzero(is_main)[1]] = flow[is_main]
        places = np.append(flow, main[cell[arc], month]), np.append(columns, columns[arc, month])
        tons = np.append(formulation.column_unit[columns], -np.ones(len(arc)))
        flows = sparse.csr_array((tons, places), (columns.size, self._size))
        self._expansion = sparse.vstack([sparse.eye_array(self._size), flows], format="csr")

    def cuts(self, values: Floats, *, sites_only: bool = False) -> tuple[sparse.csr_array, Floats]:
        """Returns the broken cuts as rows, and their lower limits."""
        model, values = self._formulation.model, np.append(self._expansion @ values, 0.0)
        found, products = list(self._site_cuts(values)), len(model.products)
        for product in np.unique(model.processes.item[model.processes.has_setup.any(axis=1)]).tolist():
            # Recovered phosphate is a supply, and use in a recipe a demand, that these cuts do not count.
            if not sites_only and product < products and product != model.items.phosphate:
                found += self._lot_sizing_cuts(values, product)
                has_rivals = len(set(model.processes.site[model.processes.item == product].tolist())) > 1
                found += (
                    ()
                    if model.processes.inputs[:, product].any() or not has_rivals
                    else self._region_cuts(values, product)
                )
        entries = [(np.full(len(term[0]), row), *term) for row, cut in enumerate(found) for term in cut.terms]
        rows, columns, coefficients = (
            map(np.concatenate, zip(*entries, strict=True)) if entries else np.zeros((3, 0), int)
        )
        matrix = sparse.csr_array((coefficients, (rows, columns)), (len(found), self._expansion.shape[0]))
        return matrix @ self._expansion, np.array([cut.least for cut in found])

    def _region_cuts(self, values: Floats, product: int) -> Iterator[Cut]:
        """Yields (l, S) cuts on what one plant sends to a region: the distributors and farms that it now serves.

        Over a span of months, that comes from the plant's stock, or is no more than the region can take from the first
        set-up on.
        """
        formulation, model, programme = self._formulation, self._formulation.model, self._formulation.programme
        arcs, stores, months, flows = model.arcs, model.stores, len(model.months), self._flows
        stocks, below = (with_none(formulation.columns[name].index) for name in (STOCKS, BELOW_SAFETY))
        opens, count = np.append(formulation.columns[OPENS].index[stores.site], -1), len(stores) + 1
        floor = np.pad(stores.safety_stock, ((0, 1), (0, 0)))
        above = values[stocks] + values[below] - floor * np.where(opens < 0, 1.0, values[opens])[:, None]
        floor_before = np.column_stack([np.append(stores.opening, 0), floor[:, :-1]])

        # What leaves a store is taken at its upper bound where it is near that. Elsewhere it is a variable of the cut.
        own = np.flatnonzero((arcs.item == product) & (arcs.source >= 0))
        most = self._available.most_flows[own]
        is_only = (model.at_farms(np.ones(len(arcs)))[arcs.farm[own], product] == 1) & (arcs.farm[own] >= 0)
        least = np.where(is_only[:, None], programme.lower[formulation.flows[own]] * model.items.batch[product], 0)
        at_upper = (arcs.farm[own] >= 0)[:, None] & (_USUAL_FULLNESS * (most - least) <= values[flows[own]] - least)
        nominal = np.where(at_upper, most, least)
        takes, extra = (
            sum_by(arcs.source[own], each, count) for each in (nominal, (values[flows[own]] - least) * ~at_upper)
        )

        made = np.flatnonzero(model.processes.item == product)
        for plant in np.unique(model.processes.site[made]).tolist():
            store, lines = model.store_at[plant, product], made[model.processes.site[made] == plant]
            runs, setups = formulation.runs[lines], formulation.columns[SETUPS].index[lines]
            sent = np.flatnonzero((arcs.source[own] == store) & (model.lanes.lead_time[arcs.lane[own]] == 0))
            # One member for each store that it sends to, and one for each lane to a farm.
            members, member = np.unique(
                np.where(arcs.sink[own[sent]] >= 0, arcs.sink[own[sent]], count + sent), return_inverse=True
            )
            sink, is_farm = np.where(members < count, members, -1), members >= count
            need = np.where(is_farm[:, None], most[(members - count).clip(min=0)], takes[sink])
            surplus = sum_by(member, values[flows[own[sent]]], len(members)) - extra[sink]
            arriving = model.on_arrival(flows + 1)[arcs.sink == store] - 1
            supply = values[arriving].sum(axis=0) + stores.given[store] + (values[runs] * (setups < 0)).sum(axis=0)
            share = values[setups].sum(axis=0)
            for last in range(months):
                if not is_fractional(values[setups[:, max(last - _LONGEST_REGION_SPAN + 1, 0) : last + 1]]).any():
                    continue
                options = []
                for first in range(max(last - _LONGEST_REGION_SPAN + 1, 0), last + 1):
                    span, before = slice(first, last + 1), slice(max(first - 1, 0), last)
                    sizes = need[:, span][:, ::-1].cumsum(axis=1)[:, ::-1] + (
                        floor[sink, last, None] - floor_before[sink, span]
                    ).clip(min=0)
                    excess = (
                        surplus[:, span].sum(axis=1)
                        - sizes @ share[span]
                        - above[sink, last]
                        - values[below[sink, before]].sum(axis=1)
                    )
                    is_in, held = excess > NOISE, stocks[store, before][: int(first > 0)]
                    violation = excess[is_in].sum() - values[held].sum() - supply[span].sum()
                    if violation > _LEAST_REGION_VIOLATION * (size := sizes[is_in].sum(axis=0)).max(initial=0) + 1:
                        options.append((violation / np.linalg.norm(size), span, before, is_in, held, size))
                if options:
                    _, span, before, is_in, held, size = max(options, key=lambda option: option[0])
                    region = sink[is_in & ~is_farm]
                    leaving = np.isin(arcs.source[own], region)[:, None] & ~at_upper[:, span]
                    is_sure = opens[region] < 0
                    cut = Cut(
                        floor[region[is_sure], last].sum()
                        + least[:, span][leaving].sum()
                        - stores.given[store, span].sum()
                    )
                    cut.add(flows[own[sent[is_in[member]]], span], -1.0).add(flows[own, span][leaving]).add(held)
                    cut.add(setups[:, span], size).add(runs[:, span][setups[:, span] < 0]).add(arriving[:, span])
                    yield (
                        cut.add(stocks[region, last])
                        .add(below[region, before.start : last + 1])
                        .add(opens[region], -floor[region, last])
                    )

    def _site_cuts(self, values: Floats) -> Iterator[Cut]:
        """Yields cuts by which a site that is partly open serves only that part of each order, and what it holds."""
        formulation, model, arcs = self._formulation, self._formulation.model, self._formulation.model.arcs
        opens, most = formulation.columns[OPENS].index, self._available.most_flows
        share = np.where(opens >= 0, values[opens], 1.0)
        partly = np.flatnonzero(
            (arcs.farm >= 0) & (share[arcs.origin] < 1 - NOISE) & formulation.programme.decision[opens[arcs.origin]]
        )
        if not len(partly):
            return
        flows, given = values[self._flows], model.stores.given.sum(axis=1)
        excess = flows - most * share[arcs.origin, None]
        for store in np.unique(arcs.source[partly]).tolist():
            own, site = partly[arcs.source[partly] == store], model.stores.site[store]
            rows, months = np.nonzero(excess[own] > _LEAST_VIOLATION * most[own] + NOISE)
            # With nothing in hand, each order has a cut of its own, which is stronger than their sum.
            groups = (
                [slice(None)] if given[store] or len(rows) > 100 else [slice(at, at + 1) for at in range(len(rows))]
            )
            for chosen, when in ((own[rows[group]], months[group]) for group in groups):
                size = most[chosen, when].sum()
                if excess[chosen, when].sum() > given[store] * (1 - share[site]) + _LEAST_VIOLATION * size + NOISE:
                    yield (
                        Cut(-given[store]).add(opens[[site]], size - given[store]).add(self._flows[chosen, when], -1.0)
                    )

    def _lot_sizing_cuts(self, values: Floats, product: int) -> list[Cut]:
        """Returns the most broken cuts for one product, over spans of months."""
        formulation, model, programme = self._formulation, self._formulation.model, self._formulation.programme
        arcs, stores, months = model.arcs, model.stores, len(model.months)
        made, own = model.processes.item == product, (stores.item == product) & stores.keeps
        runs, setups, most = (
            formulation.runs[made],
            formulation.columns[SETUPS].index[made],
            self._available.most_runs[made],
        )
        stocks, below = (formulation.columns[name].index[own] for name in (STOCKS, BELOW_SAFETY))
        carried = (arcs.item == product) & ((arcs.offer >= 0) | (model.lanes.lead_time[arcs.lane] > 0))
        if (arcs.farm[carried] >= 0).any():
            return []
        # Purchases and loads on their way both count as supply, in each month that they can be needed.
        bought, lead = formulation.flows[carried], model.lanes.lead_time[arcs.lane[carried], None]

        # Each delivery stands at the nearer of its bounds. What it lacks of an upper one counts as supply.
        batches, batch = self._batches[..., product], model.items.batch[product]
        lower, upper = programme.lower[batches], programme.upper[batches]
        at_upper = (values[batches] > (lower + upper) / 2) & (lower < upper)
        demand = batch * np.where(at_upper, upper, lower).sum(axis=0)
        unfilled = batch * np.where(at_upper, upper - values[batches], 0).sum(axis=0)
        is_sure = ~model.sites.optional[stores.site[own]]
        floor = stores.safety_stock[own] * is_sure[:, None]
        is_closing = stores.closing[own] >= floor[:, -1]
        floor[is_closing, -1] = stores.closing[own][is_closing]
        below = np.where(is_sure[:, None], below, -1)
        below[is_closing, -1] = -1
        floor, under = np.append(0.0, floor.sum(axis=0)), values[below].sum(axis=0)
        given, held = stores.given[stores.item == product].sum(axis=0), np.append(0.0, values[stocks].sum(axis=0))

        # Every span is weighed at once: the arrays below are [span], [span, month] or [span, process, month].
        month = np.arange(months)
        first, last = np.nonzero((month[:, None] <= month) & (month < month[:, None] + _LONGEST_SPAN))
        inside = (first[:, None] <= month) & (month <= last[:, None])
        arrives = (month + lead >= first[:, None, None]) & (month <= last[:, None, None])
        left = (inside * demand)[:, ::-1].cumsum(axis=1)[:, ::-1] + floor[last + 1, None]
        # The stock before the span is at least its floor, so only what is above that can meet demand.
        need = left[:, 0] - floor[first] - inside @ given
        slack = held[first] - floor[first] + inside @ (under + unfilled) + np.append(0.0, under)[first]
        slack += (arrives * values[bought]).sum(axis=(1, 2))
        is_part = is_fractional(values[setups]).any(axis=0)
        is_open = (inside @ is_part) & (need > NOISE) & (slack < need * (1 - _LEAST_VIOLATION))
        first, last, inside, arrives, left, need, slack = (
            each[is_open] for each in (first, last, inside[:, None], arrives, left, need, slack)
        )
        tons, share, has_setup = values[runs] * inside, values[setups], (setups >= 0) & inside
        sizes = np.minimum(most, np.clip(left - floor[:-1], 0, need[:, None])[:, None]) * inside
        options = [(need, sizes)]
        divisors = np.where(has_setup & (share > NOISE) & (most < need[:, None, None]), most, 0.0)
        for _ in range(_DIVISORS):
            divisor = divisors.max(axis=(1, 2), initial=0, keepdims=True)
            divisors, step = divisors * (divisors < divisor), np.maximum(divisor, NOISE)
            rest = need[:, None, None] % step
            rest *= (divisor > NOISE) & (rest > _LEAST_VIOLATION * step)
            capped = np.minimum(most, _LARGEST_RUN)
            rounded = rest * (capped // step) + np.minimum(capped % step, rest)
            options.append((rest.ravel() * np.ceil(need / step.ravel()), rounded))
        least, coefficients = (np.stack(each) for each in zip(*options, strict=True))
        by_setup = has_setup & (coefficients * share < tons)
        reached = slack + np.where(by_setup, coefficients * share, tons).sum(axis=(2, 3))
        scale = np.sqrt(np.maximum(least * sizes.max(axis=(1, 2), initial=NOISE), NOISE))
        depth = np.where(reached < least * (1 - _LEAST_VIOLATION), (least - reached) / scale, 0.0) * (least > 0)
        deepest = (-depth).argsort(axis=None, kind="stable")[: min(_CUTS_PER_PRODUCT, np.count_nonzero(depth))]

        cuts = []
        for option, at in zip(*np.divmod(deepest, len(need) or 1), strict=True):
            span, chosen = slice(first[at], last[at] + 1), by_setup[option, at]
            filled = batches[:, span][at_upper[:, span]]
            cut = Cut(least[option, at] + floor[span.start] - batch * programme.upper[filled].sum()).add(filled, -batch)
            cut.add(setups[chosen], coefficients[option, at][chosen]).add(runs[inside[at] & ~chosen])
            cut.add(bought[arrives[at]]).add(below[:, max(span.start - 1, 0) : span.stop])
            cuts.append(cut.add(stocks[:, span.start - 1] if span.start else stocks[:0, 0]))
        return cuts


def with_cuts(
    formulation: Formulation, start: Basis, effort: float, monitor: Monitor
) -> Iterator[tuple[Programme, LpSolution]]:
    """Yields the relaxation of complete plans and its answer, and then both again after each round of cuts.

    A large model gets the share `effort` of its rounds, and only the deepest cuts of each.
    """
    source, separator = formulation.programme, Separator(formulation)
    programme, rows = source.with_cap(source.missing + source.broken, 0.0), len(source.row_lower)
    opens = formulation.columns[OPENS].index[formulation.columns[OPENS].index >= 0]
    is_large = not is_small(source)
    rounds = round(_LARGE_ROUNDS * effort) if is_large else _SMALL_ROUNDS
    for done in range(rounds + 1):
        solution = Simplex(programme, programme.cost, monitor, start).solve()
        yield programme, solution
        if done == rounds:
            return
        # The sites come first, since closing them moves the flows that the other cuts are fitted to.
        matrix, least = separator.cuts(
            solution.values, sites_only=is_large and done == 0 and bool(source.decision[opens].any())
        )
        if not len(least):
            return
        if is_large and done:
            depth = (least - matrix @ solution.values) / (abs(matrix) @ source.decision.astype(float) + NOISE)
            worth = (
                (matrix != 0)
                @ (source.decision * source.cost)
                / ((matrix != 0) @ source.decision.astype(float) + NOISE)
            )
            deepest = np.sort(
                (-depth * worth).argsort(kind="stable")[: int(_ENTRIES_PER_ROUND * len(least) / matrix.nnz) + 1]
            )
            matrix, least = matrix[deepest], least[deepest]
        # A cut that no longer binds only slows the next solve.
        kept = (np.arange(len(programme.row_lower)) < rows) | (solution.basis.rows != BASIC)
        parts = {name: getattr(programme, name)[kept] for name in ("row_lower", "row_upper", "row_lazy")}
        programme = replace(programme, matrix=programme.matrix[np.flatnonzero(kept)], **parts)
        programme = programme.with_rows(matrix, least, np.full(len(least), np.inf))
        start = replace(solution.basis, rows=solution.basis.rows[kept])
