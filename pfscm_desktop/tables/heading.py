"""A grid's column: its title, and the declaration that governs its cells."""

from dataclasses import dataclass

from pfscm_desktop.tables.number_format import format_number
from pfscm_engine.model.schema import Blank, Column, Number


@dataclass(frozen=True)
class Heading:
    column: Column
    month: str | None = None
    editable: bool = True
    summed: bool = False

    @property
    def title(self) -> str:
        return self.column.header if self.month is None else self.month

    @property
    def numeric(self) -> bool:
        return isinstance(self.column.kind, Number)


def explanation(column: Column) -> str:
    """What a column or a setting holds, in what unit and range, and what a blank means."""
    lines = [column.title, column.help]
    if isinstance(kind := column.kind, Number):
        lowest = f"{'Above' if kind.above_minimum else 'From'} {format_number(kind.minimum)}"
        lines.append(f"{lowest} to {format_number(kind.maximum)}." if kind.maximum < float("inf") else f"{lowest} up.")
    if column.blank is Blank.REQUIRED:
        lines.append("It must be filled in.")
    elif meaning := blank_meaning(column):
        lines.append(f"Blank means {meaning}.")
    return "\n".join(lines)


def blank_meaning(column: Column) -> str:
    if isinstance(column.blank, Blank):
        return column.blank.value if column.blank is Blank.NO_LIMIT else ""
    return column.blank if isinstance(column.blank, str) else format_number(column.blank)
