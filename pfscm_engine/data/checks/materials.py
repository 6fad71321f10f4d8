"""Materials are declared nowhere, so a misspelt one would quietly be another material that nobody sells."""

import re
from collections.abc import Iterator

from pfscm_engine.data.checks.caching import cached_by_table
from pfscm_engine.data.network import Network
from pfscm_engine.data.parsing.names import closest, fold
from pfscm_engine.data.problems import Problem, Severity
from pfscm_engine.data.sheets import PHOSPHATE
from pfscm_engine.data.table import Table


def check_materials(network: Network) -> Iterator[Problem]:
    yield from _check_spelling(*(network[sheet] for sheet in ("Recipes", "Suppliers", "Mines", "Recycling")))
    recipes, products = network["Recipes"], network["Products"]
    with_recipe, made = set(recipes.names("Product")), set(network["Production"].names("Product"))
    for row, product in enumerate(products.names("Product")):
        if len(recipes) and product in made and product not in with_recipe:
            message = f'"{product}" has no row in Recipes, so it is made from no materials.'
            yield Problem.at(products, row, 0, message, Severity.WARNING)


@cached_by_table
def _check_spelling(recipes: Table, suppliers: Table, mines: Table, centres: Table) -> Iterator[Problem]:
    used, sold = _materials(recipes), _materials(suppliers)
    for table, own, other in ((recipes, used, sold), (suppliers, sold, used)):
        known = [PHOSPHATE, *other]
        lone = {name: _misspelling_of(name, known) for name in own if name not in known}
        for row, name in enumerate(table.names("Material")):
            if name not in lone:
                continue
            fault = f'Nobody sells "{name}".' if table is recipes else f'No recipe uses "{name}".'
            if lone[name]:
                yield Problem.at(table, row, 1, f'{fault} Did you mean "{lone[name]}"?')
            elif table is recipes:
                yield Problem.at(table, row, 1, f"{fault} This product cannot be made.", Severity.WARNING)
            else:
                yield Problem.at(table, row, 1, f"{fault} Nothing is bought from this row.", Severity.WARNING)
    if PHOSPHATE in used and PHOSPHATE not in sold and not len(mines) and not len(centres):
        message = f"There is no mine or recycling centre, so products that need {PHOSPHATE} cannot be made."
        yield Problem.at(recipes, recipes.names("Material").index(PHOSPHATE), 1, message, Severity.WARNING)


def _materials(table: Table) -> list[str]:
    return [name for name in dict.fromkeys(table.names("Material")) if isinstance(name, str)]


def _misspelling_of(name: str, known: list[str]) -> str | None:
    """Names that differ in a number or a lone letter, such as Acid 1 and Acid 2, are meant to differ."""

    def marks(text: str) -> list[str]:
        return re.findall(r"\d+|\b\w\b", fold(text))

    return closest(name, [other for other in known if marks(other) == marks(name)], cutoff=0.82)
