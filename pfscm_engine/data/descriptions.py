"""A column's declaration in words, for the workbook's help and the reference."""

from pfscm_engine.data.schema import Blank, Choice, Column, Number, Reference, Sheet
from pfscm_engine.data.sheets import SETTINGS


def described_columns(sheet: Sheet) -> list[tuple[str, Column]]:
    """Each column with its title. For Settings, each setting."""
    columns = [(column.title, column) for column in (SETTINGS if sheet.name == "Settings" else sheet.columns)]
    return [*columns, (f"Each month: {sheet.months.title}", sheet.months)] if sheet.months else columns


def allowed_values(column: Column) -> str:
    kind = column.kind
    if isinstance(kind, Reference):
        return " or ".join(["A name from " + ", ".join(sheet for sheet, _ in kind.targets), *kind.words])
    if isinstance(kind, Choice):
        return "One of " + ", ".join(kind.words)
    if not isinstance(kind, Number):
        return "Text"
    bounds = []
    if kind.minimum > -float("inf"):
        bounds.append(f"{'above' if kind.above_minimum else 'from'} {kind.minimum:g}")
    if kind.maximum < float("inf"):
        bounds.append(f"up to {kind.maximum:g}")
    return ", or ".join([" ".join(["A whole number" if kind.whole else "A number", *bounds]), *kind.words])


def meaning_of_blank(column: Column) -> str:
    if column.blank is Blank.REQUIRED:
        return "Not allowed"
    if isinstance(column.blank, Blank):
        return column.blank.value.capitalize()
    default = column.blank if isinstance(column.blank, str) else f"{column.blank:g}"
    return f"{default}, with a warning" if column.warn_if_blank else default or "Not set"
