"""The runs of one search over its seeds, measured against the exact run's bound."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean, stdev

import numpy as np

from pfscm_engine.data.numeric import TOLERANCE
from pfscm_engine.reports.rank import Rank
from pfscm_engine.studies.running.trial import Record, Trial
from pfscm_engine.studies.statistics import sort_key


@dataclass(frozen=True, eq=False)
class Sample:
    name: str
    seeds: tuple[int, ...]
    records: tuple[Record, ...]
    exact: Record | None

    def __len__(self) -> int:
        return len(self.records)

    @property
    def ranks(self) -> list[Rank]:
        return [record.rank for record in self.records]

    @property
    def mean(self) -> Rank:
        return Rank(*np.mean(self.ranks, axis=0).tolist())

    @property
    def best(self) -> Rank:
        return min(self.ranks, key=sort_key)

    @property
    def worst(self) -> Rank:
        return max(self.ranks, key=sort_key)

    @property
    def deviation(self) -> float:
        """The objective's standard deviation, as a share of its mean."""
        spread = stdev(record.objective for record in self.records) if len(self) > 1 else math.nan
        return share(spread if not spread < 1e-12 else 0.0, self.mean.objective)

    @property
    def seconds(self) -> float:
        return fmean(record.seconds for record in self.records)

    @property
    def above_bound(self) -> float:
        """The mean share. NaN if any run has none."""
        return fmean(above_bound(rank, self.exact) for rank in self.ranks)

    @property
    def short_runs(self) -> int:
        return sum(falls_short(rank, self.exact.rank) for rank in self.ranks) if self.exact else 0


def samples_of(trials: Sequence[Trial], records: Sequence[Record | None], exact: Record | None) -> list[Sample]:
    """One for each kind of trial that has any finished run."""
    runs: dict[str, list[tuple[int, Record]]] = {trial.kind: [] for trial in trials}
    for trial, record in zip(trials, records, strict=True):
        if record:
            runs[trial.kind].append((trial.seed, record))
    return [
        Sample(name, tuple(seed for seed, _ in made), tuple(record for _, record in made), exact)
        for name, made in runs.items()
        if made
    ]


def falls_short(rank: Rank, of: Rank) -> bool:
    """A plan that breaks or misses more can have a lower objective without being better."""
    return rank.broken > of.broken + TOLERANCE or rank.missing > of.missing + TOLERANCE


def miss_alike(ranks: Iterable[Rank]) -> bool:
    """Whether their objectives can be compared."""
    return bool((np.ptp([rank[:2] for rank in ranks], axis=0) <= TOLERANCE).all())


def above_bound(rank: Rank, exact: Record | None) -> float:
    """As a share of the bound. NaN where the bound says nothing of such a plan."""
    if exact is None or exact.lower_bound is None or falls_short(rank, exact.rank):
        return math.nan
    distance = share(rank.objective - exact.lower_bound, exact.lower_bound)
    return 0.0 if abs(distance) < 1e-10 else distance


def share(part: float, whole: float) -> float:
    return part / abs(whole) if whole else math.nan
