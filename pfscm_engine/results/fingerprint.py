"""A short code that ties a saved proof to the network that it was proven for."""

import hashlib
from collections.abc import Iterator
from dataclasses import fields, is_dataclass

import numpy as np

from pfscm_engine.model.arrays import Model


def fingerprint(model: Model, *figures: float | None) -> str:
    """It changes with any name or number that the model holds, and with the figures."""
    digest = hashlib.sha256()
    for part in _parts((model, *figures)):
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
        # Single precision, because saving a workbook changes the last digits of a double.
        with np.errstate(over="ignore"):
            yield (np.asarray(value, dtype="<f4") + np.float32(0)).tobytes()
