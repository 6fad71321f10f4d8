"""What a change does to the values that it names, so that a planner can check it before a run."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pfscm_engine.data.network import Network
from pfscm_engine.data.scenarios.applying import apply_changes, errors_in
from pfscm_engine.data.scenarios.change import SET, Change, changes_of
from pfscm_engine.data.scenarios.targets import ChangeError, Finder, Target
from pfscm_engine.data.scenarios.wording import column_of, values_in_words
from pfscm_engine.data.schema import Blank

BY_DISTANCE = "priced by distance"


def values_at(network: Network, target: Target) -> str:
    """What the network holds in the target's cells."""
    table = network[target.sheet.name]
    rows = [row for row in target.rows if row < len(table)]
    if not rows:
        return BY_DISTANCE
    is_limit = table.column_at(rows[0], target.columns[0]).blank is Blank.NO_LIMIT
    cells = table.cells[np.ix_(rows, target.columns)].ravel().tolist()
    return values_in_words(cells, Blank.NO_LIMIT.value if is_limit else "blank")


def present_values(base: Network, scenario: str | None, cells: Change) -> str:
    """What those cells hold in a scenario or the base, with the unit. Empty where they name nothing."""
    network = apply_changes(base, changes_of(base, scenario)).network if scenario else base
    try:
        said = values_at(network, Finder(network).target(replace(cells, operation=SET)))
        return f"{said} {column_of(cells, base.months).unit * said[-1].isdigit()}".strip()
    except ChangeError:
        return ""


def effect_of(network: Network, changes: Sequence[Change]) -> str:
    """Such as "12 values change. Before: 400 to 900. After: 0.". Empty where a change cannot be applied."""
    applied = apply_changes(network, changes)
    target = next(iter(applied.targets), None)
    if target is None or errors_in(applied.problems):
        return ""
    count = 0
    for name, after in applied.network.tables.items():
        if (before := network[name]) is not after:
            count += int((before.cells != after.cells[: len(before)]).sum()) + len(after) - len(before)
    if not count:
        return f"This alters nothing: the value stays {values_at(network, target)}."
    lead = "1 value changes" if count == 1 else f"{count:,} values change"
    return f"{lead}. Before: {values_at(network, target)}. After: {values_at(applied.network, target)}."
