"""Keeps the prices of an imported list of orders, which may differ from month to month."""

import math
from collections import defaultdict
from collections.abc import Mapping

from pfscm_engine.data.edits.by_month import vary
from pfscm_engine.data.network import Network
from pfscm_engine.data.problems import EditError, InputError
from pfscm_engine.data.schema import Cell
from pfscm_engine.data.sheets import SHEETS
from pfscm_engine.excel.reading.diagnostics import SheetDiagnostics

PRICE = SHEETS["Orders"].position("Price")


class OrderPrices:
    """The price and tons of each line of a long list, by the source's first row for its names, and by month."""

    def __init__(self) -> None:
        self._lines: dict[int, dict[int, list[tuple[float, float]]]] = defaultdict(lambda: defaultdict(list))
        self._mixed: list[int] = []

    def add(self, first: int, month: int, price: Cell, tons: Cell, number: int) -> None:
        assert isinstance(price, float)
        lines = self._lines[first][month]
        if lines and lines[0][0] != price:
            self._mixed.append(number)
        lines.append((price, tons if isinstance(tons, float) else 0.0))

    def written(
        self,
        before: Network,
        after: Network,
        rows: Mapping[int, int],
        old_rows: Mapping[int, int | None],
        column: int,
        found: SheetDiagnostics,
    ) -> Network:
        """Returns `after` with each month's price in By month, where it differs from its row's.

        `rows` and `old_rows` say where each of the source's first rows stands in Orders now, and stood before.
        """
        table, old_prices = after["Orders"], before.by_month("Orders", "Price")
        months: dict[int, list[Cell]] = {}
        for first, lines in self._lines.items():
            row, old = rows[first], old_rows[first]
            prices = {month: _average(own) for month, own in lines.items()}
            if old is not None and (before["Orders"].cells[old, PRICE] is not None or old_prices[old].any()):
                # Orders that the file says nothing of keep the price that they were taken at.
                kept = (month for month, tons in enumerate(table.monthly[row]) if tons > 0)
                prices = {month: float(old_prices[old, month]) for month in kept} | prices
            own = [prices.get(month, math.nan) for month in range(len(after.months))]
            months[row] = [None if math.isnan(price) or price == table.cells[row, PRICE] else price for price in own]
        try:
            after = vary(after, "Orders", "Price", months)
        except EditError as error:
            raise InputError(str(error)) from error
        if self._mixed:
            fault = "This price differs from another for the same names and month."
            found.warn(self._mixed[0], column, f"{fault} Each such month gets their average, weighted by tons.")
        overrides = after.month_overrides("Orders", "Price")
        if varied := [first for first, row in rows.items() if row in overrides]:
            count = "One row of Orders has" if len(varied) == 1 else f"{len(varied):,} rows of Orders have"
            kept_in = "They are kept in By month." if self._lines else "Those in By month overrule this column."
            found.warn(varied[0], column, f"{count} prices that vary by month. {kept_in}")
        return after


def _average(lines: list[tuple[float, float]]) -> float:
    """Returns the price that gives the lines' revenue on their tons together."""
    total = math.fsum(tons for _, tons in lines)
    if total <= 0 or len({price for price, _ in lines}) == 1:
        return lines[0][0]
    return math.fsum(price * tons for price, tons in lines) / total
