"""Adds, drops and renames months, in every table at once."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np
from numpy.typing import NDArray

from pfscm_engine.data.edits.rows import Removal, scenarios_of_rows, without_rows
from pfscm_engine.data.edits.scenario_changes import (
    left_with_no_rows,
    renumbered,
    rows_only_in,
    with_month_numbers,
)
from pfscm_engine.data.limits import MOST_MONTHS
from pfscm_engine.data.network import Network
from pfscm_engine.data.parsing.names import fold
from pfscm_engine.data.problems import EditError
from pfscm_engine.data.references import free_name
from pfscm_engine.data.table import Table

_WITH_RANGES = ("Contracts", "Scenarios")
_DATE_FORMATS = (
    *(f"{month}{gap}{year}" for month in ("%b", "%B") for gap in " -" for year in ("%Y", "%y")),
    *("%Y-%m", "%Y/%m", "%m/%Y", "%m-%Y", "%m.%Y", "%Y-%m-01", "%b", "%B"),
)
_LAST_NUMBER = re.compile(r"(.*?)([0-9]+)(\D*)")


def insert_month(network: Network, month: int, label: str, like: int | None = None) -> Network:
    """Inserts a month at position `month`, from 0. It copies the figures of the month `like`, or is blank."""

    def inserted(cells: NDArray[np.object_], first: int) -> NDArray[np.object_]:
        figures = np.full(len(cells), None, dtype=object) if like is None else cells[:, first + like]
        return np.column_stack([cells[:, : first + month], figures, cells[:, first + month :]])

    labels = (*network.months[:month], label, *network.months[month:])
    check_labels(labels)
    network = replace(_reshaped(with_month_numbers(network), inserted), months=labels)
    return network.with_tables(*(renumbered(network[sheet], month, 1) for sheet in _WITH_RANGES))


def drop_months(network: Network, months: Sequence[int]) -> Removal:
    """Drops months, with the contracts and scenario changes that apply to them alone."""
    dropped = sorted(set(months), reverse=True)
    if len(dropped) >= len(network.months):
        raise EditError("A network needs at least one month. Add another before you drop this one.")
    after = _reshaped(
        with_month_numbers(network), lambda cells, first: np.delete(cells, [first + month for month in dropped], axis=1)
    )
    scenarios: list[str] = []
    for month in dropped:
        for sheet in _WITH_RANGES:
            earlier, orphans = after, rows_only_in(after[sheet], month, len(after.months))
            after = without_rows(after, sheet, orphans)
            if sheet == "Contracts":
                orphans = left_with_no_rows(earlier, after, "Scenarios")
                after = without_rows(after, "Scenarios", orphans)
            scenarios += scenarios_of_rows(earlier, orphans)
            after = after.with_tables(renumbered(after[sheet], month, -1))
        after = replace(after, months=after.months[:month] + after.months[month + 1 :])
    lost = {sheet: count for sheet in _WITH_RANGES if (count := len(network[sheet]) - len(after[sheet]))}
    return Removal(after, lost, tuple(dict.fromkeys(scenarios)))


def rename_months(network: Network, labels: Sequence[str]) -> Network:
    if len(labels) != len(network.months):
        raise EditError(f"There are {len(network.months)} months and {len(labels)} labels. Give each month one.")
    check_labels(labels)
    return network if tuple(labels) == network.months else replace(with_month_numbers(network), months=tuple(labels))


def _reshaped(network: Network, change: Callable[[NDArray[np.object_], int], NDArray[np.object_]]) -> Network:
    """Applies `change` to the cells of each table that has months, given the position of its first month."""
    monthly = (table for table in network.tables.values() if table.sheet.months)
    return network.with_tables(*(Table(t.sheet, change(t.cells, len(t.sheet.columns))) for t in monthly))


def check_labels(labels: Sequence[str]) -> None:
    if len(labels) > MOST_MONTHS:
        raise EditError(f"That would make {len(labels)} months, and the limit is {MOST_MONTHS}.")
    seen: set[str] = set()
    for number, label in enumerate(labels, start=1):
        if not fold(label):
            raise EditError(f"Month {number} has no label. Type one.")
        if fold(label) in seen:
            raise EditError(f'Two months would be called "{label}". Give each its own label.')
        seen.add(fold(label))


def label_after(label: str, taken: Sequence[str]) -> str:
    """Returns the next label that is not `taken`: Jan 2028 after Dec 2027, and M13 after M12."""
    return free_name(following_label(label) or f"Month {len(taken) + 1}", taken, "{} ({})")


def labels_from(first: str, length: int) -> list[str]:
    labels = [first]
    while len(labels) < length:
        labels.append(label_after(labels[-1], labels))
    return labels


def following_label(label: str) -> str | None:
    """Returns the label of the next month, or None where this one is no date and no counter."""
    label = re.sub(r" \(\d+\)$", "", label)
    for pattern in _DATE_FORMATS:
        try:
            month = datetime.strptime(label, pattern)
        except ValueError:
            continue
        return (month + timedelta(days=31)).strftime(pattern)
    if numbered := _LAST_NUMBER.fullmatch(label):
        before, digits, after = numbered.groups()
        # A year after a month's name in another language is not a counter.
        if len(digits) < 4:
            return f"{before}{int(digits) + 1:0{len(digits)}}{after}"
    return None
