"""Solves a linear programme by sifting: on the few columns that matter, with others brought in as they price out.

Lazy rows likewise join only when an answer breaks them.
"""

import threading
from dataclasses import dataclass, replace
from typing import Any

import highspy
import numpy as np

from pfscm_engine.data.numeric import Floats, Indices, Mask
from pfscm_engine.exact.highs import SolverError, basic_variables, checked, load, run, set_options
from pfscm_engine.exact.programme import Programme
from pfscm_engine.progress import Monitor, Stopped

AT_LOWER, BASIC, AT_UPPER = 0, 1, 2
STATUSES = np.array([highspy.HighsBasisStatus(code) for code in (AT_LOWER, BASIC, AT_UPPER)], dtype=object)
_ENDED = highspy.HighsModelStatus
_CHOOSE, _DEVEX, _STEEPEST_EDGE = 0, 1, 2
_UNSCALED, _EQUILIBRATED = 0, 2
_SHORT_SOLVE = {"simplex_dual_edge_weight_strategy": _DEVEX, "dual_simplex_cost_perturbation_multiplier": 0.0}
_LONG_SOLVE = {"simplex_dual_edge_weight_strategy": _STEEPEST_EDGE, "dual_simplex_cost_perturbation_multiplier": 1.0}
"""Steepest edge is dear to set up, and perturbed costs take pivots to undo. They pay only on a long solve."""
_PRICE_TOLERANCE = 1e-6
_ROW_TOLERANCE = 1e-7
_RAY_TOLERANCE = 1e-12
_NEARLY_WORTHWHILE = 5.0
"""Columns whose reduced cost is under this join along with the worthwhile ones, which saves rounds."""
_SHORT_WORK = 5e7
"""Iterations times columns after which a solve counts as a long one."""
_UNLIMITED = 2**31 - 1
_LOOK_INTERVAL = 0.02
_PRESOLVED_FROM_ROWS = 4500
_STALLING_PIVOTS = 2.5
"""For each row. A solve from scratch mostly takes about half as many."""


class Infeasible(SolverError):
    """No values satisfy the rows."""

    def __str__(self) -> str:
        return "The solver lost its way. Look for a huge or a tiny figure in the network."


@dataclass(frozen=True, eq=False)
class Basis:
    columns: np.ndarray  # AT_LOWER, BASIC or AT_UPPER
    rows: np.ndarray
    active: Mask  # [column]: worth starting with

    def resized(self, columns: int, rows: int) -> "Basis":
        """Returns the basis cut short, or extended by idle columns and slack rows."""

        def fit(values: np.ndarray, length: int, filler: int) -> np.ndarray:
            return np.concatenate([values[:length], np.full(max(length - len(values), 0), filler, values.dtype)])

        return Basis(fit(self.columns, columns, AT_LOWER), fit(self.rows, rows, BASIC), fit(self.active, columns, 1))


@dataclass(frozen=True, eq=False)
class LpSolution:
    values: Floats
    duals: Floats
    reduced_costs: Floats
    basis: Basis

    @property
    def lean_basis(self) -> Basis:
        """The basis with fewer active columns, for an answer that is few pivots away. HiGHS slows with each column."""
        return replace(self.basis, active=self.basis.active & (self.reduced_costs < _NEARLY_WORTHWHILE))


