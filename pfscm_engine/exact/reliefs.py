"""The limits that the prices of a shortage point at, each with a way to loosen it in the programme."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from pfscm_engine.data.numeric import Floats, Indices, finite, sum_by
from pfscm_engine.data.phrases import listed, months_of
from pfscm_engine.exact.formulation import TON_COST, Formulation
from pfscm_engine.exact.programme import Programme
from pfscm_engine.exact.relaxation import shortage_objective
from pfscm_engine.exact.sensitivity import perturbed, shadow_prices
from pfscm_engine.exact.simplex import Basis, LpSolution, Simplex
from pfscm_engine.model.explanations import MONTHS, CellRange
from pfscm_engine.model.obvious_causes import usual_freight
from pfscm_engine.progress import Monitor
from pfscm_engine.rules.declaration import Limit
from pfscm_engine.rules.storage import CLOSING_STOCK

_LEAST_RATE = 1e-4
_MOST_OF_A_KIND = 3


@dataclass(frozen=True, eq=False)
class Relief:
    """A scenario change to `cells`, and the bounds of the programme that it moves."""

    reason: str
    cells: CellRange
    bound: str
    """The field of `Programme`."""
    at: Indices
    per_ton: Floats | float
    """How far each ton that is added moves the bound. Infinite where a change sets it aside."""
    rate: float
    """The tons that the first ton restores, in the best place."""
    total_rate: float = 0.0
    """The tons that a ton more in every cell restores."""
    set_to: float | None = None
    """The value to set. None where tons are added."""
    unit: str = "t"
    worth: float = 0.0
    """The tons that twice the capacity would restore, if the rates held."""

    def apply(self, programme: Programme, tons: float) -> Programme:
        bounds = getattr(programme, self.bound).copy()
        bounds[self.at] += self.per_ton * (tons if self.set_to is None else 1.0)
        return replace(programme, **{self.bound: bounds})

    def price(self, solution: LpSolution) -> float:
        """Returns what one more ton in every cell takes off a solution's objective, at most."""
        prices = solution.reduced_costs if self.bound == "upper" else solution.duals
        return float((self.per_ton * -prices[self.at]).clip(min=0).sum())


def find_reliefs(formulation: Formulation, programme: Programme, start: Basis, monitor: Monitor) -> list[Relief]:
    """Returns the reliefs that the duals of the least shortage suggest. `programme` may have had others applied."""
    programme = perturbed(formulation, programme)
    objective = shortage_objective(programme)
    solution = Simplex(programme, objective, monitor, start).solve()
    return reliefs_at(formulation, programme, solution.duals / TON_COST, -solution.reduced_costs / TON_COST)


def reliefs_at(formulation: Formulation, programme: Programme, duals: Floats, rates: Floats) -> list[Relief]:
    """Returns the reliefs that these duals suggest. `rates` are the tons that a unit of each column would restore."""
    prices = shadow_prices(formulation, duals, -rates)
    return [
        *(relief for limit in prices for relief in _limits(formulation, limit, prices[limit])),
        *_closing_stock(formulation, duals),
        *_closed_lanes(formulation, programme, rates),
        *_farm_maximums(formulation, programme, rates),
    ]


def _binding_months(rates: Floats) -> tuple[int, ...]:
    return tuple(np.flatnonzero((rates > _LEAST_RATE).any(axis=0)).tolist())


def _strongest(rates: Floats) -> list[int]:
    return [at for at in (-rates).argsort(kind="stable")[:_MOST_OF_A_KIND].tolist() if rates[at] > _LEAST_RATE]


