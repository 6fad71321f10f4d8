"""Every plan of this sitting. Each holds the network that it was made from."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime

from PySide6.QtCore import QObject, Signal

from pfscm_engine import Plan
from pfscm_engine.model.scenarios.change import BASE


@dataclass(frozen=True, eq=False)
class PastRun:
    number: int
    plan: Plan
    ended: datetime = field(default_factory=datetime.now)

    @property
    def title(self) -> str:
        return f"Run {self.number}: {self.plan.run.scenario or BASE}"


class RunHistory(QObject):
    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.runs: list[PastRun] = []

    def add(self, plan: Plan) -> None:
        if not any(run.plan is plan for run in self.runs):
            self.runs.append(PastRun(len(self.runs) + 1, plan))
            self.changed.emit()

    def clear(self) -> None:
        self.runs.clear()
        self.changed.emit()

    def latest(self, fits: Callable[[Plan], bool]) -> Plan | None:
        return next((run.plan for run in reversed(self.runs) if fits(run.plan)), None)
