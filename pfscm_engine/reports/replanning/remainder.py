"""The months after the kept ones, as a network of their own. Any method can plan that."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pfscm_engine.data.network import Network
from pfscm_engine.data.numeric import TOLERANCE
from pfscm_engine.data.problems import InputError
from pfscm_engine.data.scales import SCALES
from pfscm_engine.data.schema import Cell
from pfscm_engine.data.sheets import SHEETS
from pfscm_engine.data.table import Table
from pfscm_engine.model.arrays import Model
from pfscm_engine.reports.flows import Flows


def remainder(network: Network, model: Model, kept: Flows) -> Network:
    """It opens with the stock that `kept` leaves, and has the whole year's scales, so that objectives add up."""
    count, weights = kept.production.shape[-1], model.weights
    tables = [
        Table(table.sheet, np.delete(table.cells, len(table.sheet.columns) + np.arange(count), axis=1))
        for table in network.tables.values()
        if table.sheet.months
    ]
    opening = Table.from_rows(SHEETS["Opening stock"], 0, _stock_left(model, kept, network.months[count - 1]))
    scales = dict(zip(SCALES, (weights.cost_scale, weights.yield_scale, weights.pue_scale), strict=True))
    return replace(network, months=network.months[count:]).with_tables(*tables, opening).with_settings(scales)


def _stock_left(model: Model, kept: Flows, month: str) -> Iterator[tuple[Cell, ...]]:
    for stores, items, stock in (
        (model.plants, model.products, kept.plant_stock),
        (model.distributors, model.products, kept.distributor_stock),
        (model.centre, model.materials, kept.centre_stock),
    ):
        for site, item in np.argwhere(stock[..., -1]):
            name, tons = stores.names[site], float(stock[site, item, -1])
            if tons < -TOLERANCE:
                raise InputError(
                    f"The plan to keep leaves {tons:,.3f} t of {items[item]} at {name} after {month}, and nothing can "
                    "be planned from less than no stock. Mend that plan, or keep fewer months."
                )
            if tons > 0:
                yield name, items[item], tons
