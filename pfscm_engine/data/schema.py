"""The classes with which sheets, columns and settings are declared."""

import math
from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property
from typing import Any, TypeAlias

FORMAT_VERSION = 2
"""The newest workbook format."""

NOTES = "Notes"
"""The last fixed column of every table. A workbook of any format may have it, and no plan depends on it."""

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
    LAST = "after every number"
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
    since: int = 1
    """The format that brought it."""
    in_format_1: "Column | None" = None
    """Its declaration in format 1, where that allows less: fewer words, fewer names, or no blank."""
    varies: bool = False
    """Whether By month may give it a value for each month."""

    @property
    def is_shown_on_request(self) -> bool:
        """Whether editors leave it out until it is used or asked for."""
        return self.since > 1 or self.header == NOTES

    def of(self, version: int) -> "Column":
        return self.in_format_1 if version == 1 and self.in_format_1 else self

    def widened(self, **changes: Any) -> "Column":
        """Returns the column with `changes` that hold only in format 2."""
        return replace(self, in_format_1=self, **changes)

    @property
    def new_words(self) -> set[str]:
        """The words that it allows only in format 2. A reference's don't count: format 1 may declare that name."""
        now, before = (kind.words if isinstance(kind, Number | Choice) else () for kind in (self.kind, self.of(1).kind))
        return set(now) - set(before)

    @property
    def title(self) -> str:
        return f"{self.header} ({self.unit})" if self.unit else self.header

    @property
    def blank_number(self) -> float:
        """The number that a blank stands for: the default, infinity for no limit, or else NaN."""
        if isinstance(self.blank, float | int):
            return float(self.blank)
        return math.inf if self.blank in (Blank.NO_LIMIT, Blank.LAST) else math.nan


@dataclass(frozen=True)
class Sheet:
    """A table's declaration. A network holds the columns of every format, and a workbook only those of its own."""

    name: str
    help: str
    columns: tuple[Column, ...]
    keys: int = 1
    """How many leading columns identify a row. Those that came after the sheet itself may be blank."""
    months: Column | None = None
    optional: bool = False
    since: int = 1
    """The format that brought it."""
    optional_since: int | None = None
    """The format from which a sheet that format 1 needs may be empty."""
    repeats: bool = False
    """Whether several rows may have the same keys."""

    def position(self, header: str) -> int:
        return [column.header for column in self.columns].index(header)

    def of(self, version: int) -> "Sheet":
        """Returns the sheet as a workbook of that format has it, without Notes."""
        return self._formats[version - 1]

    def headers_of(self, version: int) -> tuple[str, ...]:
        """Returns the fixed headers in that format, without Notes: none, if the sheet came later."""
        return tuple(column.header for column in self.of(version).columns) if self.since <= version else ()

    def positions_of(self, version: int, width: int) -> list[int]:
        """Returns where that format's columns, and then the months, stand in a table of this width."""
        return [
            *(self.position(column.header) for column in self.of(version).columns),
            *range(len(self.columns), width),
        ]

    @cached_property
    def _formats(self) -> list["Sheet"]:
        columns = [column for column in self.columns if column.header != NOTES]
        return [
            replace(
                self,
                columns=tuple(column.of(version) for column in columns if column.since <= version),
                keys=sum(column.since <= version for column in self.columns[: self.keys]),
                months=self.months and self.months.of(version),
                optional=self.optional or version >= (self.optional_since or math.inf),
            )
            for version in range(1, FORMAT_VERSION + 1)
        ]
