"""Amounts in words."""

import math
from collections.abc import Callable


def english(value: float, decimals: int) -> str:
    return f"{value:,.{decimals}f}"


def rounded_up(value: float, digits: int = 2) -> tuple[float, int]:
    """Rounds a positive value up to a few significant digits. Returns it, and the decimals that show it."""
    decimals = digits - 1 - math.floor(math.log10(value))
    return math.ceil(value * 10.0**decimals - 1e-9) / 10.0**decimals, max(decimals, 0)


def rounded_down(value: float, digits: int = 2) -> int:
    """Rounds a value of 1 or more down to a whole number with a few significant digits."""
    step = 10 ** max(math.floor(math.log10(value)) + 1 - digits, 0)
    return int(value // step * step)


def ton_decimals(tons: float) -> int:
    return 0 if not tons or abs(tons) >= 100 else max(1, 1 - math.floor(math.log10(abs(tons))))


class Wording:
    """Writes money, tons and shares. `number` writes a value with so many decimals, perhaps in the planner's locale."""

    def __init__(self, currency: str, number: Callable[[float, int], str] | None = None) -> None:
        self.currency, self.number = currency, number or english

    def money(self, amount: float, decimals: int = 0) -> str:
        return f"{self.number(amount, decimals)} {self.currency}"

    def tons(self, tons: float) -> str:
        """Writes tons. A small amount keeps enough decimals not to read as nothing."""
        return f"{self.number(tons, ton_decimals(tons))} t"

    def percent(self, share: float, decimals: int = 1) -> str:
        return f"{self.number(100 * share, decimals)}%"
