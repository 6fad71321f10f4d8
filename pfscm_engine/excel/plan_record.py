"""The record of a run and its proof, kept on a hidden sheet so that a saved plan opens as it was.

The visible sheets are for people, who sort and edit them. The record is packed, so that it is whole or not read at all.
"""

import base64
import json
import zlib
from dataclasses import asdict, astuple, dataclass, replace
from typing import Any

import numpy as np

from pfscm_engine.excel.cell_writing import write_text
from pfscm_engine.excel.grid import Grid, as_text
from pfscm_engine.excel.report_sheet import ReportBook
from pfscm_engine.model.explanations import Bottleneck, Cause, CellRange
from pfscm_engine.progress import Progress
from pfscm_engine.reports.fingerprint import network_code, tons_code
from pfscm_engine.reports.plan import Plan, Proof, Run
from pfscm_engine.reports.proof_tables import thinned_history

RECORD = "Run record"

_HEADER = "PFSCM reads this sheet to restore the proof and the bottlenecks when the plan is opened again."
_MARK = "R"
"""Starts each piece, so that no spreadsheet takes one for a number or a formula."""
_PIECE_LENGTH = 8000
_MOST_BYTES = 200_000_000


@dataclass(frozen=True)
class Record:
    network_code: str
    flows_code: str
    run: Run
    proof: Proof
    scales: list[float] | None
    """The scales that the proof is on. Release 0.1 saved none, and worked its codes out in another way."""


def write_record(book: ReportBook, plan: Plan) -> None:
    run = replace(plan.run, history=tuple(thinned_history(plan.run.history)))
    record = Record(network_code(plan.network), tons_code(plan), run, plan.proof, list(astuple(plan.model.weights)[3:]))
    text = json.dumps(asdict(record), separators=(",", ":"), default=lambda numbers: numbers.tolist())
    packed = base64.b64encode(zlib.compress(text.encode(), 3)).decode()
    sheet = book.add_sheet(RECORD)
    sheet.hide()
    write_text(sheet, 0, 0, _HEADER)
    for row, start in enumerate(range(0, len(packed), _PIECE_LENGTH), start=1):
        write_text(sheet, row, 0, _MARK + packed[start : start + _PIECE_LENGTH])


def read_record(grid: Grid) -> Record | None:
    """Returns the record. None where it is damaged, or of a shape that this version does not know."""
    texts = (as_text(value) for row in grid.rows.values() for value in row.values())
    pieces = [text.removeprefix(_MARK) for text in texts if text.startswith(_MARK) and " " not in text]
    unpacker = zlib.decompressobj()
    try:
        text = unpacker.decompress(base64.b64decode("".join(pieces)), _MOST_BYTES)
        return _record(json.loads(text)) if unpacker.eof else None
    except (ValueError, TypeError, KeyError, zlib.error):
        return None


def _record(saved: dict[str, Any]) -> Record:
    run, proof = run_from(saved["run"]), proof_from(saved["proof"])
    return Record(saved["network_code"], saved["flows_code"], run, proof, saved.get("scales"))


def run_from(saved: dict[str, Any]) -> Run:
    """Rebuilds a run from its fields, as JSON gives them back."""
    saved = saved | {name: list(map(tuple, saved.get(name, ()))) for name in ("counted", "under_way")}
    return Run(**_with_tuples(saved | {"history": [Progress(**step) for step in saved["history"]]}))


def proof_from(saved: dict[str, Any]) -> Proof:
    """Rebuilds a proof from its fields, as JSON gives them back."""
    prices = saved["farm_marginal_cost"]
    rebuilt = {
        "bottlenecks": [Bottleneck(**_with_limit(each)) for each in saved["bottlenecks"]],
        "causes": [Cause(**_with_limit(each)) for each in saved["causes"]],
        "farm_marginal_cost": None if prices is None else np.array(prices, dtype=float),
    }
    return Proof(**_with_tuples(saved | rebuilt))


def _with_limit(saved: dict[str, Any]) -> dict[str, Any]:
    return _with_tuples(saved) | {"limit": saved["limit"] and CellRange(**_with_tuples(saved["limit"]))}


def _with_tuples(saved: dict[str, Any]) -> dict[str, Any]:
    return {name: tuple(value) if isinstance(value, list) else value for name, value in saved.items()}
