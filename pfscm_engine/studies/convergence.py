"""Plots how each search's mean best plan improves, by evaluations and by iteration."""

from collections.abc import Sequence

import numpy as np

from pfscm_engine.data.numeric import TOLERANCE, Floats
from pfscm_engine.reports.report import Report
from pfscm_engine.reports.study_report import Plot, figure, objective, percent
from pfscm_engine.studies.samples import Sample, above_bound
from pfscm_engine.verify.check import Rank

_POINTS = 100
_EVALUATIONS, _ITERATION, _OBJECTIVE, _MISSING = range(4)
_NOTE = (
    "The mean over the seeds of the best plan so far. "
    "It is left out while any seed's plan misses more tons than the best search's does in the end."
)


def convergence(samples: Sequence[Sample]) -> list[Plot]:
    """Returns the two plots. They show missing tons if no search reaches the fewest on every seed."""
    fewest = min(sample.best.missing for sample in samples)
    by_missing = all(sample.worst.missing > fewest + TOLERANCE for sample in samples)
    return [
        _plot(samples, _EVALUATIONS, "Evaluations", np.inf if by_missing else fewest),
        _plot(samples, _ITERATION, "Iteration", np.inf if by_missing else fewest),
    ]


def _plot(samples: Sequence[Sample], axis: int, header: str, most_missing: float) -> Plot:
    curves = [_mean_curve(sample, axis, most_missing) for sample in samples]
    names = [sample.name for sample, curve in zip(samples, curves, strict=True) for _ in curve]
    across, objectives, missing = np.vstack(curves).T
    above = [above_bound(Rank(0.0, *pair), samples[0].exact) for pair in zip(missing, objectives, strict=True)]
    columns = [
        (figure(header), across),
        (objective("Objective"), objectives),
        (percent("Above the bound"), above),
        (figure("Missing", "t", 1), missing),
    ]
    shown = "Missing" if np.isinf(most_missing) else "Objective" if np.isnan(above).any() else "Above the bound"
    report = Report.of(f"By {header.lower()}", {"Method": names}, columns, _NOTE)
    return Plot(f"Convergence by {header.lower()}", report, header, shown)


def _mean_curve(sample: Sample, axis: int, most_missing: float) -> Floats:
    """Returns a sample's mean curve [point, (across, objective, missing)]."""
    curves = [np.array(record.curve) for record in sample.records]
    first, last = max(curve[0, axis] for curve in curves), max(curve[-1, axis] for curve in curves)
    across = np.unique(np.round(np.linspace(first, last, _POINTS)))
    held = np.array([curve[np.searchsorted(curve[:, axis], across, side="right") - 1] for curve in curves])
    comparable = (held[..., _MISSING] <= most_missing + TOLERANCE).all(axis=0)
    return np.column_stack([across, held[..., [_OBJECTIVE, _MISSING]].mean(axis=0)])[comparable]
