"""What has been worked out for a network, each with the inputs that it came from."""

from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from pfscm_engine.data.network import Network
from pfscm_engine.data.scenarios.change import BASE, Change, changes_of, is_base, scenario_names
from pfscm_engine.data.scenarios.differences import same_inputs
from pfscm_engine.reports.comparison.outcomes import Comparison
from pfscm_engine.reports.comparison.sweeps import Sweep
from pfscm_engine.reports.plan import Plan
from pfscm_engine.reports.replanning.keeping import Keep


def results_path(workbook: Path) -> Path:
    return workbook.with_name(f"{workbook.stem} results.pfscm")


@dataclass(frozen=True, eq=False)
class InputSnapshot:
    """The base network and the kept months, as they stood at one moment."""

    network: Network
    keep: Keep | None

    def matches(self, now: "InputSnapshot", *scenarios: str | None) -> bool:
        """Tells whether the base, the kept months and these scenarios are still as they were."""
        if self.keep is not now.keep or not same_inputs(self.network, now.network):
            return False
        names, own = scenario_names(now.network), (name for name in scenarios if name and not is_base(name))
        return all(name in names and changes_of(now.network, name) == changes_of(self.network, name) for name in own)


@dataclass(frozen=True, eq=False)
class PastRun:
    number: int
    plan: Plan
    inputs: InputSnapshot | None = None
    """None for a plan that was not made here, such as one opened from a workbook."""
    ended: datetime = field(default_factory=datetime.now)

    @property
    def title(self) -> str:
        return f"Run {self.number} ({self.plan.run.scenario or BASE})"


@dataclass(frozen=True, eq=False)
class PastComparison:
    comparison: Comparison
    inputs: InputSnapshot | None
    """None for a comparison of past runs, which never goes out of date."""


@dataclass(frozen=True)
class SweepRequest:
    cells: Change
    values: list[float]
    percent: bool
    within: str | None


@dataclass(frozen=True, eq=False)
class PastSweep:
    sweep: Sweep
    inputs: InputSnapshot
    request: SweepRequest


@dataclass(frozen=True)
class Results:
    """Two are equal if they hold the very same results, whichever plan is on view."""

    runs: tuple[PastRun, ...] = ()
    compared: PastComparison | None = None
    swept: PastSweep | None = None
    keep: Keep | None = None
    kept_from: str = ""
    """The name of the run or the file that `keep` comes from."""
    plan: Plan | None = field(default=None, compare=False)

    def __bool__(self) -> bool:
        return bool(self.runs or self.compared or self.swept or self.keep)
