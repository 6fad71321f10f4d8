"""Gathers the runs of each search over its seeds, and measures and tabulates them against the exact run."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean, stdev
from typing import Any

import numpy as np

from pfscm_engine.data.network import Network
from pfscm_engine.data.numeric import TOLERANCE
from pfscm_engine.reports.report import Measure, Report
from pfscm_engine.reports.study_report import figure, objective, percent
from pfscm_engine.search.settings import SearchSettings
from pfscm_engine.studies.running.trial import Trial, TrialResult
from pfscm_engine.studies.statistics import sort_key
from pfscm_engine.verify.check import Rank

RUNS = "Runs"
BESIDE_THE_PAPER = "Beside the paper"
SHORT_RUNS_NOTE = (
    "A plan that misses more tons than the exact plan can have a lower objective without being better. "
    "Such runs rank last, and have no distance above the bound."
)


@dataclass(frozen=True, eq=False)
class Sample:
    name: str
    seeds: tuple[int, ...]
    records: tuple[TrialResult, ...]
    exact: TrialResult | None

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
        """The runs' mean distance above the bound, as a share. NaN if any run has none."""
        return fmean(above_bound(rank, self.exact) for rank in self.ranks)

    @property
    def short_runs(self) -> int:
        return sum(falls_short(rank, self.exact.rank) for rank in self.ranks) if self.exact else 0


def samples_of(
    trials: Sequence[Trial], records: Sequence[TrialResult | None], exact: TrialResult | None
) -> list[Sample]:
    """Returns a sample for each kind of trial that has a finished run."""
    runs: dict[str, list[tuple[int, TrialResult]]] = {trial.kind: [] for trial in trials}
    for trial, record in zip(trials, records, strict=True):
        if record:
            runs[trial.kind].append((trial.seed, record))
    return [
        Sample(name, tuple(seed for seed, _ in made), tuple(record for _, record in made), exact)
        for name, made in runs.items()
        if made
    ]


def falls_short(rank: Rank, of: Rank) -> bool:
    """Returns whether a plan breaks or misses more than another, so that a lower objective means nothing."""
    return rank.broken > of.broken + TOLERANCE or rank.missing > of.missing + TOLERANCE


def equally_infeasible(ranks: Iterable[Rank]) -> bool:
    """Returns whether plans break and miss the same tons, so that their objectives can be compared."""
    return bool((np.ptp([rank[:2] for rank in ranks], axis=0) <= TOLERANCE).all())


def above_bound(rank: Rank, exact: TrialResult | None) -> float:
    """Returns a plan's distance above the bound as a share, or NaN where the bound says nothing of it."""
    if exact is None or exact.lower_bound is None or falls_short(rank, exact.rank):
        return math.nan
    distance = share(rank.objective - exact.lower_bound, exact.lower_bound)
    return 0.0 if abs(distance) < 1e-10 else distance


def share(part: float, whole: float) -> float:
    return part / abs(whole) if whole else math.nan


def seeded_trials(variants: Mapping[str, tuple[Network, str, SearchSettings]], seeds: range) -> list[Trial]:
    """Returns a trial for each seed and variant, seed by seed, so that a stopped study has as many runs of each."""
    return [
        Trial(f"{name}, seed {seed}", network, method, seed, settings, kind=name)
        for seed in seeds
        for name, (network, method, settings) in variants.items()
    ]


def record_columns(records: Sequence[TrialResult], currency: str) -> list[tuple[Measure, Any]]:
    columns = (
        (objective("Objective"), "objective"),
        (figure("Total cost", currency), "cost"),
        (figure("Crop yield", "t"), "crop_yield"),
        (figure("PUE", "t"), "pue"),
        (figure("Missing", "t", 1), "missing_tons"),
        (figure("Rules broken by", "t", 1), "broken_tons"),
        (figure("Evaluations"), "evaluations"),
        (figure("Seconds", decimals=2), "seconds"),
    )
    return [(measure, [getattr(record, name) for record in records]) for measure, name in columns]


def runs_table(key: str, samples: Sequence[Sample], currency: str) -> Report:
    """Tabulates every run, each sample's after the exact run that it is measured against."""
    rows: list[tuple[str, str, int | None, TrialResult, TrialResult | None]] = []
    for sample in samples:
        if sample.exact and not any(row[3] is sample.exact for row in rows):
            shared = sum(other.exact is sample.exact for other in samples) > 1
            rows.append(("Exact" if shared else sample.name, "exact", None, sample.exact, sample.exact))
        made = zip(sample.seeds, sample.records, strict=True)
        rows += [(sample.name, "search", seed, record, sample.exact) for seed, record in made]
    names, kinds, seeds, records, exacts = zip(*rows, strict=True) if rows else [()] * 5
    first, *others = record_columns(records, currency)
    above = [above_bound(record.rank, exact) for record, exact in zip(records, exacts, strict=True)]
    note = (
        "Every run. A search has one core and no exact finish, and pfscm solve --no-finish with the same method, "
        "settings and seed makes its plan again. An exact run needs no seed."
    )
    columns = [(figure("Seed"), seeds), first, (percent("Above the bound", 4), above), *others]
    return Report.of(RUNS, {key: names, "Run": kinds}, columns, note)
