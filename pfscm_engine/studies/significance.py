"""Tests whether one search is significantly better than others."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from pfscm_engine.reports.report import Report
from pfscm_engine.reports.study_report import figure, percent
from pfscm_engine.studies.samples import Sample, equally_infeasible, share
from pfscm_engine.studies.statistics import CONFIDENCE, holm, least_p_value, rank_test
from pfscm_engine.verify.check import Rank


class Significance(StrEnum):
    BETTER = "Better"
    WORSE = "Worse"
    NO_DIFFERENCE = "No real difference"
    TOO_FEW = "Too few runs to tell"


@dataclass(frozen=True, eq=False)
class PairwiseTest:
    ours: Sample
    other: Sample
    p_value: float
    """Adjusted for the number of tests."""
    pairs_won: float
    outcome: Significance

    @property
    def improvement(self) -> float:
        return _improvement(self.ours.mean, self.other.mean)


def pairwise_tests(ours: Sample, others: Sequence[Sample]) -> list[PairwiseTest]:
    tests = [rank_test(ours.ranks, other.ranks) for other in others]
    found = []
    for other, (_, won), p_value in zip(others, tests, holm([p for p, _ in tests]), strict=True):
        if p_value < 1 - CONFIDENCE:
            outcome = Significance.BETTER if won > 0.5 else Significance.WORSE
        else:
            can_tell = len(others) * least_p_value(len(ours), len(other)) < 1 - CONFIDENCE
            outcome = Significance.NO_DIFFERENCE if can_tell else Significance.TOO_FEW
        found.append(PairwiseTest(ours, other, p_value, won, outcome))
    return found


def significance_table(title: str, ours: str, found: Sequence[PairwiseTest]) -> Report:
    labels = {"Against": [each.other.name for each in found], f"{ours} is": [each.outcome.value for each in found]}
    columns = [
        (percent("Gain on the mean"), [each.improvement for each in found]),
        (percent("On the best"), [_improvement(each.ours.best, each.other.best) for each in found]),
        (percent("On the worst"), [_improvement(each.ours.worst, each.other.worst) for each in found]),
        (percent("On the deviation", 1), [1 - share(each.ours.deviation, each.other.deviation) for each in found]),
        (percent("Pairs of runs won", 0), [each.pairs_won for each in found]),
        (figure("p-value", decimals=5), [each.p_value for each in found]),
    ]
    note = (
        "A gain is a share of the other's figure, and is blank where the two miss different tons. The p-value is the "
        "two-sided Mann–Whitney test's, with Holm's correction for the rows here. Under 0.05, a difference is real."
    )
    return Report.of(title, labels, columns, note)


def _improvement(ours: Rank, other: Rank) -> float:
    return (
        share(round(other.objective - ours.objective, 11), other.objective)
        if equally_infeasible((ours, other))
        else math.nan
    )
