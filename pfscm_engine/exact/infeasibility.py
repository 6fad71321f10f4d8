"""Infeasibility analysis: why tons are missing, or a rule is broken. Duals name suspects, and a re-solve tests each."""

import math
import threading
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pfscm_engine.data.numeric import NEGLIGIBLE_TONS, TOLERANCE
from pfscm_engine.data.phrases import listed, months_of, tons
from pfscm_engine.exact.formulation import Formulation, formulate
from pfscm_engine.exact.programme import Programme
from pfscm_engine.exact.relaxation import PENALTIES, Relaxation
from pfscm_engine.exact.reliefs import Relief, find_reliefs
from pfscm_engine.exact.simplex import Basis, LpSolution, Simplex
from pfscm_engine.exact.warm_start import WarmStart
from pfscm_engine.model.arrays import Model
from pfscm_engine.model.availability import Availability
from pfscm_engine.model.explanations import Cause, CellRange
from pfscm_engine.model.obvious_causes import farm_causes, unmakeable_products
from pfscm_engine.model.solution import Solution
from pfscm_engine.progress import Monitor
from pfscm_engine.rules import LIMITS
from pfscm_engine.rules.balance import BALANCE
from pfscm_engine.verify.check import broken_rules
from pfscm_engine.verify.figures import Figures, measure

_MOST_SUSPECTS = 16
_MOST_DOUBLINGS = 4
_WORTH_DOUBLING = 1.05
_LONGEST_CHAIN = 5
_MOST_REOPENED = 4


class _Shortage(NamedTuple):
    """The least that a model's relaxation must miss."""

    formulation: Formulation
    programme: Programme
    missing: float
    solution: LpSolution
    penalty: float


class Suspects:
    """The reliefs that a relaxation's shortage points at, each tried by a re-solve.

    This needs no plan, so it can go on beside the finish. Several threads may share the work.
    """

    def __init__(self, relaxation: Relaxation, monitor: Monitor) -> None:
        self.relaxation, self._monitor = relaxation, monitor
        formulation, relaxed = relaxation.formulation, relaxation.solution
        missing = formulation.rank(relaxed.values).missing
        self.shortage = _Shortage(formulation, formulation.programme, missing, relaxed, relaxation.penalty)
        self.farm_causes = farm_causes(formulation.model)
        self.lacks_supply = missing > sum(cause.tons_restored for cause in self.farm_causes) + NEGLIGIBLE_TONS
        self._finding = threading.Lock()
        self._locks: dict[Relief, threading.Lock] | None = None
        self._tried: dict[Relief, tuple[float, float]] = {}

    @property
    def reliefs(self) -> list[Relief]:
        """The likeliest first."""
        return list(self._found())

    def _found(self) -> dict[Relief, threading.Lock]:
        with self._finding:
            if self._locks is None:
                own = self.shortage
                told = {(each.limit.table, each.limit.name, each.limit.item) for each in self.farm_causes if each.limit}
                found = find_reliefs(own.formulation, own.programme, own.solution.basis, self._monitor)
                found = [each for each in found if (each.cells.table, each.cells.name, each.cells.item) not in told]
                found.sort(key=lambda relief: -max(relief.total_rate, relief.rate))
                self._locks = {relief: threading.Lock() for relief in found}
            return self._locks

    def tried(self) -> list[tuple[Relief, float, float]]:
        """Returns the likeliest reliefs, each with its value and the tons that it restores."""
        locks = list(self._found().items())[:_MOST_SUSPECTS] if self.lacks_supply else []
        # First those that no other thread has taken, then wait for the rest.
        for waits in (False, True):
            for relief, lock in locks:
                if lock.acquire(blocking=waits):
                    try:
                        if relief not in self._tried:
                            value, after = _relieved(self.shortage, relief, self._monitor)
                            self._tried[relief] = value, self.shortage.missing - after.missing
                    finally:
                        lock.release()
        return [(relief, *self._tried[relief]) for relief, _ in locks]


