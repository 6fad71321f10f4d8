"""Plans a network at each of a range of values for one thing."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pfscm_engine.data.network import Network
from pfscm_engine.data.numeric import adjusted
from pfscm_engine.data.problems import InputError, errors_in
from pfscm_engine.data.scenarios.applying import apply_changes
from pfscm_engine.data.scenarios.change import BASE, MULTIPLY, SET, Change
from pfscm_engine.data.scenarios.checking import Scenario, scenario_network, scenario_of
from pfscm_engine.data.scenarios.wording import column_of, subject_of
from pfscm_engine.reports.comparison.outcomes import Comparison
from pfscm_engine.reports.comparison.sweeps import PERCENT, Sweep, label
from pfscm_engine.whatif.comparing import compare

MOST_POINTS = 101


def evenly(first: float, last: float, count: int) -> list[float]:
    if not (math.isfinite(first) and math.isfinite(last)) or first == last:
        raise InputError(f"A sweep from {first:g} to {last:g} goes nowhere. Give two different numbers.")
    if not 2 <= count <= MOST_POINTS:
        raise InputError(f"A sweep cannot have {count} points. Give from 2 to {MOST_POINTS}.")
    return [float(f"{value:.10g}") for value in np.round(np.linspace(first, last, count), 9) + 0.0]


def sweep(
    network: Network,
    cells: Change,
    values: Sequence[float],
    *,
    percent: bool = True,
    within: str | Scenario | None = None,
    on_point: Callable[[Sweep], object] | None = None,
    **options: Any,
) -> Sweep:
    """Moves `cells` by each of the `values` in percent, or sets them to each, on top of the scenario `within`.

    `cells` is a change whose operation and value are left out. `on_point` gets the sweep so far after each run. The
    other options are those of `compare`.
    """
    values = sorted(set(map(float, values)))
    if len(values) < 2 or not all(map(math.isfinite, values)):
        raise InputError("A sweep needs at least two different numbers.")
    if percent and values[0] < -100:
        raise InputError(f"A value cannot fall by {-values[0]:g}%. Start from −100% or more.")
    outer = Scenario(BASE) if within is None else scenario_of(network, within)
    steps = [
        replace(cells, operation=MULTIPLY if percent else SET, value=adjusted(1.0, value) if percent else value)
        for value in values
    ]
    if outer.changes:
        scenario_network(network, outer)
    if errors := errors_in(apply_changes(network, [*outer.changes, steps[0]]).problems):
        raise InputError(errors)
    subject = subject_of(cells, network.months)
    unit = PERCENT if percent else column_of(cells, network.months).unit
    points = [
        Scenario(f"{subject} {'' if percent else 'at '}{label(value, unit)}", (*outer.changes, step))
        for value, step in zip(values, steps, strict=True)
    ]
    subject += f', in "{outer.name}"' if outer.changes else ""

    def so_far(comparison: Comparison) -> Sweep:
        return Sweep(subject, unit, tuple(values[: len(comparison.outcomes)]), comparison)

    relay = (lambda comparison: on_point(so_far(comparison))) if on_point else None
    options = {"base_deliveries": False, **options}
    return so_far(compare(network, points, against=outer, on_outcome=relay, **options))
