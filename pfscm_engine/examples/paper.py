"""The figures that the paper publishes. A pair is a range, lowest first."""

from collections.abc import Collection
from typing import NamedTuple, TypeAlias

from pfscm_engine.data.edits.rows import with_rows
from pfscm_engine.data.network import Network
from pfscm_engine.data.schema import Cell
from pfscm_engine.data.sheets import PHOSPHATE

CITATION = "Shokouhifar, Sohrabi, Rabbani, Molana and Werner, Agronomy 13(2):565, 2023, doi 10.3390/agronomy13020565."

Range: TypeAlias = tuple[float, float]
Place: TypeAlias = tuple[float, float]
"""Latitude and longitude."""


class Material(NamedTuple):
    """A material's prices (Table 7), and the yearly tons of its smallest seller, its largest and all (Table 4)."""

    price: Range
    smallest: int
    largest: int
    total: int


MATERIALS = {
    PHOSPHATE: Material((80, 95), 80_000, 250_000, 830_000),
    "Phosphoric acid": Material((310, 370), 12_000, 240_000, 870_000),
    "Sulfuric acid": Material((60, 70), 15_000, 620_000, 3_420_000),
    "Ammonium": Material((20, 25), 18_000, 1_550_000, 6_200_000),
}


class Fertilizer(NamedTuple):
    """A product's figures from Table 7, with the opening stock of Table 13."""

    production_cost: Range
    uptake: Range
    yield_gain: Range
    recyclable_share: Range
    production_loss: float
    leachate_content: float
    opening_stock: int

    @property
    def response(self) -> tuple[Range, Range, Range]:
        return self.uptake, self.yield_gain, self.recyclable_share


FERTILIZERS = {
    "SSP": Fertilizer((110, 130), (0.26, 0.32), (0.21, 0.28), (0.23, 0.27), 0.53, 0.09, 70_000),
    "TSP": Fertilizer((120, 150), (0.29, 0.35), (0.24, 0.30), (0.21, 0.27), 0.38, 0.10, 70_000),
    "MAP": Fertilizer((210, 250), (0.42, 0.47), (0.38, 0.46), (0.12, 0.17), 0.64, 0.07, 50_000),
    "DAP": Fertilizer((230, 280), (0.46, 0.52), (0.45, 0.51), (0.16, 0.20), 0.62, 0.06, 70_000),
}

RECIPES = (
    ("SSP", PHOSPHATE, 0.64),
    ("SSP", "Sulfuric acid", 0.37),
    ("TSP", PHOSPHATE, 0.40),
    ("TSP", "Phosphoric acid", 0.34),
    ("MAP", "Ammonium", 0.12),
    ("MAP", "Phosphoric acid", 0.51),
    ("DAP", "Ammonium", 0.23),
    ("DAP", "Phosphoric acid", 0.47),
)
"""The recipes that give Table 11. Table 3 misprints the sulfuric acid."""

RECYCLING_COST = 20
PLANT_HOLDING_COST = 1.5
DISTRIBUTOR_HOLDING_COST = 2.5
CENTRE_HOLDING_COST = 2

SCALES = {"Cost scale": 1.5e9, "Yield scale": 1.34e6, "PUE scale": 1.34e6}
"""Not printed in the paper, but implied by its Table 8."""

PLANT_CAPACITY = (
    (15000, 5000, 9100, 11860),
    (6660, 13340, 11000, 14500),
    (2500, 2500, 2560, 3400),
    (3340, 3340, 0, 0),
    (2500, 1660, 2480, 3180),
    (2500, 2500, 0, 0),
    (3340, 1660, 2520, 3460),
    (4160, 0, 0, 0),
    (8340, 5000, 8160, 11320),
    (0, 16660, 13380, 23860),
    (16660, 0, 21320, 29360),
    (0, 16660, 0, 0),
    (10000, 2080, 5640, 9080),
    (2400, 4500, 0, 0),
    (8340, 16660, 0, 0),
    (4160, 840, 3220, 3840),
    (4160, 0, 0, 0),
    (7500, 2500, 0, 0),
    (8340, 8340, 0, 0),
    (6000, 6000, 6360, 8860),
    (3340, 1500, 0, 0),
)
"""Table 5: each plant's tons a month, in the order of FERTILIZERS."""


class Province(NamedTuple):
    """A province's row of Table 2, in tons a year.

    The table's header is shifted: only as SSP, TSP and MAP do the paper's own results fit.
    The paper numbers its distributors. The names are our inference, and the places are from GeoNames (CC BY 4.0).
    """

    name: str
    place: Place
    uptake: int
    ssp: tuple[int, int]
    tsp: tuple[int, int]
    map: tuple[int, int]

    @property
    def limits(self) -> dict[str, tuple[int, int]]:
        """Each product's limits. DAP has no column of its own, and takes those of MAP."""
        return {"SSP": self.ssp, "TSP": self.tsp, "MAP": self.map, "DAP": self.map}


