"""Checks format 2's recipes and lines against the Production rows that use them."""

from collections import defaultdict
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter

import numpy as np

from pfscm_engine.data.checks.common import cached_by_sheets, cached_by_table, list_column
from pfscm_engine.data.network import Network
from pfscm_engine.data.numeric import TOLERANCE
from pfscm_engine.data.parsing.names import fold
from pfscm_engine.data.phrases import listed, tons
from pfscm_engine.data.problems import Problem, Severity, place_of
from pfscm_engine.data.sheets import BY_MONTH
from pfscm_engine.data.table import Table


@cached_by_table
def check_recipe_circles(recipes: Table) -> Iterator[Problem]:
    """Finds a recipe that needs its own product, however indirectly."""
    pairs = recipes.columns("Product", "Material")
    needs: dict[str, list[str]] = defaultdict(list)
    for item, material in pairs:
        if item and material:
            needs[item].append(material)
    try:
        TopologicalSorter(needs).prepare()
    except CycleError as error:
        circle = error.args[1][::-1]
        chain = ", which needs ".join(f'"{item}"' for item in circle[1:])
        message = f'The recipe of "{circle[0]}" needs itself: it needs {chain}. Remove or correct one of those rows.'
        yield Problem.at(recipes, pairs.index((circle[0], circle[1])), 1, message)


@cached_by_table
def check_recipe_names(production: Table, recipes: Table) -> Iterator[Problem]:
    named: dict[str, dict[str, int]] = defaultdict(dict)
    spellings: dict[tuple[str, str], int] = {}
    rows, at = recipes.columns("Product", "Recipe"), recipes.sheet.position("Recipe")
    for row, (item, recipe) in enumerate(rows):
        named[item].setdefault(recipe, row)
        if isinstance(recipe, str) and rows[first := spellings.setdefault((item, fold(recipe)), row)][1] != recipe:
            there = place_of(recipes, first, at)
            yield Problem.at(recipes, row, at, f'"{recipe}" is spelt differently at {there}. Use one spelling.')
    known, faults = set(recipes.names("Recipe")), {}
    for row, (item, recipe) in enumerate(production.columns("Product", "Recipe")):
        own = [f'"{name}"' if name else "a blank for the usual one" for name in named[item]]
        way_out = f"Give {listed(own, 6, 'or')}." if own else "Add it to Recipes, or clear this cell."
        if recipe is None and own and None not in named[item]:
            faults[row] = f'Recipe is blank, but "{item}" has only named recipes. {way_out}'
        elif recipe and recipe in known and recipe not in named[item]:
            faults[row] = f'"{item}" has no recipe "{recipe}". {way_out}'
    yield from list_column(production, "Recipe", faults)


@cached_by_sheets("Production", "Lines", BY_MONTH)
def check_lines(network: Network) -> Iterator[Problem]:
    production, lines = network["Production"], network["Lines"]
    hours_of = dict(zip(lines.columns("Manufacturer", "Line"), lines.monthly, strict=True))
    keys, known = production.columns("Manufacturer", "Line"), set(lines.names("Line"))
    lacking = {
        row: f'"{plant}" has no line "{line}". Add it to Lines, or correct the name.'
        for row, (plant, line) in enumerate(keys)
        if plant and line and line in known and (plant, line) not in hours_of
    }
    yield from list_column(production, "Line", lacking)

    has_line, rates = production.filled("Line"), network.by_month("Production", "Rate")
    no_rate = has_line & ~production.filled("Rate") & np.isnan(rates).any(axis=1)
    message = "A row with a Line needs a Rate, which turns its tons into hours. Type one, or clear the Line."
    yield from list_column(production, "Rate", no_rate, message)
    for header in ("Rate", "Set-up hours"):
        unused = ~has_line & (production.numbers(header) > 0)
        message = f"This row has no Line, so its {header} limits nothing. Give it a line from Lines."
        yield from list_column(production, header, unused, message, Severity.WARNING)

    unknown = np.full(len(network.months), np.nan)
    hours = np.array([hours_of.get(key, unknown) for key in keys]).reshape(rates.shape)
    with np.errstate(all="ignore"):
        on_line = rates * np.maximum(hours - production.numbers("Set-up hours")[:, None], 0)
    most = np.minimum(production.monthly, np.where(has_line[:, None], on_line, np.inf)).max(axis=1, initial=0)
    least = production.numbers("Minimum run")
    too_long = {
        row: f"The Minimum run of {tons(least[row])} fits in no month, since the row can make at most "
        f"{tons(most[row])}. So it makes nothing. Lower the minimum, or give it more capacity or hours."
        for row in np.flatnonzero(least > most + TOLERANCE).tolist()
    }
    yield from list_column(production, "Minimum run", too_long, severity=Severity.WARNING)
