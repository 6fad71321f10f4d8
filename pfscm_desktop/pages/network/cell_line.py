"""The line above the grid that explains the current cell, so that no header has to be hovered over."""

from pfscm_desktop.pages.network.sheet_model import DocumentModel
from pfscm_desktop.tables.heading import blank_rule
from pfscm_engine.data.sheets import SHEETS


def cell_line(model: DocumentModel, row: int, column: int) -> tuple[str, str]:
    """Its text and role. A blank cell says what to type, a faulty one what is wrong, and a name what the table is."""
    source = model.source(row)
    if (problem := model.marks.get((source, column))) and model.value(row, column) is not None:
        return problem.message, problem.severity.value
    if column == 0 or not model.headings[column].editable:
        return SHEETS[model.sheet].help, "muted"
    declared = model.declaration(source, column)
    rule = "" if "Blank" in declared.help else blank_rule(declared)
    return f"{declared.title}: {declared.help} {rule}".strip(), "muted"
