"""Every plan of this sitting. Each holds the network that it was made from."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from datetime import datetime

from PySide6.QtCore import QObject, Signal

from pfscm_engine import Plan
from pfscm_engine.data.scenarios.change import BASE


@dataclass(frozen=True, eq=False)
class PastRun:
    number: int
    plan: Plan
    ended: datetime = field(default_factory=datetime.now)

    @property
    def title(self) -> str:
        return f"Run {self.number} ({self.plan.run.scenario or BASE})"


class RunHistory(QObject):
    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.runs: list[PastRun] = []
        self._count = 0

    def add(self, plan: Plan) -> None:
        if not any(run.plan is plan for run in self.runs):
            self._count += 1
            self.runs.append(PastRun(self._count, plan))
            self.changed.emit()

    def remove(self, runs: Collection[PastRun]) -> None:
        self.runs = [run for run in self.runs if run not in runs]
        self.changed.emit()

    def clear(self) -> None:
        self._count = 0
        self.remove(self.runs)

    def latest(self, fits: Callable[[Plan], bool]) -> Plan | None:
        return next((run.plan for run in reversed(self.runs) if fits(run.plan)), None)
