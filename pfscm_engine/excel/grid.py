"""Holds a sheet's cells as its file has them, before any meaning is given to them."""

from dataclasses import dataclass, field
from datetime import date
from typing import TypeAlias

from pfscm_engine.data.parsing.names import clean_name, number_as_name

KEPT_FORMAT = "General;-General;General;[Red]@"
"""The number format of text that must be read back letter for letter. A number typed over it is an ordinary number."""
KEPT_HEADER_FORMAT = "General;-General;General;[Black]@"


class Kept(str):
    """Text that we saved in one of the two formats above."""


class Flagged(Kept):
    """Kept text in red, because it does not look like what belongs in its cell."""


class Labelled(float):
    """A number shown with a unit or currency, or in thousands: 5000 as "5000 kg" or as 5."""

    label: str
    divisor: int
    symbol: str
    """What the format declares to be a currency's symbol."""


class Percent(float):
    """A number shown as a percentage: 0.3 as 30%."""


class SignedPercent(Percent):
    """A percentage shown with its plus sign: 0.3 as +30%."""


class Padded(float):
    """A number shown with leading zeros: 7 as 007."""

    width = 0


Raw: TypeAlias = float | str | date
Row: TypeAlias = dict[int, Raw]


@dataclass
class Grid:
    """A sheet's filled cells, by row and then column. Both count from 1."""

    title: str
    rows: dict[int, Row] = field(default_factory=dict)
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)
    """Top, left, bottom and right."""
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    has_formulas: bool = False
    struck_rows: set[int] = field(default_factory=set)
    last_coloured_row: int = 0
    cut_short: bool = False
    """There were more rows than the caller asked for."""


def as_text(value: Raw | None) -> str:
    """Returns a cell as a name or a header."""
    if isinstance(value, str):
        return str(value) if isinstance(value, Kept) else clean_name(value)
    if isinstance(value, date):
        return value.isoformat().removesuffix("T00:00:00")
    if value is None:
        return ""
    return number_as_name(value).zfill(value.width if isinstance(value, Padded) else 0)