def causes_of_shortage(suspects: Suspects, plan: Solution, least_missing: float, monitor: Monitor) -> list[Cause]:
    """Returns the causes: broken rules first, then by the tons that each would restore."""
    shortage = suspects.shortage
    model, causes = shortage.formulation.model, list(suspects.farm_causes)
    figures = measure(model, plan)
    if suspects.lacks_supply:
        causes += _supply_causes(suspects, figures, monitor)
    causes += _rounding_causes(model, figures.missing_tons, shortage.missing, least_missing)
    broken = sorted(broken_rule_causes(model, plan), key=lambda cause: -cause.tons_restored)
    return broken + sorted(causes, key=lambda cause: -cause.tons_restored)


def _supply_causes(suspects: Suspects, figures: Figures, monitor: Monitor) -> list[Cause]:
    shortage, causes = suspects.shortage, []
    model = shortage.formulation.model
    for relief, value, restored in suspects.tried():
        if restored > NEGLIGIBLE_TONS:
            if relief.set_to is None:
                effect = f"1 {relief.unit} more restores {tons(min(relief.rate, restored))}"
                effect += f", and enough more restores {tons(restored)}"
            else:
                effect = (
                    f"{'opening it' if relief.cells.table == 'Lanes' else 'giving it up'} restores {tons(restored)}"
                )
            sentence = f"{what_is_missing(model, figures, relief.cells)} {relief.reason}; {effect}."
            causes.append(Cause(sentence, relief.cells, restored, "add" if relief.set_to is None else "set", value))
    causes += _no_mine_cause(shortage, figures, monitor)
    causes += structural_causes(shortage.formulation, shortage.solution.basis, figures, monitor)
    if not causes:
        causes += _joint_cause(shortage, figures, suspects.reliefs, monitor)
    if reasons := unmakeable_products(model, Availability(model)):
        blocked = figures.missing_minimum[:, list(reasons)].sum() + (not causes) * figures.missing_uptake.sum()
        if blocked := min(float(blocked), shortage.missing):
            causes.append(
                Cause(f"Up to {tons(blocked)} are missing because {'; '.join(reasons.values())}.", None, blocked)
            )
    return causes


def _least_shortage(programme: Programme, start: _Shortage, monitor: Monitor) -> _Shortage:
    """Solves a relieved programme. Costs stay in, or every pivot would tie once nothing is missing."""
    solution = Simplex(programme, programme.penalised(start.penalty), monitor, start.solution.basis, far=True).solve()
    missing = start.formulation.rank(solution.values).missing
    return start._replace(programme=programme, missing=missing, solution=solution)


def _relieved(shortage: _Shortage, relief: Relief, monitor: Monitor) -> tuple[float, _Shortage]:
    """Returns a value for the relief that restores about all that it can, and the shortage that is left."""
    model, programme = shortage.formulation.model, shortage.programme
    if relief.set_to is not None:
        return relief.set_to, _least_shortage(relief.apply(programme, relief.set_to), shortage, monitor)
    value = float(math.ceil(shortage.missing / relief.total_rate - TOLERANCE) or 1)
    if relief.cells.table == "Farm maximum" and relief.cells.item:
        batch = float(model.items.batch[model.products.index(relief.cells.item)])
        value = math.ceil(value / batch) * batch
    after = _least_shortage(relief.apply(programme, value), shortage, monitor)
    for _ in range(_MOST_DOUBLINGS):
        if not NEGLIGIBLE_TONS < after.missing < shortage.missing - NEGLIGIBLE_TONS:
            break
        # Each further ton restores less than the last, so the prices show where doubling cannot pay.
        most_gained = min(after.missing, value * relief.price(after.solution) / shortage.penalty)
        if most_gained < (_WORTH_DOUBLING - 1) * (shortage.missing - after.missing):
            break
        doubled = _least_shortage(relief.apply(programme, 2 * value), after, monitor)
        if shortage.missing - doubled.missing < _WORTH_DOUBLING * (shortage.missing - after.missing):
            break
        value, after = 2 * value, doubled
    return value, after


