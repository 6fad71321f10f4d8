"""The vocabulary in which sheets, columns and settings are declared."""

import math
from dataclasses import dataclass
from enum import Enum
from typing import TypeAlias

Cell: TypeAlias = float | str | None
"""Blank is None. Text that a number column cannot read stays text, so that it is reported and never lost."""


@dataclass(frozen=True)
class Text:
    """A name or free text."""


@dataclass(frozen=True)
class Number:
    minimum: float = 0.0
    maximum: float = math.inf
    above_minimum: bool = False
    whole: bool = False
    words: tuple[str, ...] = ()
    """Words allowed in place of a number, such as "closed"."""
    keeps_percent: bool = False
    """A percentage stays text, such as "+10%", because it does not always mean 0.1."""


@dataclass(frozen=True)
class Reference:
    """A name declared elsewhere: in one of the (sheet, column) targets, or among the fixed words."""

    noun: str
    targets: tuple[tuple[str, str], ...]
    words: tuple[str, ...] = ()


@dataclass(frozen=True)
class Choice:
    words: tuple[str, ...]


class Blank(Enum):
    """What an empty cell means, where it does not stand for a default value."""

    REQUIRED = "required"
    NO_LIMIT = "no limit"
    NOT_SET = "not set"


@dataclass(frozen=True)
class Column:
    """A column, a sheet's run of month columns, or a setting."""

    header: str
    kind: Text | Number | Reference | Choice
    help: str
    unit: str = ""
    blank: Blank | float | str = Blank.REQUIRED
    warn_if_blank: bool = False

    @property
    def title(self) -> str:
        return f"{self.header} ({self.unit})" if self.unit else self.header

    @property
    def blank_number(self) -> float:
        """The number that a blank stands for: the default, infinity for no limit, or else NaN."""
        if isinstance(self.blank, float | int):
            return float(self.blank)
        return math.inf if self.blank is Blank.NO_LIMIT else math.nan


@dataclass(frozen=True)
class Sheet:
    name: str
    help: str
    columns: tuple[Column, ...]
    keys: int = 1
    """How many leading columns identify a row. With 0, rows may repeat."""
    months: Column | None = None
    optional: bool = False

    def position(self, header: str) -> int:
        return [column.header for column in self.columns].index(header)
