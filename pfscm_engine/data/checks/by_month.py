"""Checks that each row of By month names a column that can vary, and some of its rows."""

from collections.abc import Iterator

from pfscm_engine.data.checks.common import cached_by_sheets, list_cells
from pfscm_engine.data.network import Network
from pfscm_engine.data.parsing.units import split_unit
from pfscm_engine.data.phrases import listed
from pfscm_engine.data.problems import Problem
from pfscm_engine.data.selection import why_no_match
from pfscm_engine.data.sheets import BY_MONTH, SHEETS, VARYING, varying_column


@cached_by_sheets(BY_MONTH, *dict.fromkeys(sheet for sheet, _ in VARYING))
def check_by_month(network: Network) -> Iterator[Problem]:
    table, faults = network[BY_MONTH], {}
    for row, (sheet, *selectors, field) in enumerate(table.columns("Table", "Name", "Item", "Detail", "Field")):
        if sheet not in SHEETS or field is None:
            continue
        if (column := varying_column(sheet, field)) is None:
            own = [header for name, header in VARYING if name == sheet]
            way_out = f"Give {listed(own, len(own), 'or')}." if own else "None of its columns can, so remove this row."
            way_out += " Its monthly figures go in its own month columns." * bool(SHEETS[sheet].months)
            faults[row, table.sheet.position("Field")] = f'"{field}" of {sheet} cannot vary by month. {way_out}'
        elif (unit := split_unit(field)[1]) not in ("", column.unit):
            message = (
                f'The months are read in the unit of {column.title}, not in "{unit}". Convert them, and remove that.'
            )
            faults[row, table.sheet.position("Field")] = message
        elif not network[sheet].index.matching(*selectors):
            header, fault, likely = why_no_match(SHEETS[sheet], network[sheet].index, selectors)
            way_out = likely or f"Correct this row, or add that one to {sheet}."
            faults[row, table.sheet.position(header)] = f"This row matches nothing: {fault} {way_out}"
    yield from list_cells(table, list(faults), lambda *cell: faults[cell])
