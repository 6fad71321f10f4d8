"""Rounds production to whole tons a few lines at a time, and lets the others and the lanes make up for it."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from pfscm_engine.data.numeric import Floats, Indices
from pfscm_engine.exact.formulation import Formulation
from pfscm_engine.exact.programme import NOISE, Programme, dot, is_fractional
from pfscm_engine.exact.proximity import Proximity, ProximityProgramme
from pfscm_engine.exact.simplex import Basis, Infeasible, LpSolution, Simplex
from pfscm_engine.progress import Monitor
from pfscm_engine.rules.supply import LINE_HOURS

_SINGLE_STEPS = 8
"""With this few fractions left, each is tried both ways."""
_SHARE_AT_ONCE = 0.3
_BOLD_SHARE = 0.6
_MOST_RETREATS = 12
_MOST_WAVES = 16
_MOST_RELEASES = 40
_MOST_VAIN_RELEASES = 3


def round_runs(
    programme: Programme,
    penalty: float,
    negligible: float,
    start: Basis,
    monitor: Monitor,
    preferred: Floats | None = None,
) -> Floats:
    """Returns the values with production in whole tons.

    Lines that are within a ton of `preferred` are first rounded to it, all together, if that breaks no rule.
    While a step costs less than `negligible`, the next is bolder, and no line is tried both ways.
    """
    dive = _Dive(programme, programme.penalised(penalty), start, monitor)
    if preferred is not None:
        dive.round_to(preferred)
    dive.round_the_rest(negligible)
    return dive.values


class _Dive:
    """Fixes lines and solves again. Each is boxed between the whole tons on either side, or fractions would wander."""

    def __init__(self, programme: Programme, objective: Floats, start: Basis, monitor: Monitor) -> None:
        self._programme, self._objective = programme, objective
        self._simplex = Simplex(programme, objective, monitor, start)
        self._lines = np.flatnonzero(programme.integer & ~programme.decision & (programme.lower < programme.upper))
        self._is_settled = np.zeros(len(self._lines), dtype=bool)
        self._releases, self._vain_releases = 0, 0
        self.values = self._simplex.best_values()
        self._box(self.values)

    def round_to(self, preferred: Floats) -> None:
        wanted = preferred[self._lines]
        cells = np.flatnonzero((self._lower < self._upper) & (self._lower <= wanted) & (wanted <= self._upper))
        if not len(cells):
            return
        if (tried := self._fixed(cells, wanted[cells])) is None or self._breaks_more(tried):
            self._unfix(cells)
        else:
            self.values = tried

    def round_the_rest(self, negligible: float) -> None:
        share, retreats, is_cheap = _SHARE_AT_ONCE, 0, False
        while len(fractional := np.flatnonzero(is_fractional(tons := self.values[self._lines]))):
            nearest = np.round(tons)
            fractional = fractional[np.abs(tons - nearest)[fractional].argsort(kind="stable")]
            few_left = len(fractional) <= _SINGLE_STEPS
            count = math.ceil(_BOLD_SHARE * len(fractional)) if is_cheap else 1 if few_left else share * len(fractional)
            cells = fractional[: max(int(count), 1)]
            tried = self._fixed(cells, nearest[cells])
            overdraws, was_bold, is_cheap = self._breaks_more(tried), is_cheap, self._loss(tried) < negligible
            if len(cells) > 1 and (overdraws or (was_bold and not is_cheap)) and retreats < _MOST_RETREATS:
                self._unfix(cells)
                share, retreats, is_cheap = share if was_bold else share / 2, retreats + 1, False
                continue
            if tried is None:
                tried = self._fixed(cells, self._lower[cells])
            elif len(cells) == 1 and (overdraws or (few_left and not is_cheap)):
                tried = self._the_better_way(cells, tried)
            if tried is None:
                raise Infeasible
            self._is_settled[cells] = True
            self.values = self._released(tried) if self._breaks_more(tried) else tried
            share = min(share * 1.5, _SHARE_AT_ONCE)

    def _the_better_way(self, cell: Indices, tried: Floats) -> Floats | None:
        tons = np.round(tried[self._lines[cell]])
        other = self._fixed(cell, self._lower[cell] + self._upper[cell] - tons)
        if self._loss(other) < self._loss(tried):
            return other
        self._simplex.rebound(self._lines[cell], tons, tons)
        return tried

    def _released(self, overdrawn: Floats) -> Floats:
        """Lets the unsettled lines out of their boxes for one solve, to make what the settled ones no longer do."""
        if self._releases >= _MOST_RELEASES or self._vain_releases >= _MOST_VAIN_RELEASES:
            return overdrawn
        lines = self._lines[~self._is_settled]
        self._simplex.rebound(lines, self._programme.lower[lines], self._programme.upper[lines])
        values = self._simplex.best_values()
        self._releases += 1
        self._vain_releases += self._breaks_more(values)
        self._box(values)
        return values

    def _box(self, values: Floats) -> None:
        tons = values[self._lines]
        self._lower, self._upper = np.floor(tons + NOISE), np.ceil(tons - NOISE)
        self._simplex.rebound(self._lines, self._lower, self._upper)

    def _fixed(self, cells: Indices, tons: Floats) -> Floats | None:
        """Fixes these lines and solves. None where there are no materials for so many tons."""
        self._simplex.rebound(self._lines[cells], tons, tons)
        try:
            return self._simplex.best_values()
        except Infeasible:
            return None

    def _unfix(self, cells: Indices) -> None:
        self._simplex.rebound(self._lines[cells], self._lower[cells], self._upper[cells])

    def _loss(self, tried: Floats | None) -> float:
        return np.inf if tried is None else dot(self._objective, tried - self.values)

    def _breaks_more(self, tried: Floats | None) -> bool:
        return tried is None or dot(self._programme.broken, tried - self.values) > NOISE


def round_in_waves(
    formulation: Formulation,
    source: Programme,
    objective: Floats,
    relaxed: LpSolution,
    proximity: Proximity | None,
    monitor: Monitor,
) -> Floats | None:
    """Returns whole values for a model with no uptake to meet, or None where a step leaves no answer.

    Each wave fixes every fractional run at once, and all else may adjust, so each is a short dual simplex. The
    deliveries follow in the same way, rounded down.
    """
    no_fees = np.zeros(len(relaxed.values))
    near = ProximityProgramme(
        replace(source, cost=objective), *((proximity.values, proximity.fees) if proximity else (no_fees, no_fees))
    )
    programme, basis = (
        near.programme,
        near.basis(
            relaxed.lean_basis if len(no_fees) == len(formulation.column_unit) else relaxed.basis, relaxed.values
        ),
    )
    simplex = Simplex(programme, programme.cost, monitor, basis)
    values = simplex.best_values()
    is_complete = dot(programme.missing, values) <= NOISE
    is_free = programme.integer & ~programme.decision & (programme.lower < programme.upper)
    is_run = near.source_of(np.arange(len(no_fees)) < formulation.upstream_columns)
    runs, hours = np.flatnonzero(is_free & is_run), formulation.rows[LINE_HOURS.name].index.ravel()
    on_lines = programme.matrix[:, runs][hours]

    def fixed(columns: Indices, *roundings: Floats) -> Floats | None:
        found = None
        for tons in roundings:
            simplex.rebound(columns, tons, tons)
            with suppress(Infeasible):
                found = simplex.best_values()
                # Where tons are missing already, a little more or less is no reason to try the other way.
                if dot(programme.broken + programme.missing * is_complete, found - values) <= NOISE:
                    break
        return found

    for left in reversed(range(_MOST_WAVES)):
        tons = values[runs]
        if not (fractional := is_fractional(tons)).any():
            break
        # Up where the line has the hours, since a surplus can be stored and a lack may not be made good.
        up, down = np.ceil(tons - NOISE), np.floor(tons + NOISE)
        spare = (programme.row_upper - programme.matrix @ values)[hours] - on_lines @ (up - tons)
        chosen = fractional | (left == 0)
        fitting = np.where(on_lines.T @ (spare < 0) > 0, down, up)
        if (found := fixed(runs[chosen], fitting[chosen], down[chosen])) is None:
            return None
        values = found
    simplex.rebound(runs, *[np.round(values[runs])] * 2)

    own = np.flatnonzero(is_free & ~is_run)
    for left in reversed(range(_MOST_WAVES // 4)):
        if not (fractional := is_fractional(values[own])).any():
            break
        wave = own[fractional | (left == 0)]
        down, up = np.floor(values[wave] + NOISE), np.ceil(values[wave] - NOISE)
        is_short = programme.missing[wave] > 0
        if (found := fixed(wave, np.where(is_short, up, down))) is None:
            return None
        values = found
    return near.joined(values)
