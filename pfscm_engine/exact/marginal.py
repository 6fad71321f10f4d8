"""Prices for one more ton, where a plain dual could be the price of one less."""

from dataclasses import replace

from pfscm_engine.data.numeric import Floats
from pfscm_engine.exact.formulation import Formulation
from pfscm_engine.exact.programme import Programme

_NUDGE = 0.01


def nudged(formulation: Formulation, programme: Programme) -> Programme:
    """Every limit a little looser. An idle plant has no prices of its own until it may make something."""
    row_upper, upper = programme.row_upper.copy(), programme.upper.copy()
    for rows in (formulation.supply, formulation.plants.room, formulation.distributors.room, formulation.centre.room):
        row_upper[rows] += 2 * _NUDGE
    upper[formulation.production[formulation.model.lines.exists]] += _NUDGE
    return replace(programme, row_upper=row_upper, upper=upper)


def line_prices(formulation: Formulation, programme: Programme, objective: Floats, duals: Floats) -> Floats:
    """[plant, product, month]: what one more ton of capacity takes off the objective."""
    reduced = programme.reduced_costs(objective, duals)[formulation.production]
    return (-reduced).clip(min=0) * formulation.model.lines.exists[..., None]
