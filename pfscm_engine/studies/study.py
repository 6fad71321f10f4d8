"""Defines a study's options, input and result."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, ClassVar

from pfscm_engine.data.network import Network
from pfscm_engine.data.problems import InputError
from pfscm_engine.model.build import build_model
from pfscm_engine.reports.plan import Plan
from pfscm_engine.reports.study_report import StudyReport
from pfscm_engine.search.settings import SearchSettings, default_settings
from pfscm_engine.solve import DEFAULT_SEED
from pfscm_engine.studies.running.runner import Runner
from pfscm_engine.studies.trade_off import Point

_LARGEST_SEED = 2**31 - 1


@dataclass(frozen=True)
class Option:
    """One option of a study, from which the command line and the window both make their controls."""

    label: str
    help: str
    least: int = 0
    most: int = 0
    is_percent: bool = False
    is_month: bool = False
    """A label or a number from 1. None leaves the choice to the study."""
    choices: Mapping[str, str] | None = None

    def check(self, value: Any) -> None:
        if self.choices:
            if value not in self.choices:
                raise InputError(f'{self.label} is "{value}". Choose one of {", ".join(self.choices)}.')
        elif not self.is_month and not (self.least <= value <= self.most and (self.is_percent or value == int(value))):
            kind = "a percentage" if self.is_percent else "a whole number"
            raise InputError(f"{self.label} is {value:.15g}. Give {kind} from {self.least} to {self.most}.")

    def text(self, value: Any) -> str:
        if self.choices:
            return self.choices[value]
        return f"{value:g}%" if self.is_percent else "automatic" if value is None else str(value)


def option(default: Any, label: str, help_text: str, least: int = 0, most: int = 0, **kind: Any) -> Any:
    return field(default=default, metadata={"option": Option(label, help_text, least, most, **kind)})


def _english(value: float, decimals: int) -> str:
    return f"{value:z,.{decimals}f}"


@dataclass(frozen=True, eq=False)
class Subject:
    """The network to study. `number` formats a value with so many decimals, so the window can use its locale."""

    network: Network
    given_settings: SearchSettings | None = None
    plan: Plan | None = None
    """The plan to stress, made for this network. By default it is the quick run's."""
    scenario: str | None = None
    """The name of the scenario that `network` already is."""
    number: Callable[[float, int], str] = _english

    @cached_property
    def settings(self) -> SearchSettings:
        return self.given_settings or default_settings(has_decisions=build_model(self.network).has_decisions)

    @property
    def name(self) -> str:
        return (self.network.text("Name") or "Your network") + (f", {self.scenario}" if self.scenario else "")

    @property
    def currency(self) -> str:
        return self.network.text("Currency")

    @property
    def has_prices(self) -> bool:
        """Whether orders bring revenue. Plans are then told by their margin, since one that sells less costs less."""
        return bool(self.network.by_month("Orders", "Price").any())

    def money(self, amount: float) -> str:
        return f"{self.number(amount, 0)} {self.currency}"

    def tons(self, tons: float) -> str:
        return f"{self._short(tons, 3)} t"

    def percent(self, share: float) -> str:
        return f"{self._short(100 * share, 6)}%"

    def _short(self, value: float, most_decimals: int) -> str:
        """Formats a value with at least two digits, so that a small amount does not read as nothing."""
        decimals = 1 - math.floor(math.log10(abs(value))) if abs(value) >= 10.0**-most_decimals else 0
        return self.number(value, min(max(decimals, 0), most_decimals))


@dataclass(frozen=True, eq=False)
class StudyResult(StudyReport):
    """A study's report, with the plans or settings that can be taken from it."""

    points: tuple[Point, ...] = ()
    """For the weights study: a plan for each row of the first table."""
    winner: SearchSettings | None = None


@dataclass(frozen=True)
class Study:
    title: ClassVar[str]
    summary: ClassVar[str]
    takes_plan: ClassVar[bool] = False
    why_unused: ClassVar[str] = ""

    runs: int = option(10, "Runs", "How many seeds each is run with.", 1, 1000)
    seed: int = option(DEFAULT_SEED, "First seed", "The runs take this seed and those after it.", 0, _LARGEST_SEED)

    def __post_init__(self) -> None:
        for name, about, _ in self.options():
            about.check(getattr(self, name))

    @classmethod
    def options(cls) -> Iterator[tuple[str, Option, Any]]:
        """Yields each option's name, declaration and default."""
        return ((each.name, each.metadata["option"], each.default) for each in fields(cls))

    @property
    def searches(self) -> bool:
        """Whether the search's settings bear on it."""
        return not self.takes_plan

    @property
    def unused_options(self) -> tuple[str, ...]:
        """The options that have no effect, given the others."""
        return ()

    @property
    def seeds(self) -> range:
        return range(self.seed, self.seed + self.runs)

    def run(self, subject: Subject, runner: Runner) -> StudyResult:
        """Asks the runner for the study's runs, and reports on those that it gives back."""
        raise NotImplementedError