def _no_mine_cause(shortage: _Shortage, figures: Figures, monitor: Monitor) -> Iterator[Cause]:
    """Tries free phosphate where none is on sale, since there is then no capacity to price."""
    formulation, model, phosphate = (
        shortage.formulation,
        shortage.formulation.model,
        shortage.formulation.model.items.phosphate,
    )
    if len(model.centre) and model.processes.inputs[:, phosphate].any() and phosphate not in model.offers.item:
        rows, programme = formulation.rows[BALANCE.name].index[model.stores.item == phosphate], shortage.programme
        lower, upper = programme.row_lower.copy(), programme.row_upper.copy()
        lower[rows], upper[rows] = -np.inf, np.inf
        after = _least_shortage(replace(programme, row_lower=lower, row_upper=upper), shortage, monitor)
        centre = model.sites.names[model.stores.site[model.centre[0]]]
        if (restored := shortage.missing - after.missing) > NEGLIGIBLE_TONS:
            reason = f"Phosphate comes only from {centre}; a mine would restore up to {tons(restored)}."
            yield Cause(f"{what_is_missing(model, figures, None)} {reason}", None, restored)


def structural_causes(formulation: Formulation, basis: Basis, figures: Figures, monitor: Monitor) -> list[Cause]:
    """Tries the model without its lead times, and with each closed site open, since neither has a price."""
    model, sites, lanes = formulation.model, formulation.model.sites, formulation.model.lanes
    trials: list[tuple[Model, str]] = []
    if lanes.lead_time.any():
        origins = listed(list(dict.fromkeys(sites.names[lanes.origin[lanes.lead_time > 0]])))
        reason = f"Loads from {origins} take too long to arrive; with no lead times, or with more in transit, there"
        trials.append((replace(model, lanes=replace(lanes, lead_time=0 * lanes.lead_time)), f"{reason} would be"))
    for site in np.flatnonzero(sites.closed)[:_MOST_REOPENED]:
        reopened = replace(sites, closed=sites.closed & (np.arange(len(sites)) != site))
        trials.append((replace(model, sites=reopened), f"{sites.names[site]} is closed; open, it would bring"))
    start, causes = WarmStart.of(formulation, basis), []
    # Any decisions are free in the trials, so they are free here too.
    before = _least_missing(model, start, monitor) if trials else 0.0
    for trial, reason in trials:
        if (restored := before - _least_missing(trial, start, monitor)) > TOLERANCE:
            causes.append(
                Cause(f"{what_is_missing(model, figures, None)} {reason} {tons(restored)} more.", None, restored)
            )
    return causes


def _least_missing(model: Model, start: WarmStart, monitor: Monitor) -> float:
    formulation = formulate(model, last_resorts=True)
    programme, basis = formulation.programme, start.basis_for(formulation)
    return formulation.rank(
        Simplex(programme, programme.penalised(PENALTIES[0]), monitor, basis, far=True).best_values()
    ).missing


def _joint_cause(shortage: _Shortage, figures: Figures, reliefs: list[Relief], monitor: Monitor) -> Iterator[Cause]:
    """Finds limits that bind together, so that relieving any one alone restores nothing."""
    chain: list[Relief] = []
    after = shortage
    while reliefs and len(chain) < _LONGEST_CHAIN:
        chain.append(max(reliefs, key=lambda relief: max(relief.total_rate, relief.rate)))
        after = _relieved(after, chain[-1], monitor)[1]
        if (restored := shortage.missing - after.missing) > NEGLIGIBLE_TONS:
            lead = what_is_missing(shortage.formulation.model, figures, None)
            reasons = " ".join(f"{reason}." for reason in dict.fromkeys(relief.reason for relief in chain))
            yield Cause(f"{lead} {reasons} Only relieving these together restores {tons(restored)}.", None, restored)
            return
        reliefs = find_reliefs(after.formulation, after.programme, after.solution.basis, monitor)


