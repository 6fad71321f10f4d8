"""A first network: every sheet fits on one screen, and the spring peak shows what a bottleneck is."""

from dataclasses import replace

from pfscm_engine.data.network import Network
from pfscm_engine.data.schema import Cell
from pfscm_engine.examples.paper import CITATION

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun")
_NOTES = (
    "A made-up network to learn on. Demand peaks in April, above what the plants can make in a month, so the plan "
    "builds stock ahead.",
    "Harbour Acid is the cheap source of phosphoric acid, and it sells out. Run once and look at the bottlenecks. "
    "Then raise its capacity in Suppliers and run again to see what a larger contract is worth.",
    "To see a shortage and its cause, set the capacity of River Plant's TSP line to 0 in every month.",
    f"The recipes, and the ranges of prices and coefficients, are from: {CITATION}",
)


def _monthly(tons: float) -> tuple[float, ...]:
    return (tons,) * len(_MONTHS)


def starter() -> Network:
    rows: dict[str, list[tuple[Cell, ...]]] = {
        "Products": [("SSP", 1, 0.53, 0.09, 0.26, 0.21, 0.25), ("TSP", 1, 0.38, 0.10, 0.35, 0.30, 0.24)],
        "Recipes": [
            ("SSP", "Phosphate", 0.64),
            ("SSP", "Sulfuric acid", 0.37),
            ("TSP", "Phosphate", 0.40),
            ("TSP", "Phosphoric acid", 0.34),
        ],
        "Mines": [("Hill Mine", 35.9, 50.2, 82, *_monthly(600)), ("Desert Mine", 34.2, 52.0, 94, *_monthly(1200))],
        "Suppliers": [
            ("Harbour Acid", "Phosphoric acid", 36.4, 50.9, 310, *_monthly(200)),
            ("Inland Chemicals", "Phosphoric acid", 34.6, 49.6, 370, *_monthly(400)),
            ("Inland Chemicals", "Sulfuric acid", 34.6, 49.6, 64, *_monthly(600)),
        ],
        "Manufacturers": [("River Plant", 35.8, 50.8, 1500, 1.5), ("Valley Plant", 34.9, 50.4, 1000, 1.5)],
        "Production": [
            ("River Plant", "SSP", 126, *_monthly(400)),
            ("River Plant", "TSP", 124, *_monthly(900)),
            ("Valley Plant", "SSP", 114, *_monthly(700)),
            ("Valley Plant", "TSP", 142, *_monthly(300)),
        ],
        "Distributors": [("North Depot", 36.1, 50.3, 500, 2.5), ("South Depot", 34.7, 50.9, 400, 2.5)],
        "Farms": [
            ("Wheat Farm", "North Depot", 36.2, 50.0, 60, 90, 170, 240, 120, 50),
            ("Barley Farm", "North Depot", 36.0, 49.9, 40, 60, 120, 160, 80, 30),
            ("Orchard", "North Depot", 36.0, 50.6, 30, 40, 70, 90, 70, 40),
            ("Maize Farm", "South Depot", 34.9, 51.1, 20, 40, 110, 220, 170, 70),
            ("Beet Farm", "South Depot", 34.6, 50.6, 30, 60, 130, 150, 80, 40),
            ("Cotton Farm", "South Depot", 34.8, 51.3, 20, 30, 70, 140, 110, 50),
        ],
        "Farm response": [("Orchard", "SSP", 0.32, 0.28, 0.23), ("Beet Farm", "TSP", 0.29, 0.24, 0.26)],
        "Farm minimum": [("Wheat Farm", "TSP", 50, 80, 150, 200, 100, 40)],
        "Farm maximum": [("Orchard", "TSP", *_monthly(100))],
        "Opening stock": [("River Plant", "TSP", 200), ("Valley Plant", "SSP", 200)],
        "Closing stock": [("North Depot", "TSP", 100), ("South Depot", "SSP", 100)],
        "Recycling": [("Recycling centre", 35.4, 50.6, 20, 2000, 2)],
        "Lanes": [("Desert Mine", "River Plant", "closed"), ("Valley Plant", "North Depot", 12)],
    }
    settings: dict[str, Cell] = {
        "Name": "Starter",
        "Cost scale": 9_000_000,
        "Yield scale": 10_000,
        "PUE scale": 10_000,
        "Uptake ceiling": 1.1,
    }
    return replace(Network.from_rows(_MONTHS, rows, settings), notes=_NOTES)
