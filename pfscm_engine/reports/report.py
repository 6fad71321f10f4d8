"""A table of results. The window, its charts and the workbook all show these, so their numbers agree."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from pfscm_engine.data.filtering import matching
from pfscm_engine.data.numeric import Floats

if TYPE_CHECKING:
    import pandas as pd

TOTAL, STATUS = "Total", "Status"


@dataclass(frozen=True)
class Measure:
    """A column of numbers. NaN in it means that there is no value."""

    header: str
    unit: str = ""
    decimals: int = 0
    percent: bool = False
    adds_up: bool = True
    """Rows may be summed."""
    ratio_of: tuple[int, int] | None = None
    """The two measures whose quotient this is. A sum of rows takes the quotient of their sums."""

    @property
    def title(self) -> str:
        return f"{self.header} ({self.unit})" if self.unit else self.header


@dataclass(frozen=True, eq=False)
class Report:
    """Rows are named by text columns, the keys, and hold numbers. The first `month_count` measures are months."""

    title: str
    keys: tuple[str, ...]
    labels: NDArray[np.object_]  # [row, key]
    measures: tuple[Measure, ...]
    values: Floats  # [row, measure]
    month_count: int = 0
    unit: str = ""
    """The unit of the measures that name none."""
    note: str = ""
    months_in_order: tuple[str, ...] = ()
    """For sorting the keys that hold months."""
    alarms: tuple[str, ...] = ()
    """The names in the last key that mean trouble."""

    @classmethod
    def of(
        cls, title: str, labels: dict[str, Any], measures: Sequence[tuple[Measure, Any]], note: str = ""
    ) -> "Report":
        """From whole columns. Ratios are worked out, so give None for them."""
        grid = label_grid(list(labels.values()))
        values = np.zeros((len(grid), len(measures)))
        for position, (_, column) in enumerate(measures):
            values[:, position] = np.nan if column is None else column
        declared = tuple(measure for measure, _ in measures)
        return cls(title, tuple(labels), grid, declared, _with_ratios(declared, values), note=note)

    @classmethod
    def monthly(
        cls,
        title: str,
        labels: dict[str, Any],
        months: Sequence[str],
        values: Floats,
        like: Measure,
        *,
        total: bool = True,
        note: str = "",
    ) -> "Report":
        """One column a month, each in the unit and format of `like`, and their total."""
        headers = (*months, TOTAL) if total else months
        measures = tuple(replace(like, header=header, unit="") for header in headers)
        values = np.column_stack([values, values.sum(axis=1)]) if total else values
        grid = label_grid(list(labels.values()))
        return cls(title, tuple(labels), grid, measures, values, len(months), like.unit, note)

    def __len__(self) -> int:
        return len(self.values)

    @property
    def headers(self) -> tuple[str, ...]:
        return (*self.keys, *(measure.title for measure in self.measures))

    @property
    def months(self) -> tuple[str, ...]:
        return tuple(measure.header for measure in self.measures[: self.month_count])

    @property
    def by_month(self) -> Floats:
        return self.values[:, : self.month_count]

    @property
    def adds_up(self) -> bool:
        return any(measure.adds_up for measure in self.measures)

    @cached_property
    def totals(self) -> Floats:
        """[measure]: the sum of all rows, or NaN where that means nothing."""
        return self._completed(self.values.sum(axis=0, keepdims=True))[0]

    def names(self, key: str) -> NDArray[np.object_]:
        return self.labels[:, self.keys.index(key)]

    def numbers(self, header: str) -> Floats:
        """The last measure of that name, since a month may be called anything."""
        return self.values[:, {measure.header: at for at, measure in enumerate(self.measures)}[header]]

    def take(self, rows: NDArray[np.intp] | NDArray[np.bool_]) -> "Report":
        return replace(self, labels=self.labels[rows], values=self.values[rows])

    def where(self, key: str, name: str) -> "Report":
        return self.take(self.names(key) == name)

    def without(self, *headers: str) -> "Report":
        """The same without some measures, none of which another is the ratio of."""
        kept = [at for at, measure in enumerate(self.measures) if measure.header not in headers]
        measures = (
            replace(each, ratio_of=each.ratio_of and (kept.index(each.ratio_of[0]), kept.index(each.ratio_of[1])))
            for each in (self.measures[at] for at in kept)
        )
        return replace(self, measures=tuple(measures), values=self.values[:, kept])

    def matching(self, text: str) -> NDArray[np.intp]:
        """The rows that a filter finds."""
        return np.array(matching(self.labels, text), dtype=np.intp)

    def grouped(self, *keys: str) -> "Report":
        """One row for each combination of these keys, in order of first appearance."""
        groups, first_rows = group_rows([self.names(key) for key in keys])
        sums = np.zeros((len(first_rows), len(self.measures)))
        for position in range(len(self.measures)):
            sums[:, position] = np.bincount(groups, self.values[:, position], len(first_rows))
        labels = self.labels[first_rows][:, [self.keys.index(key) for key in keys]]
        return replace(self, keys=keys, labels=labels, values=self._completed(sums))

    def grouped_by_month(self) -> "Report":
        """One row a month, and one column for each name in the last key."""
        items = self.grouped(self.keys[-1])
        # Stock has no total over the months, and gets none here.
        like = replace(self.measures[0], adds_up=len(self.measures) > self.month_count)
        columns = [*zip(items.labels[:, 0], items.by_month, strict=True), (TOTAL, items.by_month.sum(axis=0))]
        measures = [(replace(like, header=name), values) for name, values in columns]
        return replace(
            Report.of(self.title, {"Month": self.months}, measures, self.note),
            unit=self.unit,
            months_in_order=self.months,
        )

    def to_frame(self) -> "pd.DataFrame":
        """Indexed by the keys. A monthly report has its months as columns, and no total."""
        import pandas as pd

        count = self.month_count or len(self.measures)
        index = pd.MultiIndex.from_arrays(list(self.labels.T), names=self.keys)
        columns = [measure.title for measure in self.measures[:count]]
        return pd.DataFrame(self.values[:, :count].copy(), index=index, columns=columns)

    def _completed(self, sums: Floats) -> Floats:
        return _with_ratios(self.measures, np.where([measure.adds_up for measure in self.measures], sums, np.nan))


def label_grid(columns: Sequence[Any]) -> NDArray[np.object_]:
    """[row, key] from one sequence of names a key."""
    grid = np.empty((len(columns[0]), len(columns)), dtype=object)
    for position, column in enumerate(columns):
        grid[:, position] = column
    return grid


def group_rows(columns: Sequence[NDArray[np.object_]]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Each row's group, and each group's first row."""
    seen: dict[tuple[str, ...], int] = {}
    names = zip(*(column.tolist() for column in columns), strict=True)
    groups = np.array([seen.setdefault(name, len(seen)) for name in names], dtype=np.intp)
    return groups, np.unique(groups, return_index=True)[1]


def quotient(top: Floats, bottom: Floats) -> Floats:
    """NaN where there is nothing to divide by."""
    return np.divide(top, bottom, out=np.full(np.shape(top), np.nan), where=(bottom > 0) & np.isfinite(bottom))


def _with_ratios(measures: Sequence[Measure], values: Floats) -> Floats:
    for position, measure in enumerate(measures):
        if measure.ratio_of:
            values[:, position] = quotient(values[:, measure.ratio_of[0]], values[:, measure.ratio_of[1]])
    return values
