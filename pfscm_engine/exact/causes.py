"""Why tons are missing, or a rule is broken. Prices name the suspects, and a re-solve measures each."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pfscm_engine.data.numeric import NEGLIGIBLE_TONS, TOLERANCE
from pfscm_engine.data.phrases import listed, months_of, tons
from pfscm_engine.exact.formulation import Formulation, formulate
from pfscm_engine.exact.relaxation import Relaxation
from pfscm_engine.exact.reliefs import Relief, find_reliefs
from pfscm_engine.exact.simplex import Basis, Simplex
from pfscm_engine.model.arrays import Model
from pfscm_engine.model.explanations import Cause, Limit
from pfscm_engine.model.farm_causes import farm_causes
from pfscm_engine.model.obvious_causes import unmakeable_products
from pfscm_engine.progress import Monitor
from pfscm_engine.reports.figures import Figures, measure
from pfscm_engine.reports.flows import Flows

_MOST_SUSPECTS = 16
_MOST_DOUBLINGS = 4
_WORTH_DOUBLING = 1.05
_LONGEST_CHAIN = 5


class _Shortage(NamedTuple):
    """The least that a model's relaxation must miss."""

    formulation: Formulation
    missing: float
    basis: Basis
    penalty: float


def causes_of_shortage(relaxation: Relaxation, flows: Flows, least_missing: float, monitor: Monitor) -> list[Cause]:
    """Broken rules first, then by the tons that each would restore."""
    formulation = relaxation.formulation
    model, figures = formulation.model, measure(formulation.model, flows)
    solution = relaxation.solution
    shortage = _Shortage(formulation, formulation.rank(solution.values).missing, solution.basis, relaxation.penalty)
    causes = farm_causes(model)
    if shortage.missing > sum(cause.tons_restored for cause in causes) + NEGLIGIBLE_TONS:
        causes += _supply_causes(shortage, figures, causes, monitor)
    causes += _rounding_causes(figures.missing_tons, shortage.missing, least_missing)
    broken = sorted(_broken_rules(formulation, flows), key=lambda cause: -cause.tons_restored)
    return broken + sorted(causes, key=lambda cause: -cause.tons_restored)


def _supply_causes(shortage: _Shortage, figures: Figures, known: list[Cause], monitor: Monitor) -> list[Cause]:
    model = shortage.formulation.model
    told = {(cause.limit.table, cause.limit.name, cause.limit.item) for cause in known if cause.limit}
    reliefs = find_reliefs(shortage.formulation, shortage.basis, monitor)
    reliefs = [relief for relief in reliefs if (relief.limit.table, relief.limit.name, relief.limit.item) not in told]
    causes = []
    for relief in sorted(reliefs, key=lambda relief: -max(relief.total_rate, relief.rate))[:_MOST_SUSPECTS]:
        value, after = _relieved(shortage, relief, monitor)
        if (restored := shortage.missing - after.missing) > NEGLIGIBLE_TONS:
            if relief.set_to is None:
                effect = f"1 t more restores {tons(min(relief.rate, restored))}, and enough of it {tons(restored)}"
            else:
                effect = (
                    f"{'opening it' if relief.limit.table == 'Lanes' else 'giving it up'} restores {tons(restored)}"
                )
            sentence = f"{_what_is_missing(model, figures, relief.limit)} {relief.reason}; {effect}."
            causes.append(Cause(sentence, relief.limit, restored, "add" if relief.set_to is None else "set", value))
    causes += _no_mine_cause(shortage, figures, monitor)
    if not causes:
        causes += _joint_cause(shortage, figures, reliefs, monitor)
    if reasons := unmakeable_products(model):
        blocked = figures.missing_minimum[:, list(reasons)].sum() + (not causes) * figures.missing_uptake.sum()
        if blocked := min(float(blocked), shortage.missing):
            causes.append(
                Cause(f"Up to {tons(blocked)} are missing because {'; '.join(reasons.values())}.", None, blocked)
            )
    return causes


def _least_shortage(model: Model, start: _Shortage, monitor: Monitor) -> _Shortage:
    """Costs stay in the objective: without them every pivot ties once nothing is missing, and the solver wanders."""
    formulation = formulate(model)
    objective = formulation.programme.penalised(start.penalty)
    solution = Simplex(formulation.programme, objective, monitor, start.basis, far=True).solve()
    return _Shortage(formulation, formulation.rank(solution.values).missing, solution.basis, start.penalty)


def _relieved(shortage: _Shortage, relief: Relief, monitor: Monitor) -> tuple[float, _Shortage]:
    """A value for the relief that restores about all that it can, and the shortage that is left."""
    model = shortage.formulation.model
    if relief.set_to is not None:
        return relief.set_to, _least_shortage(relief.apply(model, relief.set_to), shortage, monitor)
    value = float(math.ceil(shortage.missing / relief.total_rate - TOLERANCE) or 1)
    if relief.limit.table == "Farm maximum" and relief.limit.item:
        batch = float(model.batch[model.products.index(relief.limit.item)])
        value = math.ceil(value / batch) * batch
    after = _least_shortage(relief.apply(model, value), shortage, monitor)
    for _ in range(_MOST_DOUBLINGS):
        if not NEGLIGIBLE_TONS < after.missing < shortage.missing - NEGLIGIBLE_TONS:
            break
        doubled = _least_shortage(relief.apply(model, 2 * value), after, monitor)
        if shortage.missing - doubled.missing < _WORTH_DOUBLING * (shortage.missing - after.missing):
            break
        value, after = 2 * value, doubled
    return value, after


