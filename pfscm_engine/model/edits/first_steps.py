"""What a network still needs before its first plan, in a good order to enter it."""

from collections.abc import Iterable
from dataclasses import dataclass

from pfscm_engine.model.edits.references import names_in
from pfscm_engine.model.network import Network
from pfscm_engine.model.problems import Problem
from pfscm_engine.model.sheets import PHOSPHATE

_PLACE = "Latitude and longitude give its freight."
ADVICE = {
    "Products": "Add each fertilizer that you make, and what a ton of it does on a typical farm.",
    "Recipes": "List the materials in a ton of each product. Without a recipe, no materials are bought for it.",
    "Mines": f"Add a mine, with its price and the phosphate that it can sell each month. {_PLACE}",
    "Suppliers": f"Add a seller for each other material in the recipes, with its price and monthly capacity. {_PLACE}",
    "Manufacturers": f"Add each plant. {_PLACE}",
    "Production": "Say which plant makes which product, at what cost, and how many tons a month.",
    "Distributors": f"Add each depot between the plants and the farms. {_PLACE}",
    "Farms": f"Add each farm, its distributor, and the phosphorus uptake that it needs each month. {_PLACE}",
}


@dataclass(frozen=True)
class Step:
    sheet: str
    advice: str
    started: bool
    error: Problem | None
    """The first one in its rows."""
    optional: bool

    @property
    def done(self) -> bool:
        return self.started and self.error is None


def first_steps(network: Network, errors: Iterable[Problem]) -> list[Step]:
    """Mines and Suppliers are steps only once a recipe calls for them."""
    materials = set(names_in(network, ("Recipes", 1)))
    needed = {"Mines": PHOSPHATE in materials, "Suppliers": bool(materials - {PHOSPHATE})}
    first_error: dict[str | None, Problem] = {}
    for error in errors:
        if error.row is not None:
            first_error.setdefault(error.sheet, error)
    return [
        Step(sheet, advice, len(network[sheet]) > 0, first_error.get(sheet), optional=sheet == "Recipes")
        for sheet, advice in ADVICE.items()
        if needed.get(sheet, True)
    ]
