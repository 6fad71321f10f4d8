"""The tables that several studies share."""

from collections.abc import Sequence
from typing import Any

from pfscm_engine.reports.report import Measure, Report
from pfscm_engine.studies.running.trial import Record
from pfscm_engine.studies.samples import Sample, above_bound

RUNS = "Runs"
BESIDE_THE_PAPER = "Beside the paper"
SHORT_RUNS_NOTE = (
    "A plan that misses more tons than the exact plan can have a lower objective without being better. "
    "Such runs rank last, and have no distance above the bound."
)


def figure(header: str, unit: str = "", decimals: int = 0) -> Measure:
    """Rows are runs, so no sum of them means anything."""
    return Measure(header, unit, decimals, adds_up=False)


def objective(header: str) -> Measure:
    return figure(header, decimals=6)


def percent(header: str, decimals: int = 3) -> Measure:
    return Measure(header, decimals=decimals, percent=True, adds_up=False)


def record_columns(records: Sequence[Record], currency: str) -> list[tuple[Measure, Any]]:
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
    """Each exact run that the samples are measured against, and then their runs."""
    rows: list[tuple[str, str, int | None, Record, Record | None]] = []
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