PROVINCES = (
    Province("East Azerbaijan", (38.08, 46.29), 25820, (9120, 35820), (10660, 41580), (5570, 25380)),
    Province("West Azerbaijan", (37.55, 45.08), 23130, (9980, 33660), (12860, 41400), (7200, 23040)),
    Province("Ardabil", (38.25, 48.29), 22180, (10270, 35280), (7200, 52020), (5760, 19080)),
    Province("Isfahan", (32.65, 51.67), 17210, (6910, 30780), (7780, 31860), (3840, 13680)),
    Province("Alborz", (35.83, 50.99), 8610, (3260, 14220), (3360, 13500), (2020, 8460)),
    Province("Ilam", (33.64, 46.42), 10260, (3460, 15300), (5470, 22140), (2590, 8640)),
    Province("Bushehr", (28.97, 50.84), 2810, (1340, 4860), (1440, 4680), (670, 2700)),
    Province("Tehran", (35.69, 51.42), 7260, (1540, 12600), (4220, 13320), (1630, 6480)),
    Province("Chaharmahal and Bakhtiari", (32.33, 50.86), 5140, (1920, 7920), (2780, 8640), (1440, 4320)),
    Province("South Khorasan", (32.87, 59.22), 5810, (2590, 8460), (1820, 9900), (1540, 5940)),
    Province("Razavi Khorasan", (36.3, 59.61), 41330, (14500, 70020), (17860, 66240), (11620, 42300)),
    Province("North Khorasan", (37.47, 57.33), 10760, (3170, 20160), (4900, 19980), (2590, 11160)),
    Province("Khuzestan", (31.32, 48.68), 52810, (20740, 97200), (26400, 92340), (13630, 47520)),
    Province("Zanjan", (36.68, 48.5), 12180, (6530, 24120), (4800, 20880), (2880, 10980)),
    Province("Semnan", (35.58, 53.39), 4350, (1730, 5400), (2300, 7560), (1250, 3420)),
    Province("Sistan and Baluchestan", (29.5, 60.86), 9810, (4700, 16020), (5660, 19800), (2020, 10440)),
    Province("Fars", (29.61, 52.53), 37270, (14590, 68400), (14780, 59940), (7010, 32760)),
    Province("Qazvin", (36.27, 50.0), 15000, (5660, 22500), (5570, 28080), (3740, 11700)),
    Province("Qom", (34.64, 50.88), 4180, (1920, 6120), (2020, 8100), (580, 3780)),
    Province("Kurdistan", (35.31, 47.0), 19200, (7680, 32760), (8830, 33120), (4320, 19080)),
    Province("Kerman", (30.28, 57.08), 15410, (6430, 25380), (7580, 28440), (2400, 12960)),
    Province("Kermanshah", (34.31, 47.06), 24670, (14300, 46980), (12770, 46980), (5470, 26100)),
    Province("Kohgiluyeh and Boyer-Ahmad", (30.67, 51.59), 4530, (2020, 7380), (1340, 7920), (1250, 4860)),
    Province("Golestan", (36.84, 54.44), 25050, (11140, 40680), (9310, 52020), (5470, 22680)),
    Province("Gilan", (37.28, 49.59), 16460, (6910, 24840), (7680, 31860), (3360, 15300)),
    Province("Lorestan", (33.49, 48.36), 20360, (9120, 34560), (6620, 30780), (4420, 17820)),
    Province("Mazandaran", (36.56, 53.06), 11090, (4510, 19980), (4990, 21060), (2400, 10800)),
    Province("Markazi", (34.09, 49.7), 9610, (4030, 13500), (4510, 17100), (2400, 8640)),
    Province("Hormozgan", (27.19, 56.28), 6830, (3550, 10440), (3940, 10980), (2110, 7740)),
    Province("Hamadan", (34.8, 48.51), 19480, (7100, 33300), (8930, 36000), (4220, 18540)),
    Province("Yazd", (31.9, 54.37), 3560, (1340, 5580), (1250, 5940), (860, 3600)),
    Province("South Kerman", (28.68, 57.74), 13840, (6430, 21240), (7100, 21600), (2590, 13860)),
)


class MethodFigures(NamedTuple):
    mean: float
    deviation: float
    improvement: float | None
    """By H-WOA-VNS, on the mean."""


METHOD_RESULTS = {
    "h-woa-vns": MethodFigures(0.4954, 0.0019, None),
    "heuristic": MethodFigures(0.5491, 0.0145, 0.0978),
    "woa": MethodFigures(0.5102, 0.0172, 0.029),
    "vns": MethodFigures(0.5161, 0.0224, 0.0401),
    "ga": MethodFigures(0.5225, 0.0194, 0.0519),
    "sa": MethodFigures(0.5294, 0.0233, 0.0642),
    "glgasa": MethodFigures(0.5184, 0.0166, 0.0444),
}
"""Tables 16 and 18."""

SIZE_ERRORS = {"sd1": 0.0, "sd2": 0.0, "sd3": 0.00023, "sd4": 0.0013}
"""Table 15. It has no exact answer for the larger networks."""

WEIGHT_RESULTS = {
    (0.3, 0.2): (0.3001, 0.3301, 0.2781),
    (0.5, 0.2): (0.472, 0.5644, 0.2846),
    (0.3, 0.5): (0.4346, 0.4032, 0.4328),
    (0.5, 0.0): (0.4167, 0.475, 0.2153),
    (0.0, 0.5): (0.2765, 0.2387, 0.585),
    (0.5, 0.5): (0.5623, 0.671, 0.5012),
}
"""Table 17: for a yield weight and a PUE weight, the cost, yield and PUE, each over its scale."""


def typical_row(name: str) -> tuple[Cell, ...]:
    """Returns a fertilizer's row in Products, from the middles of the paper's ranges."""
    product = FERTILIZERS[name]
    response = (round(sum(bounds) / 2, 3) for bounds in product.response)
    return (name, 1, product.production_loss, product.leachate_content, *response)


def with_typical_products(network: Network, names: Collection[str], *, recipes: bool) -> Network:
    """Adds some of the paper's fertilizers to a network. A product that already has a recipe keeps it."""
    rows = [(name,) if network.is_for_orders else typical_row(name) for name in FERTILIZERS if name in names]
    network = with_rows(network, "Products", rows)
    lacking = set(names) - set(network["Recipes"].cells[:, 0].tolist()) if recipes else ()
    return with_rows(network, "Recipes", [row for row in RECIPES if row[0] in lacking])
