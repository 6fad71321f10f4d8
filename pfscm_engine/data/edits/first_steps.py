"""What a network still needs before its first plan, in a good order to enter it."""

from collections.abc import Iterable
from dataclasses import dataclass

from pfscm_engine.data.checks.cells import may_leave_months_blank
from pfscm_engine.data.network import Network
from pfscm_engine.data.problems import Problem
from pfscm_engine.data.references import names_in
from pfscm_engine.data.sheets import PHOSPHATE
from pfscm_engine.data.table import Table, is_blank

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
    """One table that the guide to a new network asks for."""

    sheet: str
    advice: str
    started: bool
    error: Problem | None
    """The first one in its rows."""
    optional: bool
    gap: str = ""
    """What its rows still lack. That is allowed, but would hardly give the plan that is meant."""
    can_repeat: bool = False
    """Whether `repeat_last_months` would close the gap."""

    @property
    def skippable(self) -> bool:
        return self.error is None and (self.started or self.optional)

    @property
    def done(self) -> bool:
        return self.started and self.error is None and not self.gap


def first_steps(network: Network, errors: Iterable[Problem]) -> list[Step]:
    """Returns the steps. Mines and Suppliers are among them only once a recipe calls for them."""
    materials = set(names_in(network, ("Recipes", 1)))
    needed = {"Mines": PHOSPHATE in materials, "Suppliers": bool(materials - {PHOSPHATE})}
    first_error: dict[str | None, Problem] = {}
    for error in errors:
        if error.row is not None:
            first_error.setdefault(error.sheet, error)
    return [
        Step(sheet, advice, len(network[sheet]) > 0, first_error.get(sheet), sheet == "Recipes", *_gap(network, sheet))
        for sheet, advice in ADVICE.items()
        if needed.get(sheet, True)
    ]


def repeat_last_months(network: Network, sheet: str) -> Network:
    """Fills the blank months at the end of each row with its last figure."""
    table = network[sheet]
    cells, first, needed = (
        table.cells.copy(),
        len(table.sheet.columns),
        ~may_leave_months_blank(table, network["Orders"]),
    )
    for month in range(first + 1, cells.shape[1]):
        rest_is_blank = is_blank(table.cells[:, month:]).all(axis=1) & needed
        cells[rest_is_blank, month] = cells[rest_is_blank, month - 1]
    return network.with_tables(Table(table.sheet, cells))


def _gap(network: Network, sheet: str) -> tuple[str, bool]:
    table = network[sheet]
    if months := table.sheet.months:
        for row in table.cells[is_blank(table.cells[:, -1]) & ~may_leave_months_blank(table, network["Orders"])][
            :1
        ].tolist():
            filled = [month for month, cell in enumerate(row[len(table.sheet.columns) :]) if cell is not None]
            subject = f'The {months.header.lower()} of "{row[0]}"'
            if not filled:
                return f"{subject} is still blank. Type it for the first month, or for each month.", False
            return f"{subject} is blank from {network.months[filled[-1] + 1]} on, which counts as 0.", True
    if sheet == "Suppliers":
        sold = {PHOSPHATE, *names_in(network, ("Suppliers", 1), *[("Production", 1)] * (network.format_version > 1))}
        if unsold := [f'"{name}"' for name in names_in(network, ("Recipes", 1)) if name not in sold]:
            return f"The recipes still need a seller of {', '.join(unsold)}.", False
    return "", False