def _no_mine_cause(shortage: _Shortage, figures: Figures, monitor: Monitor) -> Iterator[Cause]:
    """With no seller of phosphate there is no capacity to price, so this tries the model with no need for any."""
    model = shortage.formulation.model
    if model.centre.names and model.recipe[:, 0].any() and not (model.offers.material == 0).any():
        recipe = model.recipe * (np.arange(len(model.materials)) > 0)
        centre = replace(model.centre, room=model.centre.room + np.inf)
        after = _least_shortage(replace(model, recipe=recipe, centre=centre), shortage, monitor)
        if (restored := shortage.missing - after.missing) > NEGLIGIBLE_TONS:
            reason = f"Phosphate comes only from {model.centre.names[0]}; a mine would restore up to {tons(restored)}."
            yield Cause(f"{_what_is_missing(model, figures, None)} {reason}", None, restored)


def _joint_cause(shortage: _Shortage, figures: Figures, reliefs: list[Relief], monitor: Monitor) -> Iterator[Cause]:
    """Limits that bind together, so that relieving any one alone restores nothing."""
    chain: list[Relief] = []
    after = shortage
    while reliefs and len(chain) < _LONGEST_CHAIN:
        chain.append(max(reliefs, key=lambda relief: max(relief.total_rate, relief.rate)))
        after = _relieved(after, chain[-1], monitor)[1]
        if (restored := shortage.missing - after.missing) > NEGLIGIBLE_TONS:
            lead = _what_is_missing(shortage.formulation.model, figures, None)
            reasons = " ".join(f"{reason}." for reason in dict.fromkeys(relief.reason for relief in chain))
            yield Cause(f"{lead} {reasons} Only relieving these together restores {tons(restored)}.", None, restored)
            return
        reliefs = find_reliefs(after.formulation, after.basis, monitor)


def _what_is_missing(model: Model, figures: Figures, limit: Limit | None) -> str:
    """Such as "Oct: 4,200 t of uptake are missing.", for the months that the limit can affect."""
    uptake, minimum = figures.missing_uptake.sum(axis=0), figures.missing_minimum.sum(axis=(0, 1))
    months = np.flatnonzero(uptake + minimum)
    if limit and limit.months and (months >= limit.months[0]).any():
        months = months[months >= limit.months[0]]
    parts = ((uptake[months].sum(), "uptake"), (minimum[months].sum(), "farm minimums"))
    what = listed([f"{tons(amount)} of {kind}" for amount, kind in parts if amount] or ["no tons"])
    when = months_of(model.months, months.tolist() or range(len(model.months)))
    return f"{'M' + when[1:] if when.startswith('month') else when}: {what} are missing."


def _rounding_causes(missing: float, relaxed: float, least: float) -> Iterator[Cause]:
    """What the plan misses beyond the relaxation: the part that is proven to be needed, and the part that is not."""
    noticeable = 0.01 * missing + NEGLIGIBLE_TONS / 2
    if (whole := least - relaxed) > noticeable:
        sentence = (
            f"{tons(whole)} are missing only because farms take whole batches and plants make whole tons. "
            "Smaller batches, wider farm limits or a little more supply would restore them."
        )
        yield Cause(sentence, None, whole)
    if (unproven := missing - max(least, relaxed)) > noticeable:
        sentence = f"No limit is proven to cause {tons(unproven)} of what is missing: a better plan may deliver them."
        yield Cause(sentence, None, unproven)


def _broken_rules(formulation: Formulation, flows: Flows) -> Iterator[Cause]:
    model = formulation.model
    stocks = flows.plant_stock, flows.distributor_stock, flows.centre_stock
    for (table, block), stock in zip(formulation.store_blocks.items(), stocks, strict=True):
        stores, overflow = block.stores, stock.sum(axis=1) - block.stores.room[:, None]
        for site in np.flatnonzero((overflow > TOLERANCE).any(axis=1)):
            name, most = stores.names[site], float(overflow[site].max())
            months = tuple(np.flatnonzero(overflow[site] > TOLERANCE).tolist())
            why = "Opening stock cannot all be placed: the" if months[0] == 0 else "The"
            sentence = (
                f"{why} warehouse at {name} overflows by up to {tons(most)} in {months_of(model.months, months)}. "
                f"It holds {tons(stores.room[site])}."
            )
            limit = Limit(table, name, None, "Warehouse capacity", months)
            yield Cause(sentence, limit, float(overflow[site].clip(min=0).sum()), "add", most)
        for site, item in np.argwhere(stores.closing - stock[..., -1] > TOLERANCE):
            name, reached, wanted = (
                stores.names[site],
                max(float(stock[site, item, -1]), 0.0),
                stores.closing[site, item],
            )
            what = model.materials[0] if block is formulation.centre else model.products[item]
            too_small = stores.closing[site].sum() > stores.room[site]
            why = f"its warehouse holds {tons(stores.room[site])}" if too_small else "no more can get there in time"
            sentence = (
                f"Closing stock at {name} is out of reach: {tons(reached)} of {what} against {tons(wanted)}, as {why}."
            )
            yield Cause(sentence, Limit("Closing stock", name, what, "Tons"), float(wanted - reached), "set", reached)
