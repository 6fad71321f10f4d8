"""A new name follows into every table."""

from collections.abc import Mapping, Sequence

from pfscm_engine.data.edits.references import MATERIAL_PLACES, Place, names_in, row_noun, taken_names, uses
from pfscm_engine.data.edits.refusal import EditError
from pfscm_engine.data.edits.scenario_changes import renamed_in_changes
from pfscm_engine.data.network import Network
from pfscm_engine.data.parsing.names import fold
from pfscm_engine.data.sheets import PHOSPHATE
from pfscm_engine.data.table import Table


def rename(network: Network, sheet: str, old: str, new: str) -> Network:
    """Renames the site or product that `sheet` declares."""
    holder = taken_names(network, sheet).get(fold(new))
    _require_new(old, new, row_noun(holder) if holder else None)
    return follow_names(network, sheet, {old: new})


def rename_material(network: Network, old: str, new: str) -> Network:
    if old == PHOSPHATE:
        raise EditError(f"{PHOSPHATE} is what mines and the recycling centre supply, so it keeps its name.")
    taken = fold(new) in map(fold, (PHOSPHATE, *names_in(network, *MATERIAL_PLACES)))
    _require_new(old, new, "material" if taken else None)
    return _replace(network, MATERIAL_PLACES, {old: new})


def follow_names(network: Network, sheet: str, names: Mapping[str, str]) -> Network:
    """Replaces old `names` by new ones on `sheet`, and wherever its names are used."""
    if sheet == "Products" and PHOSPHATE in names.values():
        raise EditError(f"{PHOSPHATE} is the material that mines supply. Give the product another name.")
    return _replace(network, ((sheet, 0), *uses(sheet)), names)


def _require_new(old: str, new: str, taken_by: str | None) -> None:
    if not fold(new):
        raise EditError(f'Type a name for "{old}".')
    if taken_by and fold(new) != fold(old):
        raise EditError(f'There is already a {taken_by} called "{new}". Choose another name for "{old}".')


def _replace(network: Network, places: Sequence[Place], names: Mapping[str, str]) -> Network:
    for sheet, position in places:
        table = network[sheet]
        column = table.cells[:, position].tolist()
        if not names.keys().isdisjoint(column):
            cells = table.cells.copy()
            cells[:, position] = [names.get(name, name) for name in column]
            network = network.with_tables(Table(table.sheet, cells))
    return network.with_tables(renamed_in_changes(network["Scenarios"], places, names))
