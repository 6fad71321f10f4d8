"""Figures from Shokouhifar, Sohrabi, Rabbani, Molana and Werner, Agronomy 13(2):565, 2023."""

from typing import NamedTuple


class MethodFigures(NamedTuple):
    mean: float
    deviation: float
    improvement: float | None
    """By H-WOA-VNS, on the mean."""


METHODS = {
    "h-woa-vns": MethodFigures(0.4954, 0.0019, None),
    "heuristic": MethodFigures(0.5491, 0.0145, 0.0978),
    "woa": MethodFigures(0.5102, 0.0172, 0.029),
    "vns": MethodFigures(0.5161, 0.0224, 0.0401),
    "ga": MethodFigures(0.5225, 0.0194, 0.0519),
    "sa": MethodFigures(0.5294, 0.0233, 0.0642),
    "glgasa": MethodFigures(0.5184, 0.0166, 0.0444),
}
"""Tables 16 and 18."""

ERRORS = {"sd1": 0.0, "sd2": 0.0, "sd3": 0.00023, "sd4": 0.0013}
"""Table 15. It has no exact answer for the larger networks."""

WEIGHTS = {
    (0.3, 0.2): (0.3001, 0.3301, 0.2781),
    (0.5, 0.2): (0.472, 0.5644, 0.2846),
    (0.3, 0.5): (0.4346, 0.4032, 0.4328),
    (0.5, 0.0): (0.4167, 0.475, 0.2153),
    (0.0, 0.5): (0.2765, 0.2387, 0.585),
    (0.5, 0.5): (0.5623, 0.671, 0.5012),
}
"""Table 17: for a yield weight and a PUE weight, the cost, yield and PUE, each over its scale."""
