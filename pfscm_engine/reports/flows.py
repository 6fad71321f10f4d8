"""Every decision of a plan, in tons."""

from dataclasses import dataclass

import numpy as np

from pfscm_engine.data.numeric import Floats
from pfscm_engine.model.arrays import Model


@dataclass(frozen=True, eq=False)
class Flows:
    """The month is always the last axis. Stock is at the month's end."""

    purchases: Floats  # [offer, plant, month]
    recycled: Floats  # [plant, month], sent by the recycling centre
    production: Floats  # [plant, product, month]
    shipments: Floats  # [plant, distributor, product, month]
    deliveries: Floats  # [farm, product, month]
    plant_stock: Floats  # [plant, product, month]
    distributor_stock: Floats  # [distributor, product, month]
    centre_stock: Floats  # [centre, 1, month]

    @classmethod
    def with_stock(
        cls,
        model: Model,
        *,
        purchases: Floats,
        recycled: Floats,
        production: Floats,
        shipments: Floats,
        deliveries: Floats,
    ) -> "Flows":
        """Adds the stock that these movements leave (equations 18, 25 and 33)."""
        delivered = np.zeros(shipments.shape[1:])
        np.add.at(delivered, model.farms.distributor, deliveries)
        recovered = np.einsum("fp,fpt->t", model.farms.recovered, deliveries)

        def stock(opening: Floats, change: Floats) -> Floats:
            level = opening[..., None] + change.cumsum(axis=-1)
            return np.where(np.abs(level) < 1e-7, 0.0, level)

        return cls(
            purchases,
            recycled,
            production,
            shipments,
            deliveries,
            plant_stock=stock(model.plants.opening, production - shipments.sum(axis=1)),
            distributor_stock=stock(model.distributors.opening, shipments.sum(axis=0) - delivered),
            centre_stock=stock(model.centre.opening, recovered - recycled.sum(axis=0)),
        )
