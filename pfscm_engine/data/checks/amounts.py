"""Checks numbers that are each in range, but contradict one another."""

from collections.abc import Iterator

import numpy as np

from pfscm_engine.data.checks.common import cached_by_table, list_cells
from pfscm_engine.data.network import Network
from pfscm_engine.data.numeric import ROUNDING
from pfscm_engine.data.problems import Problem, Severity, place_of
from pfscm_engine.data.sheets import SETTING_BY_NAME
from pfscm_engine.data.table import Table

_WEIGHTS = ("Cost weight", "Yield weight", "PUE weight")
_WEIGHT_TOLERANCE = 1e-6


def check_weights(network: Network) -> Iterator[Problem]:
    weights = [network.number(name) for name in _WEIGHTS]
    if all(0 <= weight <= 1 for weight in weights) and abs(sum(weights) - 1) > _WEIGHT_TOLERANCE:
        terms = " + ".join(f"{weight:g}" for weight in weights)
        message = f"The weights of cost, yield and PUE must add up to 1, but {terms} is {sum(weights):.7g}."
        yield Problem.at(network["Settings"], list(SETTING_BY_NAME).index(_WEIGHTS[0]), 1, message)


@cached_by_table
def check_farm_limits(minimum: Table, maximum: Table, products: Table) -> Iterator[Problem]:
    if not len(minimum) or not len(maximum) or minimum.cells.shape[1] != maximum.cells.shape[1]:
        return
    partner = _partner_rows(minimum, maximum)
    least = minimum.monthly
    most = np.where(partner[:, None] >= 0, maximum.monthly[partner], np.inf)
    sizes = dict(zip(products.names("Product"), products.numbers("Batch size").tolist(), strict=True))
    batch = np.array([sizes.get(product, np.nan) for product in minimum.names("Product")])[:, None]
    first = len(minimum.sheet.columns)

    def between(row: int, column: int) -> tuple[str, str]:
        there = place_of(maximum, partner[row], column)
        return f"{least[row, column - first]:.12g} t", f"{most[row, column - first]:.12g} t at {there}"

    def above(row: int, column: int) -> str:
        return "The minimum of {} is above the maximum of {}. Change one of them.".format(*between(row, column))

    def no_batch(row: int, column: int) -> str:
        low, high = between(row, column)
        return f"No whole number of {batch[row, 0]:g} t batches lies between this minimum of {low} and {high}."

    crossed = (least > most + ROUNDING) & (most >= 0)
    with np.errstate(all="ignore"):
        tight = (least <= most) & (batch > 0) & (np.ceil(least / batch - ROUNDING) > np.floor(most / batch + ROUNDING))
    offset = np.array([0, first])
    yield from list_cells(minimum, (np.argwhere(crossed) + offset).tolist(), above)
    yield from list_cells(minimum, (np.argwhere(tight) + offset).tolist(), no_batch, Severity.WARNING)


def _partner_rows(minimum: Table, maximum: Table) -> np.ndarray:
    """Returns, for each minimum, the row of the same farm and product among the maximums, or -1."""
    if np.array_equal(minimum.cells[:, :2], maximum.cells[:, :2]):
        return np.arange(len(minimum))
    rows = {key: row for row, key in enumerate(zip(maximum.names("Farm"), maximum.names("Product"), strict=True))}
    return np.array([rows.get(key, -1) for key in zip(minimum.names("Farm"), minimum.names("Product"), strict=True)])