def what_is_missing(model: Model, figures: Figures, limit: CellRange | None) -> str:
    """Returns a sentence such as "Oct: 4,200 t of uptake are missing.", for the months that the limit can affect."""
    uptake, minimum = figures.missing_uptake.sum(axis=0), figures.missing_minimum.sum(axis=(0, 1))
    months = np.flatnonzero(uptake + minimum)
    if limit and limit.months and (months >= limit.months[0]).any():
        months = months[months >= limit.months[0]]
    parts = ((uptake[months].sum(), "uptake"), (minimum[months].sum(), model.minimums_name))
    what = listed([f"{tons(amount)} of {kind}" for amount, kind in parts if amount] or ["no tons"])
    when = months_of(model.months, months.tolist() or range(len(model.months)))
    return f"{'M' + when[1:] if when.startswith('month') else when}: {what} are missing."


def _rounding_causes(model: Model, missing: float, relaxed: float, least: float) -> Iterator[Cause]:
    """Explains what the plan misses beyond the relaxation: the part that is proven, and the part that is not."""
    noticeable = 0.01 * missing + NEGLIGIBLE_TONS / 2
    if (whole := least - relaxed) > noticeable:
        sentence = (
            f"{tons(whole)} are missing only because farms take whole batches and plants make whole tons. "
            "Smaller batches, wider farm limits or a little more supply would restore them."
        )
        yield Cause(sentence, None, whole)
    if (unproven := missing - max(least, relaxed)) > noticeable:
        sentence = f"No limit is proven to cause {tons(unproven)} of what is missing: a better plan may deliver them."
        if model.shares_shortage:
            sentence = (
                f"Up to {tons(unproven)} more than the least are missing, since priorities and shares come first."
            )
        yield Cause(sentence, None, unproven)


def broken_rule_causes(model: Model, plan: Solution) -> Iterator[Cause]:
    """Explains the rules that stock on hand, or stock that must be left, forces a plan to break."""
    for limit in (limit for limit in LIMITS.values() if limit.can_overflow):
        usage = limit.usage(model)
        overflow, keys = usage.used(plan) - usage.capacity, usage.keys()
        for row in np.flatnonzero((overflow > TOLERANCE).any(axis=1)):
            most, months = float(overflow[row].max()), tuple(np.flatnonzero(overflow[row] > TOLERANCE).tolist())
            why = "Opening stock cannot all be placed: the" if months[0] == 0 else "The"
            where = f"{limit.name.lower()}{f' for {keys[row][2]}' if keys[row][2] else ''} at {keys[row][1]}"
            sentence = (
                f"{why} {where} overflows by up to {tons(most)} in {months_of(model.months, months)}. "
                f"It holds {tons(usage.capacity[row, months[0]])}."
            )
            yield Cause(sentence, limit.cells(keys[row], months), float(overflow[row].clip(min=0).sum()), "add", most)
    stores = model.stores
    for rule in broken_rules(model, plan):
        if rule.rule == "Recipe" and stores.in_transit.any():
            sentence = f"{rule.site} has no use for {tons(rule.tons)} of {rule.item} that arrives in {rule.month}."
            yield Cause(f"{sentence} Give it a row in Storage.", None, rule.tons)
    for store in np.flatnonzero(stores.closing - plan.stocks[:, -1] > TOLERANCE):
        site, reached, wanted = stores.site[store], max(float(plan.stocks[store, -1]), 0.0), stores.closing[store]
        name, item, room = model.sites.names[site], model.items.names[stores.item[store]], model.sites.room[site, -1]
        too_small = stores.closing[(stores.site == site) & stores.in_warehouse].sum() > room
        why = f"its warehouse holds {tons(room)}" if too_small else "no more can get there in time"
        sentence = (
            f"Closing stock at {name} is out of reach: {tons(reached)} of {item} against {tons(wanted)}, as {why}."
        )
        yield Cause(sentence, CellRange("Closing stock", name, item, "Tons"), float(wanted - reached), "set", reached)
