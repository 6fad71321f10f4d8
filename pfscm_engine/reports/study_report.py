"""A study's text, tables and charts. The command line, the workbook and the window all show this one report."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pfscm_engine.reports.report import Measure, Report


@dataclass(frozen=True, eq=False)
class Bars:
    """A bar for each row of a report, as long as its first measure."""

    title: str
    report: Report


@dataclass(frozen=True, eq=False)
class Plot:
    """One measure of a report against another. Its first key names the series, and a series' rows lie together."""

    title: str
    report: Report
    across: str
    up: str
    lines: bool = True
    marks: bool = False

    @property
    def series(self) -> dict[str, NDArray[np.intp]]:
        """Each series' rows."""
        names = self.report.labels[:, 0]
        return {name: np.flatnonzero(names == name) for name in dict.fromkeys(names)}

    @property
    def measures(self) -> tuple[int, int]:
        headers = [measure.header for measure in self.report.measures]
        return headers.index(self.across), headers.index(self.up)


@dataclass(frozen=True, eq=False)
class StudyReport:
    verdict: tuple[str, ...] = ()
    """The result, a sentence or two at a time."""
    caveats: tuple[str, ...] = ()
    """What the result must not be taken for."""
    tables: tuple[Report, ...] = ()
    runs: tuple[Report, ...] = ()
    """A row for every run."""
    charts: tuple[Bars | Plot, ...] = ()
    title: str = ""
    set_up: tuple[tuple[str, str], ...] = ()
    """How the study was run, as names and values."""
    unfinished: str = ""
    """Says so, if any run is missing."""

    @property
    def reports(self) -> list[Report]:
        """Every table once, those behind the charts last."""
        return list(dict.fromkeys((*self.tables, *self.runs, *(chart.report for chart in self.charts))))

    def __getitem__(self, title: str) -> Report:
        return {report.title: report for report in self.reports}[title]


def figure(header: str, unit: str = "", decimals: int = 0) -> Measure:
    """Returns a measure with no total, since the rows are runs."""
    return Measure(header, unit, decimals, adds_up=False)


def objective(header: str) -> Measure:
    return figure(header, decimals=6)


def percent(header: str, decimals: int = 3) -> Measure:
    return Measure(header, decimals=decimals, percent=True, adds_up=False)
