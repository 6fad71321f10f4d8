"""Rebuilds results from what `packing` made of them. Only tons are taken on trust: figures are worked out again."""

import math
from dataclasses import replace
from datetime import datetime
from typing import Any

import numpy as np

from pfscm_engine.data.network import Network
from pfscm_engine.data.numeric import Floats
from pfscm_engine.data.scenarios.change import Change
from pfscm_engine.data.sheets import SHEETS
from pfscm_engine.data.table import Table
from pfscm_engine.excel.plan_record import proof_from, run_from
from pfscm_engine.model.arrays import Key, Weights
from pfscm_engine.model.build import build_model
from pfscm_engine.model.solution import Solution
from pfscm_engine.reports.comparison.outcomes import BaseDeliveries, Comparison, Outcome
from pfscm_engine.reports.comparison.sweeps import Sweep
from pfscm_engine.reports.plan import Plan, Proof
from pfscm_engine.reports.replanning.keeping import Keep
from pfscm_engine.reports.replanning.replan import RestOfPlan, as_replan
from pfscm_engine.saved.results import InputSnapshot, PastComparison, PastRun, PastSweep, Results, SweepRequest

_REPRICED = "This plan's figures are no longer those that were saved, so its proof no longer holds. Run again."
_EXCELS_PRECISION = 1e-14
"""Excel keeps 15 digits, so a workbook that it has saved again differs by this share."""


class Unpacker:
    """Raises ValueError, TypeError, LookupError or InputError for what was not packed by `Packer`."""

    def __init__(self, shared: dict[str, list[Any]], network: Network) -> None:
        """`network` is the workbook's. Saved tables that match its own are replaced by them."""
        self._shared = shared
        self._tables = [_own_if_same(_table(packed), network) for packed in shared["tables"]]
        self._networks = list(map(self._network, shared["networks"]))
        self._plans: list[Plan] = []
        self._keeps: list[Keep] = []

    def results(self, packed: dict[str, Any]) -> Results:
        for plan in self._shared["plans"]:
            self._plans.append(self._plan(plan, self._networks[packed["network"]]))
        for plan, through, counted in self._shared["keeps"]:
            self._keeps.append(Keep(self._plans[plan], through, counted))
        runs = tuple(
            PastRun(int(number), self._plans[plan], inputs and self._inputs(inputs), datetime.fromisoformat(ended))
            for number, plan, inputs, ended in packed["runs"]
        )
        compared = swept = None
        if "compared" in packed:
            comparison, inputs = packed["compared"]
            compared = PastComparison(self._comparison(comparison), inputs and self._inputs(inputs))
        if "swept" in packed:
            subject, unit, values, comparison, inputs, request = packed["swept"]
            sweep = Sweep(subject, unit, tuple(values), self._comparison(comparison))
            request = SweepRequest(**request | {"cells": Change(**request["cells"])})
            swept = PastSweep(sweep, self._inputs(inputs), request)
        keep, plan = self._keep_at(packed["keep"]), self._plan_at(packed["plan"])
        return Results(runs, compared, swept, keep, str(packed["kept_from"]), plan)

    def _plan_at(self, position: int | None) -> Plan | None:
        return None if position is None else self._plans[position]

    def _keep_at(self, position: int | None) -> Keep | None:
        return None if position is None else self._keeps[position]

    def _inputs(self, packed: list[Any]) -> InputSnapshot:
        return InputSnapshot(self._networks[packed[0]], self._keep_at(packed[1]))

    def _network(self, packed: dict[str, Any]) -> Network:
        tables = {self._tables[at].sheet.name: self._tables[at] for at in packed["tables"]}
        saved, empty = tables.pop("Settings"), Network.from_rows(packed["months"], {})
        # A later release may have more settings, and each must have its row.
        rows = {row[0]: row for row in (*empty["Settings"].cells.tolist(), *saved.cells.tolist())}
        settings = Table.from_rows(saved.sheet, 0, rows.values())
        return replace(empty.with_tables(settings, *tables.values()), notes=tuple(packed["notes"]))

    def _plan(self, packed: dict[str, Any], base: Network) -> Plan:
        network = self._networks[packed["network"]]
        flows, runs, stocks = (
            {_as_tuples(key): tons for key, tons in packed[name]} for name in ("flows", "runs", "stocks")
        )
        model = build_model(network)
        arcs, processes = flows.keys() - set(model.arc_keys), runs.keys() - set(model.process_keys)
        if arcs or processes:
            model = build_model(network, sorted(arcs), sorted(processes))
        model = replace(model, weights=Weights(*packed["weights"]))
        count = len(model.months)
        solution = Solution(
            _placed(flows, model.arc_keys, count),
            _placed(runs, model.process_keys, count),
            _placed(stocks, model.store_keys, count),
            np.isin(model.sites.names, packed["closed"]),
        )
        kind, earlier = RestOfPlan if packed["is_rest"] else Plan, self._plan_at(packed["earlier"])
        plan = kind(network, model, solution, run_from(packed["run"]), proof_from(packed["proof"]), earlier=earlier)
        if later := self._plan_at(packed["later"]):
            plan = as_replan(plan, base, later)
        plan = replace(plan, warnings=tuple(map(str, packed["warnings"])))
        figures = (plan.total_cost, plan.revenue, plan.missing_tons, plan.objective)
        if np.allclose(figures, packed["figures"], rtol=1e-9, atol=1e-7, equal_nan=True):
            return plan
        return replace(plan, proof=Proof(), warnings=(_REPRICED, *plan.warnings))

    def _comparison(self, packed: dict[str, Any]) -> Comparison:
        def outcome(parts: dict[str, Any]) -> Outcome:
            same = parts["base_deliveries"] and BaseDeliveries(**parts["base_deliveries"])
            changes, plan = tuple(parts["changes"]), self._plan_at(parts["plan"])
            return Outcome(parts["name"], changes, plan, parts["failure"], parts["stopped"], same)

        return Comparison(self._plans[packed["base"]], tuple(map(outcome, packed["outcomes"])), packed["base_name"])


def _table(packed: dict[str, Any]) -> Table:
    headers, rows = packed["headers"], packed["rows"]
    sheet, fixed = SHEETS[packed["sheet"]], len(headers)
    given = np.array(rows, dtype=object)
    cells = np.full((len(rows), len(sheet.columns) + given.shape[1] - fixed), None, dtype=object)
    cells[:, list(map(sheet.position, headers))] = given[:, :fixed]
    cells[:, len(sheet.columns) :] = given[:, fixed:]
    return Table(sheet, cells)


def _own_if_same(saved: Table, network: Network) -> Table:
    own = network[saved.sheet.name]
    if own.cells.shape != saved.cells.shape:
        return saved
    differs = own.cells != saved.cells
    is_same = all(
        isinstance(new, float) and isinstance(old, float) and math.isclose(new, old, rel_tol=_EXCELS_PRECISION)
        for new, old in zip(own.cells[differs], saved.cells[differs], strict=True)
    )
    return own if is_same else saved


def _placed(tons: dict[Key, list[float]], keys: list[Key], month_count: int) -> Floats:
    placed, rows = np.zeros((len(keys), month_count)), {key: row for row, key in enumerate(keys)}
    for key, months in tons.items():
        placed[rows[key]] = months
    return placed


def _as_tuples(value: Any) -> Any:
    return tuple(map(_as_tuples, value)) if isinstance(value, list) else value
