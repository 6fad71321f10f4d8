"""Turns results into plain lists, dictionaries and numbers, for JSON. `unpacking` turns them back.

Tables, networks, plans and kept months are shared, so each is listed once and referred to by its position. Cells are
listed by header and tons by name, so that a later release may add columns and order its model differently.
"""

from collections.abc import Callable, Sequence
from dataclasses import asdict, astuple, replace
from typing import Any, TypeVar

import numpy as np

from pfscm_engine.data.network import Network
from pfscm_engine.data.numeric import Floats
from pfscm_engine.data.table import Table
from pfscm_engine.model.arrays import Key
from pfscm_engine.reports.comparison.outcomes import Comparison, Outcome
from pfscm_engine.reports.plan import Plan
from pfscm_engine.reports.proof_tables import thinned_history
from pfscm_engine.reports.replanning.keeping import Keep
from pfscm_engine.reports.replanning.replan import Replan, RestOfPlan
from pfscm_engine.saved.results import InputSnapshot, PastRun, Results

Shared = TypeVar("Shared")
MOST_RUNS = 20
"""How many of the latest runs are saved, besides each scenario's last."""


class Packer:
    def __init__(self, network: Network) -> None:
        self._base = network
        self.shared: dict[str, list[Any]] = {"tables": [], "networks": [], "plans": [], "keeps": []}
        self._positions: dict[int, tuple[int, object]] = {}

    def results(self, results: Results) -> dict[str, Any]:
        """Returns the results, and adds all that they refer to to `shared`."""
        packed: dict[str, Any] = {
            "network": self._network(self._base),
            "runs": [
                [run.number, self._plan(run.plan), self._inputs(run.inputs), run.ended.isoformat()]
                for run in _runs_to_save(results.runs)
            ],
            "plan": self._plan(results.plan),
            "keep": self._keep(results.keep),
            "kept_from": results.kept_from,
        }
        if compared := results.compared:
            packed["compared"] = [self._comparison(compared.comparison), self._inputs(compared.inputs)]
        if swept := results.swept:
            sweep = [swept.sweep.subject, swept.sweep.unit, swept.sweep.values]
            parts = [self._comparison(swept.sweep.comparison), self._inputs(swept.inputs), asdict(swept.request)]
            packed["swept"] = [*sweep, *parts]
        return packed

    def _position(self, kind: str, thing: Shared | None, pack: Callable[[Shared], object]) -> int | None:
        if thing is None:
            return None
        if id(thing) not in self._positions:
            self.shared[kind].append(pack(thing))
            # Holding the thing keeps its id from being used again.
            self._positions[id(thing)] = (len(self.shared[kind]) - 1, thing)
        return self._positions[id(thing)][0]

    def _network(self, network: Network) -> int | None:
        def pack(network: Network) -> object:
            tables = [self._position("tables", table, _table) for table in network.tables.values() if len(table)]
            return {"months": network.months, "notes": network.notes, "tables": tables}

        return self._position("networks", network, pack)

    def _plan(self, plan: Plan | None) -> int | None:
        def pack(plan: Plan) -> object:
            model, solution = plan.model, plan.solution
            return {
                "network": self._network(plan.network),
                "weights": astuple(model.weights),
                "flows": _tons(model.arc_keys, solution.flows),
                "runs": _tons(model.process_keys, solution.runs),
                "stocks": _tons(model.store_keys, solution.stocks),
                "closed": plan.closed_sites,
                "run": asdict(replace(plan.run, history=tuple(thinned_history(plan.run.history)))),
                "proof": asdict(plan.proof),
                "warnings": plan.warnings,
                "figures": [plan.total_cost, plan.revenue, plan.missing_tons, plan.objective],
                "later": self._plan(plan.later) if isinstance(plan, Replan) else None,
                "earlier": self._plan(plan.earlier),
                "is_rest": isinstance(plan, RestOfPlan),
            }

        return self._position("plans", plan, pack)

    def _keep(self, keep: Keep | None) -> int | None:
        def pack(keep: Keep) -> object:
            return [self._plan(keep.plan), keep.through, keep.counted]

        return self._position("keeps", keep, pack)

    def _inputs(self, inputs: InputSnapshot | None) -> list[int | None] | None:
        return [self._network(inputs.network), self._keep(inputs.keep)] if inputs else None

    def _comparison(self, comparison: Comparison) -> dict[str, Any]:
        def pack(outcome: Outcome) -> dict[str, Any]:
            return asdict(replace(outcome, plan=None)) | {"plan": self._plan(outcome.plan)}

        outcomes = list(map(pack, comparison.outcomes))
        return {"base": self._plan(comparison.base), "base_name": comparison.base_name, "outcomes": outcomes}


def _runs_to_save(runs: Sequence[PastRun]) -> list[PastRun]:
    last_of_each = {run.plan.run.scenario: run for run in runs}.values()
    return [run for run in runs if run in runs[-MOST_RUNS:] or run in last_of_each]


def _table(table: Table) -> object:
    headers = [column.header for column in table.sheet.columns]
    return {"sheet": table.sheet.name, "headers": headers, "rows": table.cells.tolist()}


def _tons(keys: list[Key], tons: Floats) -> list[tuple[Key, list[float]]]:
    return [(keys[row], tons[row].tolist()) for row in np.flatnonzero(tons.any(axis=1))]
