"""The paper's four fertilizers, for a planner who has no figures of their own yet."""

from collections.abc import Collection

from pfscm_engine.data.edits.rows import with_rows
from pfscm_engine.data.network import Network
from pfscm_engine.data.schema import Cell
from pfscm_engine.examples import paper


def typical_row(name: str) -> tuple[Cell, ...]:
    """Its row in Products, from the middles of the paper's ranges."""
    product = paper.FERTILIZERS[name]
    response = (round(sum(bounds) / 2, 3) for bounds in product.response)
    return (name, 1, product.production_loss, product.leachate_content, *response)


def with_typical_products(network: Network, names: Collection[str], *, recipes: bool) -> Network:
    """A product that already has a recipe keeps it."""
    network = with_rows(network, "Products", [typical_row(name) for name in paper.FERTILIZERS if name in names])
    lacking = set(names) - set(network["Recipes"].cells[:, 0].tolist()) if recipes else ()
    return with_rows(network, "Recipes", [row for row in paper.RECIPES if row[0] in lacking])
