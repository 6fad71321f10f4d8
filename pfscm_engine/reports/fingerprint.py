"""Short codes that tie a saved proof to the network and the tons that it was proven for."""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import fields, is_dataclass

import numpy as np

from pfscm_engine.data.network import Network
from pfscm_engine.data.sheets import SETTINGS
from pfscm_engine.model.stages import StageView
from pfscm_engine.reports import tables
from pfscm_engine.reports.plan import Plan

_SPECK = 1e-7
_LEFT_OUT = ("Scenarios", "Settings", "Notes", "Name", "Format version")
"""The sheets, columns and settings that change no plan. Settings are hashed by name instead."""


def network_code(network: Network) -> str:
    """Returns a hash of the tables as typed. Blank columns and empty sheets don't count, so later ones may be added."""
    parts: list[object] = [network.months]
    for setting in sorted(SETTINGS, key=lambda setting: setting.header):
        if setting.header not in _LEFT_OUT and (typed := network.setting(setting.header)) is not None:
            parts += [setting.header, typed] if typed != setting.blank or "weight" in setting.header else []
    for name, table in sorted(network.tables.items()):
        headers = [column.header for column in table.sheet.columns] + [f"#{month}" for month in network.months]
        for header, cells in sorted(zip(headers, table.cells.T.tolist(), strict=False), key=lambda column: column[0]):
            if name not in _LEFT_OUT and header != "Notes" and any(cell is not None for cell in cells):
                texts = tuple(f"{row}:{cell}" for row, cell in enumerate(cells) if isinstance(cell, str))
                parts += [
                    name,
                    header,
                    "\n".join(texts),
                    [-np.inf if isinstance(cell, str | None) else cell for cell in cells],
                ]
    return _code(parts)


def tons_code(plan: Plan) -> str:
    """Returns a hash of a plan's tables, whatever the order of their rows."""
    parts: list[object] = []
    for table in (make(plan.model, plan.solution) for make in tables.TONS.values()):
        rows = sorted(zip(map(tuple, table.labels.tolist()), table.by_month, strict=True), key=lambda row: row[0])
        parts += [table.title, *(row for row in rows if np.abs(row[1]).max() >= _SPECK)]
    return _code([*parts, *sorted(plan.closed_sites)])


def first_release_codes(plan: Plan) -> tuple[str, str]:
    """Returns the two codes as release 0.1 worked them out, from the five-stage arrays."""
    view = StageView(plan.model)
    return _code([view.stages()]), _code([view.flows(plan.solution)])


def _code(values: Iterable[object]) -> str:
    digest = hashlib.sha256()
    for part in _parts(tuple(values)):
        digest.update(len(part).to_bytes(8, "little") + part)
    code = digest.hexdigest()
    # The dashes keep a spreadsheet from taking it for a number.
    return "-".join(code[start : start + 4] for start in range(0, 16, 4))


def _parts(value: object) -> Iterator[bytes]:
    if is_dataclass(value):
        yield from _parts(tuple(getattr(value, field.name) for field in fields(value)))
    elif isinstance(value, tuple):
        for item in value:
            yield from _parts(item)
    elif value is None or isinstance(value, str):
        yield (value or "").encode("utf-8", "replace")
    else:
        # Single precision and no specks, because saving a workbook changes the last digits of a double.
        numbers = np.asarray(value, dtype=float)
        with np.errstate(over="ignore"):
            yield np.where(np.abs(numbers) < _SPECK, 0.0, numbers).astype("<f4").tobytes()