def _limits(formulation: Formulation, limit: Limit, rates: Floats) -> Iterator[Relief]:
    """Yields one relief for each table and item: of the row that binds, or of all rows where several do."""
    model, usage = formulation.model, limit.usage(formulation.model)
    keys, binds = usage.keys(), rates.max(axis=1) > _LEAST_RATE
    shown = usage.shown_items()
    for table, item in dict.fromkeys((keys[row][0], keys[row][2]) for row in np.flatnonzero(binds)):
        group = np.array([row for row, key in enumerate(keys) if (key[0], key[2]) == (table, item)])
        full, months = group[binds[group]], _binding_months(rates[group])
        if usage.window is not None:
            months = tuple(np.flatnonzero(usage.window[full].any(axis=0)).tolist())
        names, when = list(dict.fromkeys(keys[row][1] for row in full)), months_of(model.months, months)
        if len(full) == 1 and not usage.capacity[full[0], months].any():
            reason = f"{limit.subject.format(name=names[0], item=item)} has no capacity in {when}"
        else:
            at = f" at {listed(names)}" * (len(full) < len(group) or len(full) == 1 or item is None)
            reason = f"{limit.reached.format(item=shown[full[0]], at=at)} in {when}"
        key, rows = (keys[full[0]], full) if len(full) == 1 else ((table, None, item, None), group)
        block, bound, unit = (
            (formulation.columns[limit.name], "upper", formulation.column_unit)
            if limit.is_bound
            else (formulation.rows[limit.name], "row_upper", formulation.row_unit)
        )
        by_month = limit.set_by[1] == MONTHS
        index = block.index[rows][:, months if by_month else slice(None)]
        index = np.unique(index[index >= 0])
        rate = (rates[rows] if by_month else rates[rows].sum(axis=1)).max()
        worth = (rates[rows] * finite(usage.capacity[rows]).clip(min=1)).sum()
        yield Relief(
            reason,
            limit.cells(key, months),
            bound,
            index,
            1 / unit[index],
            rate,
            rates[rows].sum(),
            None,
            limit.unit,
            worth,
        )


def _closing_stock(formulation: Formulation, duals: Floats) -> Iterator[Relief]:
    model, rows = formulation.model, formulation.rows[CLOSING_STOCK.name].index
    for store in _strongest(duals[rows] * model.stores.closing):
        site, item = model.sites.names[model.stores.site[store]], model.items.names[model.stores.item[store]]
        reason, cells = (
            f"The closing stock of {item} at {site} is kept from the farms",
            CellRange("Closing stock", site, item, "Tons"),
        )
        yield Relief(reason, cells, "row_lower", rows[[store]], -np.inf, duals[rows[store]], set_to=0.0)


def _closed_lanes(formulation: Formulation, programme: Programme, rates: Floats) -> Iterator[Relief]:
    model, lanes, columns = formulation.model, formulation.model.lanes, formulation.flows
    is_closed = (programme.upper[columns] == 0) & (columns < formulation.upstream_columns)
    gains = rates[columns].clip(min=0) * (is_closed & np.isinf(lanes.cost)[model.arcs.lane])
    by_lane = sum_by(model.arcs.lane, gains.sum(axis=1), len(lanes))
    # The best lane into each site, so that one cut-off site does not hide another.
    order = (-by_lane).argsort(kind="stable")
    best = np.zeros(len(lanes), dtype=bool)
    best[order[np.unique(lanes.target[order], return_index=True)[1]]] = True
    leg = model.sites.kind[lanes.origin]
    for kind in dict.fromkeys(leg[by_lane > _LEAST_RATE]):
        for lane in _strongest(by_lane * best * (leg == kind)):
            origin, target, mode = model.lane_keys[lane]
            own, cells = (
                model.arcs.lane == lane,
                CellRange("Lanes", origin, target, "Cost per ton", detail=mode or None),
            )
            reason, usual = f"There is no open lane from {origin} to {target}", usual_freight(lanes.cost[leg == kind])
            yield Relief(reason, cells, "upper", columns[own].ravel(), np.inf, gains[own].max(), set_to=usual)


def _farm_maximums(formulation: Formulation, programme: Programme, rates: Floats) -> Iterator[Relief]:
    """Yields the maximums that keep farms from a product that there is plenty of, while others are short."""
    model, batch = formulation.model, formulation.model.items.batch
    batches = formulation.farms.batches.reshape(len(model.farms), len(model.months), -1)
    is_served = model.can_receive.transpose(0, 2, 1) & ~model.farms.has_orders[:, None, None]
    per_ton = rates[batches].clip(min=0) / batch * (np.isfinite(programme.upper[batches]) & is_served)
    for product, name in enumerate(model.products):
        own = per_ton[..., product]
        if months := _binding_months(own):
            held = np.flatnonzero((own > _LEAST_RATE).any(axis=1))
            names, alone = listed(model.farm_names[held].tolist()), len(held) == 1
            cells = np.ix_(held if alone else np.arange(len(own)), np.array(months), np.array([product]))
            if alone or not model.farms.has_orders.any():
                yield Relief(
                    f"The maximum of {name} at {names} is reached in {months_of(model.months, months)}",
                    CellRange("Farm maximum", names if alone else None, name, MONTHS, months),
                    *("upper", batches[cells][is_served[cells]], 1 / batch[product]),
                    own.max(),
                    own.sum(),
                )
