"""A supply chain's tables, as the planner typed them."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pfscm_engine.data.numeric import Floats
from pfscm_engine.data.schema import FORMAT_VERSION, Blank, Cell
from pfscm_engine.data.sheets import AGRONOMY, BY_MONTH, SETTING_BY_NAME, SHEETS, WEIGHTS, varying_column
from pfscm_engine.data.table import Row, Table


@dataclass(frozen=True)
class Network:
    """Every sheet of the workbook, by name. It is immutable, and may hold mistakes: `check_network` finds them.

    The Settings table always has one row for each setting, in the order of their declaration.
    """

    months: tuple[str, ...]
    tables: Mapping[str, Table]
    notes: tuple[str, ...] = ()
    """Lines about the network, such as where its figures come from. They are saved as the About sheet."""

    @classmethod
    def from_rows(
        cls,
        months: Sequence[str],
        rows: Mapping[str, Iterable[Row]],
        settings: Mapping[str, Cell] | None = None,
    ) -> "Network":
        """Makes a network. Sheets that `rows` leaves out are empty, and settings left out take their defaults."""
        if unknown := rows.keys() - (SHEETS.keys() - {"Settings"}):
            raise KeyError(f"Rows cannot be given for {', '.join(sorted(unknown))}.")
        defaults = [
            (name, None if isinstance(setting.blank, Blank) or setting.since > 1 else setting.blank or None)
            for name, setting in SETTING_BY_NAME.items()
        ]
        listed = {**rows, "Settings": defaults}
        tables = {name: Table.from_rows(sheet, len(months), listed.get(name, ())) for name, sheet in SHEETS.items()}
        network = cls(tuple(months), tables)
        blank_weights = dict.fromkeys(WEIGHTS if len(network["Orders"]) else ())
        network = network.with_settings({**blank_weights, **(settings or {})})
        # Rows that use format 2 were written for it, so a product's name among the materials means that product.
        return network.with_settings({"Format version": network.format_version, **(settings or {})})

    def __getitem__(self, sheet: str) -> Table:
        return self.tables[sheet]

    @cached_property
    def format_version(self) -> int:
        """The format that it is checked, planned and saved in: 2 once that is declared or anything new is used."""
        declared = FORMAT_VERSION if self.setting("Format version") == FORMAT_VERSION else 1
        return max(declared, *(table.format_version for table in self.tables.values()))

    def with_tables(self, *tables: Table) -> "Network":
        return replace(self, tables={**self.tables, **{table.sheet.name: table for table in tables}})

    def with_settings(self, values: Mapping[str, Cell]) -> "Network":
        if unknown := values.keys() - SETTING_BY_NAME.keys():
            raise KeyError(f"There is no setting called {', '.join(sorted(unknown))}.")
        rows = [(name, values.get(name, value), note) for name, value, note in self["Settings"].cells]
        return self.with_tables(Table.from_rows(SHEETS["Settings"], 0, rows))

    def setting(self, name: str) -> Cell:
        """Returns a setting as it was typed."""
        return self["Settings"].cells[list(SETTING_BY_NAME).index(name), 1]

    def number(self, name: str) -> float:
        """Returns a numeric setting, with a blank replaced by what it means, and text by NaN."""
        value = self.setting(name)
        if value is None and name in WEIGHTS and self.every_farm_orders:
            return float(name == "Cost weight")
        if value is None:
            return SETTING_BY_NAME[name].blank_number
        return float("nan") if isinstance(value, str) else value

    def text(self, name: str) -> str:
        """Returns a text setting, or its default."""
        return str(self.setting(name) or SETTING_BY_NAME[name].blank)

    @cached_property
    def every_farm_orders(self) -> bool:
        return len(self["Orders"]) > 0 and set(self["Farms"].names("Farm")) <= set(self["Orders"].names("Farm"))

    @cached_property
    def is_for_orders(self) -> bool:
        """Whether only orders and money count. That holds before the first order is typed, and through a save."""
        if self.format_version == 1 or len(self["Recycling"]) or self.setting("Uptake ceiling") is not None:
            return False
        if self["Farms"].monthly.any() or any(map(self.setting, WEIGHTS[1:])):
            return False
        has_orders, has_agronomy = len(self["Orders"]) > 0, any(self["Products"].numbers(at).any() for at in AGRONOMY)
        if any(map(self.number, WEIGHTS[1:])):
            # Blank weights count again while a new farm has no orders yet, but may have nothing to weigh.
            return has_orders and not has_agronomy and not len(self["Farm response"])
        return has_orders or not has_agronomy

    @property
    def varied_columns(self) -> Collection[tuple[str, str]]:
        """The sheet and header of each column that By month names."""
        return self._by_month_sources.keys()

    def by_month(self, sheet: str, header: str) -> Floats:
        """Returns a numeric column as [row, month], with By month applied. Blanks are as in `Table.numbers`."""
        if (sheet, header) not in self._by_month_values:
            values = np.repeat(self[sheet].numbers(header)[:, None], len(self.months), axis=1)
            for source, rows in self.by_month_rows(sheet, header):
                given = self[BY_MONTH].monthly[source]
                values[rows] = np.where(np.isnan(given), values[rows], given)
            self._by_month_values[sheet, header] = values
        return self._by_month_values[sheet, header].copy()

    @cached_property
    def _by_month_values(self) -> dict[tuple[str, str], Floats]:
        return {}

    def by_month_rows(self, sheet: str, header: str) -> Iterator[tuple[int, list[int]]]:
        """Yields the rows of By month that vary a column, each with the rows of `sheet` that it selects."""
        for source in self._by_month_sources.get((sheet, header), ()):
            yield source, self[sheet].index.matching(*self[BY_MONTH].cells[source, 1:4])

    def month_overrides(self, sheet: str, header: str) -> dict[int, list[Cell]]:
        """Returns what By month gives each row of a column, as typed, with None for a month that it leaves."""
        found: dict[int, list[Cell]] = {}
        for source, rows in self.by_month_rows(sheet, header):
            given = self[BY_MONTH].cells[source, len(SHEETS[BY_MONTH].columns) :].tolist()
            for row in rows:
                found[row] = [
                    old if new is None else new for old, new in zip(found.get(row, given), given, strict=True)
                ]
        return found

    @cached_property
    def _by_month_sources(self) -> dict[tuple[str, str], list[int]]:
        found: dict[tuple[str, str], list[int]] = {}
        for source, (sheet, field) in enumerate(self[BY_MONTH].columns("Table", "Field")):
            if column := varying_column(sheet, field):
                found.setdefault((sheet, column.header), []).append(source)
        return found

    def farm_response(self, header: str) -> Floats:
        """Returns a column of Products as [farm, product], with Farm response applied. It needs valid names."""
        farms, products, own = self["Farms"], self["Products"], self["Farm response"]
        values = np.tile(products.numbers(header), (len(farms), 1))
        cells = farms.positions("Farm", own.names("Farm")), products.positions("Product", own.names("Product"))
        values[cells] = np.where(np.isnan(own.numbers(header)), values[cells], own.numbers(header))
        return values

    def holding_costs(self) -> Floats:
        """Returns Storage's Holding cost as [row, month], with the site's cost for a blank."""
        own = self.by_month("Storage", "Holding cost")
        return np.where(np.isnan(own), self.site_holding_costs(), own)

    def site_holding_costs(self) -> Floats:
        """Returns the Holding cost of the site of each Storage row, as [row, month]."""
        sites = {
            name: costs
            for sheet in ("Manufacturers", "Distributors")
            for name, costs in zip(self[sheet].cells[:, 0], self.by_month(sheet, "Holding cost"), strict=True)
        }
        names, unknown = self["Storage"].names("Site"), np.full(len(self.months), np.nan)
        return np.array([sites.get(name, unknown) for name in names]).reshape(len(names), len(self.months))
