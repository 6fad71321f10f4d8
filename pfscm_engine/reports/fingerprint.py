"""A short code that ties a saved proof to the network and the tons that it was proven for."""

import hashlib
from collections.abc import Iterator
from dataclasses import fields, is_dataclass

import numpy as np

from pfscm_engine.model.arrays import Model
from pfscm_engine.reports.flows import Flows

_SPECK = 1e-7


def fingerprint(whole: Model | Flows) -> str:
    """It changes with any name or number in it."""
    digest = hashlib.sha256()
    for part in _parts(whole):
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
