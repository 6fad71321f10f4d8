"""The largest moves in production, sourcing and stock from one plan to another."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from pfscm_engine.data.numeric import Floats
from pfscm_engine.data.phrases import span_of
from pfscm_engine.reports import tables
from pfscm_engine.reports.plan import Plan
from pfscm_engine.reports.report import Measure, Report
from pfscm_engine.reports.sentences import Sentences

PRODUCTION, SOURCING, STOCK = "Production", "Sourcing", "Stock"
MOVES = "Moves"

_LEAST_TONS = 0.05
_LEAST_SHARE = 0.02
"""A month with less than this share of its row's largest move does not widen the span in a sentence."""


@dataclass(frozen=True)
class Move:
    """More or less of one thing at one site over a run of months. For stock, `tons` is the largest in one month."""

    kind: str
    site: str
    item: str
    source: str
    months: tuple[int, ...]
    tons: float


@dataclass(frozen=True, eq=False)
class Moves:
    """Plans are matched by names and month labels, so their networks need not have the same sites."""

    base: Plan
    plan: Plan

    @property
    def months(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys((*self.plan.model.months, *self.base.model.months)))

    def largest(self, count: int, kind: str | None = None) -> list[Move]:
        moves = [move for key, tons in self._rows() if kind in (None, key[0]) for move in _runs(key, tons)]
        return sorted(moves, key=lambda move: -abs(move.tons))[:count]

    def sentences(self, each: int = 4, number: Callable[[float, int], str] | None = None) -> dict[str, list[str]]:
        """The largest few of each kind, such as "Plant 7 makes 3,100 t more DAP in months 3–4."."""
        say = Sentences(self.plan, number)
        every = self.largest(1 << 30)
        return {
            kind: [self._sentence(move, say) for move in [move for move in every if move.kind == kind][:each]]
            for kind in (PRODUCTION, SOURCING, STOCK)
        }

    def report(self) -> Report:
        """Every move by month, largest first."""
        rows = sorted(self._rows(), key=lambda row: -np.abs(row[1]).sum())
        keys = ("Kind", "Site", "Item", "From")
        labels = {header: [key[at] for key, _ in rows] for at, header in enumerate(keys)}
        tons = np.array([tons for _, tons in rows]).reshape(len(rows), len(self.months))
        like = Measure("", "t", 0 if np.abs(tons).max(initial=0) >= 1000 else 1, adds_up=False)
        note = "Tons more than in the base, or below 0 fewer. Stock is at each month's end."
        report = Report.monthly(MOVES, labels, self.months, tons, like, note=note)
        report.values[report.names("Kind") == STOCK, -1] = np.nan
        return report

    def _rows(self) -> Iterator[tuple[tuple[str, str, str, str], Floats]]:
        position = {label: at for at, label in enumerate(self.months)}
        for kind, table in ((PRODUCTION, tables.production), (SOURCING, tables.purchases), (STOCK, tables.inventory)):
            changes: dict[tuple[str, ...], Floats] = {}
            for plan, sign in ((self.plan, 1), (self.base, -1)):
                report = tables.summed(table(plan.model, plan.solution))
                columns = [position[label] for label in plan.model.months]
                for names, tons in zip(map(tuple, report.labels.tolist()), report.by_month, strict=True):
                    changes.setdefault(names, np.zeros(len(position)))[columns] += sign * tons
            for names, tons in changes.items():
                if np.abs(tons).max() >= _LEAST_TONS:
                    source, site, item = names if kind == SOURCING else ("", *names)
                    yield (kind, site, item, source), np.where(np.abs(tons) > 1e-6, tons, 0.0)

    def _sentence(self, move: Move, say: Sentences) -> str:
        amount = f"{say.tons(abs(move.tons))} {'more' if move.tons > 0 else 'less'} {move.item}"
        when = span_of(self.months, move.months)
        if move.kind == PRODUCTION:
            return f"{move.site} makes {amount} in {when}."
        if move.kind == SOURCING:
            return f"{move.site} takes {amount} from {move.source} in {when}."
        return f"{move.site} holds {'up to ' * (len(move.months) > 1)}{amount} in {when}."


def _runs(key: tuple[str, str, str, str], tons: Floats) -> Iterator[Move]:
    signs = np.sign(tons) * (np.abs(tons) >= max(_LEAST_TONS, _LEAST_SHARE * np.abs(tons).max()))
    for sign, run in groupby(range(len(tons)), lambda month: signs[month]):
        if sign:
            months = list(run)
            size = np.abs(tons[months]).max() * sign if key[0] == STOCK else tons[months].sum()
            yield Move(*key, tuple(months), float(size))