class Simplex:
    """One programme and objective, solved again as bounds change. Raises `Stopped` when the monitor says so."""

    def __init__(
        self,
        programme: Programme,
        objective: Floats,
        monitor: Monitor,
        start: Basis | None = None,
        *,
        far: bool = False,
    ) -> None:
        """Loads the programme. `far` says that the answer is many pivots from `start`."""
        self._programme = programme = replace(programme, lower=programme.lower.copy(), upper=programme.upper.copy())
        self._objective, self._monitor = objective, monitor
        self._free = programme.lower < programme.upper
        if start is None:
            active = programme.initial & self._free
        else:
            start = start.resized(len(programme.lower), len(programme.row_lower))
            active = (start.active & self._free) | (start.columns == BASIC) | (start.columns == AT_UPPER) & self._free
        active = active | (programme.lower != 0) & self._free
        active[0] |= not active.any()  # HiGHS does not solve a programme with no column.
        self._columns = np.flatnonzero(active)
        self._position = np.full(len(active), -1)
        self._position[self._columns] = np.arange(len(self._columns))
        held = np.where(self._position < 0, programme.lower, 0.0)
        self._is_waiting = programme.row_lazy & (start is None or start.rows == BASIC)
        self._rows = np.flatnonzero(~self._is_waiting)
        if not len(self._rows):  # Nor one with no row.
            self._rows, self._is_waiting = np.arange(len(programme.row_lower)), self._is_waiting & False
        self._highs = load(programme, objective, self._columns, self._rows, held)
        # Steepest edge costs a solve for each row to set up, which never pays where rows are many and duals dense.
        is_dense = len(self._rows) >= _PRESOLVED_FROM_ROWS and programme.row_lazy.any()
        self._long_solve = _LONG_SOLVE | {"simplex_dual_edge_weight_strategy": _DEVEX} if is_dense else _LONG_SOLVE
        self._is_cold = start is None and len(self._rows) >= _PRESOLVED_FROM_ROWS
        """Whether the next run is a large one from scratch, for which HiGHS's own defaults are best."""
        set_options(self._highs, simplex_strategy=_CHOOSE)
        if not self._is_cold:
            set_options(
                self._highs,
                presolve="off",
                simplex_scale_strategy=_UNSCALED,
                **(self._long_solve if far else _SHORT_SOLVE),
            )
        if start is not None:
            basis = highspy.HighsBasis()
            basis.col_status = STATUSES[start.columns[self._columns]].tolist()
            basis.row_status = STATUSES[start.rows[self._rows]].tolist()
            basis.alien = True
            checked(self._highs.setBasis(basis), "start from the last solve")

    def rebound(self, columns: Indices, lower: Floats, upper: Floats) -> None:
        """Changes the bounds of columns that were not fixed at the start."""
        if not len(columns):
            return
        self._activate(columns[self._position[columns] < 0])
        self._programme.lower[columns], self._programme.upper[columns] = lower, upper
        places = self._position[columns].astype(np.int32)
        checked(self._highs.changeColsBounds(len(columns), places, lower, upper), "change a bound")

    def solve_steadily(self) -> LpSolution:
        """Solves from scratch, turning to the interior point method if the simplex method stalls, as in a shortage."""
        monitor = self._monitor
        if self._is_cold:
            self._run_limited(int(_STALLING_PIVOTS * len(self._rows)))
            if self._highs.getModelStatus() == _ENDED.kIterationLimit and not monitor.should_stop:
                self._highs.clearSolver()
                self._highs.cbIpmInterrupt.subscribe(lambda event: event.interrupt(monitor.should_stop))
                set_options(self._highs, solver="ipm")
                self._run_limited(_UNLIMITED)
                set_options(self._highs, solver="simplex")
        return self.solve()

    def _run_limited(self, iterations: int) -> None:
        set_options(self._highs, simplex_iteration_limit=iterations)
        self._run_long()

    def is_feasible(self) -> bool:
        """Returns whether the columns that it starts with have an answer, without trying any others."""
        return self._run()

    def solve(self) -> LpSolution:
        values, duals, reduced = self._optimum()
        return LpSolution(values, duals, reduced, self._basis(values, reduced))

    def best_values(self) -> Floats:
        """Solves, and returns the values alone. A dive has no use for the basis."""
        return self._optimum()[0]

    def _optimum(self) -> tuple[Floats, Floats, Floats]:
        """Returns the values, duals and reduced costs."""
        programme = self._programme
        while True:
            idle = self._free & (self._position < 0)
            before = self._highs.getBasis()
            if not self._run():
                if not (needed := self._could_mend(idle)).any():
                    raise Infeasible
                if before.valid:  # A proof of infeasibility ends on wild prices, far from any answer.
                    checked(self._highs.setBasis(before), "go back to the last solve")
                self._activate(np.flatnonzero(needed))
                continue
            answer = self._highs.getSolution()
            values, duals = programme.lower.copy(), np.zeros(len(programme.row_lower))
            values[self._columns], duals[self._rows] = answer.col_value, answer.row_dual
            reduced = programme.reduced_costs(self._objective, duals)
            is_broken = self._is_waiting.any() and self._enforce(values)
            if (reduced[idle] < -_PRICE_TOLERANCE).any():
                self._activate(np.flatnonzero(idle & (reduced < _NEARLY_WORTHWHILE * (programme.cost != 0))))
            elif not is_broken:
                return values, duals, reduced

    def _enforce(self, values: Floats) -> bool:
        """Adds the lazy rows that these values break, and returns whether there were any."""
        programme, level = self._programme, self._programme.matrix @ values
        excess = np.maximum(level - programme.row_upper, programme.row_lower - level)
        if not len(rows := np.flatnonzero(self._is_waiting & (excess > _ROW_TOLERANCE))):
            return False
        whole = programme.matrix[rows]
        matrix, taken = whole[:, self._columns].tocsr(), whole @ np.where(self._position < 0, programme.lower, 0.0)
        bounds = programme.row_lower[rows] - taken, programme.row_upper[rows] - taken
        entries = matrix.nnz, matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32), matrix.data
        checked(self._highs.addRows(len(rows), *bounds, *entries), "add rows")
        self._rows, self._is_waiting[rows] = np.append(self._rows, rows), False
        return True

    def _could_mend(self, idle: Mask) -> Mask:
        """Returns the idle columns to try, now that the active ones have no solution."""
        # With the columns that give way there is mostly an answer, and its prices show which lanes are needed.
        if (relief := idle & (self._programme.missing + self._programme.broken > 0)).any():
            return relief
        highs: Any = self._highs  # Its type stubs lack the ray's methods.
        if self._is_cold or not highs.getDualRayExist()[1]:
            return idle
        # The proof of infeasibility holds against every column that does not touch it.
        return idle & (np.abs(self._programme.matrix[self._rows].T @ highs.getDualRay()[2]) > _RAY_TOLERANCE)

    def _run(self) -> bool:
        """Runs HiGHS, and returns whether the active columns have a solution."""
        iterations = _UNLIMITED if self._is_cold else max(int(_SHORT_WORK / (len(self._columns) + 1)), 100)
        restarted = False
        while True:
            if self._monitor.should_stop:
                raise Stopped
            set_options(self._highs, simplex_iteration_limit=iterations)
            if iterations < _UNLIMITED:
                run(self._highs)
            else:
                self._run_long()
            status = self._highs.getModelStatus()
            if self._is_cold and status == _ENDED.kOptimal:
                set_options(self._highs, presolve="off", simplex_scale_strategy=_UNSCALED, **_SHORT_SOLVE)
                self._is_cold = False
            if status in (_ENDED.kOptimal, _ENDED.kInfeasible, _ENDED.kUnboundedOrInfeasible):
                return status == _ENDED.kOptimal
            if status == _ENDED.kIterationLimit:
                iterations = _UNLIMITED
                set_options(self._highs, **self._long_solve)
            elif restarted:
                ending = self._highs.modelStatusToString(status)
                raise SolverError(f"The solver gave up ({ending}). Look for a huge or a tiny figure in the network.")
            else:
                restarted = True
                set_options(self._highs, simplex_scale_strategy=_EQUILIBRATED, **_LONG_SOLVE)
                self._highs.clearSolver()

    def _run_long(self) -> None:
        """Runs HiGHS on a thread, and ends it on Stop by lowering its limit. A callback would wait for the GIL."""
        worker = threading.Thread(target=run, args=(self._highs,), name="pfscm-simplex")
        worker.start()
        try:
            while worker.is_alive() and not self._monitor.should_stop:
                worker.join(_LOOK_INTERVAL)
        finally:
            if worker.is_alive():
                set_options(self._highs, simplex_iteration_limit=0)
                worker.join()

    def _activate(self, columns: Indices) -> None:
        if not len(columns):
            return
        programme, matrix = self._programme, self._programme.matrix[:, columns][self._rows]
        bounds = programme.lower[columns], programme.upper[columns]
        entries = matrix.nnz, matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32), matrix.data
        checked(self._highs.addCols(len(columns), self._objective[columns], *bounds, *entries), "add columns")
        self._position[columns] = len(self._columns) + np.arange(len(columns))
        self._columns = np.concatenate([self._columns, columns])

    def _basis(self, values: Floats, reduced: Floats) -> Basis:
        programme = self._programme
        level = programme.matrix @ values
        columns = np.where(values > programme.lower, AT_UPPER, AT_LOWER).astype(np.int8)
        nearer_upper = np.abs(programme.row_upper - level) < np.abs(level - programme.row_lower)
        rows = np.where(nearer_upper, AT_UPPER, AT_LOWER).astype(np.int8)
        basic = basic_variables(self._highs)
        columns[self._columns[basic[basic >= 0]]] = BASIC
        rows[self._rows[-1 - basic[basic < 0]]] = rows[self._is_waiting] = BASIC
        active = programme.initial | (self._position >= 0) & (reduced < 10 * _NEARLY_WORTHWHILE)
        return Basis(columns, rows, active)
