"""Plain HiGHS on the whole model, with its own default options: the peer that needs no method at all."""

import time
from typing import NamedTuple

import highspy
import numpy as np

from pfscm_engine.data.numeric import Indices
from pfscm_engine.exact.formulation import Formulation, formulate
from pfscm_engine.exact.highs import load, set_options
from pfscm_engine.model.arrays import Model
from pfscm_engine.model.solution import Solution


class Relaxed(NamedTuple):
    bound: float | None
    """None where demand cannot be met."""
    seconds: float


class Branched(NamedTuple):
    solution: Solution | None
    first_plan_seconds: float | None
    seconds: float


def _plain(formulation: Formulation, *, whole: bool) -> tuple[highspy.Highs, Indices]:
    """The model as it is stated, without the columns that let tons go missing or a rule give way."""
    programme = formulation.programme
    columns = np.flatnonzero((programme.upper > 0) & (programme.missing + programme.broken == 0))
    rows, held = np.arange(len(programme.row_lower)), np.zeros(len(programme.lower))
    return load(programme, programme.cost, columns, rows, held, programme.integer if whole else None), columns


def cold_relaxation(model: Model) -> Relaxed:
    formulation = formulate(model)
    highs, _ = _plain(formulation, whole=False)
    started = time.perf_counter()
    highs.run()
    seconds = time.perf_counter() - started
    is_solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal and not formulation.certain_missing
    return Relaxed(formulation.objective(highs.getObjectiveValue()) if is_solved else None, seconds)


def branch_and_bound(model: Model, time_limit: float) -> Branched:
    formulation = formulate(model)
    highs, columns = _plain(formulation, whole=True)
    # Its default stops 0.01% from its bound, which would hand us an easy win.
    set_options(highs, time_limit=time_limit, mip_rel_gap=1e-6)
    found_at: list[float] = []
    highs.cbMipImprovingSolution.subscribe(lambda _: found_at.append(time.perf_counter()))
    started = time.perf_counter()
    highs.run()
    seconds = time.perf_counter() - started
    if highs.getInfo().primal_solution_status != int(highspy.SolutionStatus.kSolutionStatusFeasible):
        return Branched(None, None, seconds)
    values = np.zeros(len(formulation.programme.lower))
    values[columns] = highs.getSolution().col_value
    return Branched(formulation.solution(values), found_at[0] - started if found_at else seconds, seconds)
