"""Tests and confidence intervals. scipy.stats is slow to load, so each function loads it when called."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pfscm_engine.verify.check import Rank

CONFIDENCE = 0.95
_LARGEST_EXACT_TEST = 25


class Estimate(NamedTuple):
    """A value and its confidence interval. An end is NaN where there are too few runs to place it."""

    value: float
    low: float
    high: float


def sort_key(rank: Rank) -> tuple[float, float, float]:
    """Rounds a rank, so that equal plans tie despite arithmetic noise."""
    return round(rank.broken, 3), round(rank.missing, 3), round(rank.objective, 11)


def rank_test(first: Sequence[Rank], second: Sequence[Rank]) -> tuple[float, float]:
    """Returns the two-sided Mann–Whitney p-value, and the share of pairs that the first wins. A tie is half."""
    from scipy import stats

    place = {key: at for at, key in enumerate(sorted({sort_key(rank) for rank in (*first, *second)}))}
    if len(place) == 1:
        return 1.0, 0.5
    ours, theirs = ([place[sort_key(rank)] for rank in ranks] for ranks in (first, second))
    method = "exact" if max(len(ours), len(theirs)) <= _LARGEST_EXACT_TEST else "asymptotic"
    result = stats.mannwhitneyu(theirs, ours, method=method)
    return float(result.pvalue), float(result.statistic) / (len(ours) * len(theirs))


def least_p_value(first_count: int, second_count: int) -> float:
    """Returns the rank test's p-value when every run of one sample beats every run of the other."""
    return 2 / math.comb(first_count + second_count, first_count)


def holm(p_values: Sequence[float]) -> list[float]:
    """Adjusts p-values for multiple tests, by Holm's method."""
    order = np.argsort(p_values, kind="stable")
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(np.array(p_values)[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1.0).tolist()


def mean(values: Sequence[float]) -> Estimate:
    """Estimates the mean, with Student's interval."""
    from scipy import stats

    centre, count = float(np.mean(values)), len(values)
    reach = stats.t.ppf((1 + CONFIDENCE) / 2, count - 1) * stats.sem(values) if count > 1 else math.nan
    return Estimate(centre, centre - reach, centre + reach)


def quantile(values: Sequence[float], share: float) -> Estimate:
    """Estimates a quantile, with a distribution-free interval between two of the values."""
    from scipy import stats

    interval = stats.quantile_test(values, p=share).confidence_interval(CONFIDENCE)
    return Estimate(float(np.quantile(values, share)), float(interval.low), float(interval.high))


def chance(happened: Sequence[bool]) -> Estimate:
    """Estimates a probability, with the Clopper–Pearson interval, which holds at 0 and 1 too."""
    from scipy import stats

    result = stats.binomtest(int(sum(happened)), len(happened))
    return Estimate(float(result.statistic), *map(float, result.proportion_ci(CONFIDENCE)))
