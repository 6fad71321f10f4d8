"""What a made-up network looks like."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Shape:
    materials: int = 3
    """Phosphate counts as one. With no mines and no centre, no recipe uses it."""
    products: int = 2
    mines: int = 2
    """With none, the centre opens with the phosphate that recycling cannot give in time."""
    suppliers: int = 4
    """With none, phosphate is the only material."""
    manufacturers: int = 3
    distributors: int = 3
    farms: int = 10
    months: int = 6
    centre: bool = True
    batch: float = 1.0
    tightness: float = 0.6
    """The share of each line's and seller's capacity that a plain, complete plan needs."""
    peak: float = 1.5
    """The demand of the peak month, as a multiple of an ordinary month's."""
    build_ahead: bool = False
    """Sizes the lines for the months up to the peak together, not for the peak alone."""
    closed_lanes: float = 0.0
    """The share of lanes into and out of plants to close, where another lane remains."""
    ceiling: float | None = None
    closing_stock: bool = False

    def __post_init__(self) -> None:
        for name in ("materials", "products", "manufacturers", "distributors", "farms", "months", "peak"):
            if getattr(self, name) < 1:
                raise ValueError(f"{name} is {getattr(self, name)}. Give at least 1.")
        allowed = {
            "mines": (self.mines >= 0, "0 or more"),
            "suppliers": (self.suppliers >= 0, "0 or more"),
            "batch": (self.batch > 0, "more than 0"),
            "tightness": (0 < self.tightness <= 1, "a share above 0 and up to 1"),
            "closed_lanes": (0 <= self.closed_lanes <= 1, "a share from 0 to 1"),
            "ceiling": (self.ceiling is None or self.ceiling >= 1, "None, or at least 1"),
        }
        for name, (holds, wanted) in allowed.items():
            if not holds:
                raise ValueError(f"{name} is {getattr(self, name)}. Give {wanted}.")
