"""Hands a programme to HiGHS."""

from typing import Any

import highspy
import numpy as np

from pfscm_engine.data.numeric import Floats, Indices, Mask
from pfscm_engine.exact.programme import Programme


class SolverError(RuntimeError):
    """HiGHS refused a programme, or ended without an answer."""


def checked(status: highspy.HighsStatus, action: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverError(f"The solver could not {action}. Look for a huge or a tiny figure in the network.")


def set_options(highs: highspy.Highs, **options: Any) -> None:
    for name, value in options.items():
        checked(highs.setOptionValue(name, value), f"set its option {name}")


def run(highs: highspy.Highs) -> None:
    """Solves. Where the calling program has started HiGHS with another number of threads, it takes those."""
    if highs.run() == highspy.HighsStatus.kError and highs.getModelStatus() == highspy.HighsModelStatus.kNotset:
        set_options(highs, threads=0)
        highs.run()


def basic_variables(highs: highspy.Highs) -> Indices:
    """Returns the basic columns, and each basic row as -1 less its index."""
    if not highs.getNumNz():  # HiGHS solves such a programme without a factor, and would crash on reading it.
        return -1 - np.arange(highs.getNumRow())
    status, basic = highs.getBasicVariables()  # type: ignore[attr-defined]
    checked(status, "read its basis")
    return np.asarray(basic, dtype=np.intp)


def load(
    programme: Programme, objective: Floats, columns: Indices, rows: Indices, held: Floats, integer: Mask | None = None
) -> highspy.Highs:
    """Returns a solver for these columns and rows. `held` has the values of the other columns, and 0 for these."""
    if not np.isfinite(objective[columns]).all():
        raise SolverError("A cost is not a finite number. Look for a huge or a tiny figure in the network.")
    highs = highspy.Highs()
    # One thread gives the same answer everywhere, and avoids a hang at exit on Windows.
    set_options(highs, output_flag=False, threads=1)
    matrix, taken = programme.matrix[:, columns][rows], programme.matrix @ held
    status = highs.passModel(
        len(columns),
        len(rows),
        matrix.nnz,
        int(highspy.MatrixFormat.kColwise),
        int(highspy.ObjSense.kMinimize),
        0.0,
        objective[columns],
        programme.lower[columns],
        programme.upper[columns],
        (programme.row_lower - taken)[rows],
        (programme.row_upper - taken)[rows],
        matrix.indptr.astype(np.int32),
        matrix.indices.astype(np.int32),
        matrix.data,
        np.zeros(len(columns), np.int32) if integer is None else integer[columns].astype(np.int32),
    )
    checked(status, "load the model")
    return highs
