"""A network whose best plan can be worked out on paper.

Deliveries. A ton delivered costs over 200 and earns 67.5 in yield and PUE, so the farm gets the least that will do.
    Jan: 9.5 / 0.25 = 38 t, or 40 t in batches of 5.  Feb: 30 / 0.25 = 120 t.
Production. The line makes 100 t a month, so at least 20 t of February's are made in January.
    The plant stores 15 t at 1.5, and the depot the rest at 2.5.
    February's 100 t need 60 t of phosphate: 0.2 × 40 = 8 t recycled, 50 t from the near mine, and 2 t that cost 15
    more. Making 3 t more in January saves 1.8 × 15 − 3 × 2.5 = 19.5; 4 t saves 2 × 15 − 4 × 2.5 = 20; 5 t saves 17.5.
    So the plant makes 64 t and 96 t, and buys 38.4 t and 57.6 − 8 = 49.6 t of phosphate.
"""

import numpy as np

from tests.networks import flows_of, tiny_network

COSTS = {
    "Phosphate": (38.4 + 49.6) * 80,
    "Other materials": 0.4 * 160 * 60,
    "Production": 160 * 110,
    "Recycling": 0.2 * 160 * 20,
    "Holding": 15 * 1.5 + 9 * 2.5 + (8 + 24) * 2,
    # Mine, supplier, centre, plant, depot, and 0.2 / 0.1 t of leachate for each ton delivered.
    "Transport": 88 * 10 + 64 * 4 + 8 * 5 + 160 * 6 + 160 * 3 + 320 * 1,
}
TOTAL_COST = 32_165
CROP_YIELD = 0.3 * 160
PUE = (1 - 0.5) * (0.25 + 0.2) * 160
OBJECTIVE = 0.5 * 32_165 / 100_000 + 0.3 * (1 - 48 / 400) + 0.2 * (1 - 36 / 400)

BEST = {
    "purchases": np.array([[[38.4, 49.6]], [[0, 0]], [[25.6, 38.4]]]),
    "recycled": [0, 8],
    "production": [64, 96],
    "shipments": [49, 111],
    "deliveries": [40, 120],
}


def worked_network():
    return tiny_network(
        {"Cost scale": 100_000, "Yield scale": 400, "PUE scale": 400},
        Products=[("SSP", 5, 0.5, 0.1, 0.25, 0.3, 0.2)],
        Mines=[("Near mine", None, None, 80, 50, 50), ("Far mine", None, None, 95, 1000, 1000)],
        Manufacturers=[("Plant", None, None, 15, 1.5)],
        Production=[("Plant", "SSP", 110, 100, 100)],
        Farms=[("Farm", "Depot", None, None, 9.5, 30)],
        Lanes=[
            ("Near mine", "Plant", 10),
            ("Far mine", "Plant", 10),
            ("Supplier", "Plant", 4),
            ("Centre", "Plant", 5),
            ("Plant", "Depot", 6),
            ("Depot", "Farm", 3),
            ("Farm", "Centre", 1),
        ],
    )


def best_flows(model, **changes):
    return flows_of(model, **(BEST | changes))
