"""Branch and bound in HiGHS, on the whole of a small model or on the unsettled part of a large one."""

import threading
from dataclasses import replace
from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from pfscm_engine.data.numeric import Floats
from pfscm_engine.exact.bound import FORBIDDING, Bound
from pfscm_engine.exact.formulation import Formulation
from pfscm_engine.exact.highs import load, run, set_options
from pfscm_engine.exact.programme import NOISE, Programme, dot
from pfscm_engine.progress import Monitor

_ENDED = highspy.HighsModelStatus
_LOOK_INTERVAL = 0.05
_SOLVER_ERROR = 1e-10
"""The share of the terms' total size by which HiGHS's own bound is lowered before it is believed."""


class BranchResult(NamedTuple):
    values: Floats | None
    bound: float
    iterations: int = 0
    """Of the simplex method."""


def branch(
    programme: Programme,
    objective: Floats,
    start: Floats,
    work: int,
    tolerance: float,
    monitor: Monitor,
    *,
    brief: bool = False,
) -> BranchResult:
    """Returns the best values found, from a start that need not be feasible. On Stop, the best so far.

    `work` limits the nodes times the free columns. A limit in seconds would not give the same plan twice.
    A `brief` run looks for better values, and spares what pays only in a proof.
    """
    is_free = programme.lower < programme.upper
    columns, held = np.flatnonzero(is_free), np.where(is_free, 0.0, programme.lower)
    rows = np.unique(programme.matrix[:, columns].indices).astype(np.intp)
    if not len(columns) or monitor.should_stop:
        return BranchResult(None, -np.inf)
    highs = load(programme, objective, columns, rows, held, programme.integer)
    nodes = max(work // len(columns), 1)
    set_options(highs, mip_max_nodes=nodes, mip_rel_gap=0.0, mip_abs_gap=tolerance, mip_feasibility_tolerance=1e-7)
    set_options(highs, mip_allow_restart=False)  # Restarts just double the time.
    if programme.decision[columns].any():
        # Strong branching and this heuristic would spend most of a short run on its first nodes.
        set_options(highs, mip_pscost_minreliable=0, mip_heuristic_run_root_reduced_cost=False)
    if brief:
        set_options(
            highs, mip_pscost_minreliable=0, mip_heuristic_run_feasibility_jump=False, mip_detect_symmetry=False
        )
    highs.setSolution(len(columns), np.arange(len(columns), dtype=np.int32), start[columns])
    improvements: list[Floats] = []
    highs.cbMipImprovingSolution.subscribe(lambda event: improvements.append(np.array(event.data_out.mip_solution)))

    def completed(found: ArrayLike) -> Floats:
        values = held.copy()
        values[columns] = found
        return np.where(programme.integer, np.round(values), values)

    if not _run_until_stop(highs, monitor):
        return BranchResult(completed(improvements[-1]) if improvements else None, -np.inf)
    info = highs.getInfo()
    if info.primal_solution_status != int(highspy.SolutionStatus.kSolutionStatusFeasible):
        return BranchResult(None, -np.inf)
    values = completed(highs.getSolution().col_value)
    if highs.getModelStatus() not in (_ENDED.kOptimal, _ENDED.kSolutionLimit):
        return BranchResult(values, -np.inf)  # It ended on neither a proof nor a limit on its work.
    bound = info.mip_dual_bound if programme.integer[columns].any() else info.objective_function_value
    bound += dot(objective, held) - _SOLVER_ERROR * dot(np.abs(objective), np.abs(values))
    return BranchResult(values, bound, info.simplex_iteration_count)


def _run_until_stop(highs: highspy.Highs, monitor: Monitor) -> bool:
    """Runs HiGHS, and returns whether it ended. It can go seconds without a look at Stop, so it winds down alone."""
    abandoned = threading.Event()
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(abandoned.is_set()))
    worker = threading.Thread(target=run, args=(highs,), name="pfscm-branching")
    worker.start()
    try:
        while worker.is_alive() and not monitor.should_stop:
            worker.join(_LOOK_INTERVAL)
        return not worker.is_alive()
    finally:
        abandoned.set()


def tightened(formulation: Formulation, programme: Programme, bound: Bound, gap: float) -> Programme:
    """Adds Lagrangian cuts and reduced-cost fixing, and loses no plan within `gap` of the bound.

    No cell costs less than its cheapest whole batches, and no line strays further than its reduced cost allows.
    """
    farms, lines = formulation.farms, formulation.runs[programme.integer[formulation.runs]]
    lower, upper = (
        programme.lower.copy(),
        np.minimum(programme.upper, np.where(programme.integer, programme.implied_upper, np.inf)),
    )
    reduced = bound.reduced_costs[lines]
    leeway = np.floor((gap + NOISE) / np.maximum(np.abs(reduced), 1e-12))
    floor = lower[lines]
    lower[lines] = np.where(reduced < 0, np.maximum(np.floor(upper[lines]) - leeway, floor), floor)
    upper[lines] = np.where(reduced > 0, np.minimum(upper[lines], floor + leeway), upper[lines])

    columns, penalty = farms.columns, bound.penalty if bound.penalty < FORBIDDING else 0.0
    prices = np.hstack([bound.prices, -bound.prices, -bound.prices, np.zeros((len(columns), 1))])
    prices += penalty * programme.missing[columns]
    least, batches = bound.choice.bound, bound.choice.batches
    size = np.maximum(np.abs(prices).max(axis=1), 1.0)
    prices, least = prices / size[:, None], least / size
    # HiGHS would drop a tiny coefficient and keep the limit, so the limit gives way for it here.
    tiny = np.abs(prices) < 1e-7
    least -= (np.abs(prices) * tiny * programme.implied_upper[columns]).sum(axis=1) + 1e-6 + 1e-10 * batches.sum(axis=1)
    cells = np.repeat(np.arange(len(columns)), columns.shape[1])
    cuts = sparse.csc_array(((prices * ~tiny).ravel(), (cells, columns.ravel())), shape=(len(columns), len(lower)))
    cuts.eliminate_zeros()
    return replace(programme, lower=lower, upper=upper).with_rows(cuts, least, np.full(len(least), np.inf))
