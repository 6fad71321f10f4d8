"""Plan a phosphorus fertilizer supply chain.

    network = read_network("spring.xlsx")
    plan = solve(network, seed=1)
    write_plan(plan, "plan.xlsx")

Each name loads on first use, so that the window and `pfscm --help` do not wait for the solvers.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from pfscm_engine.version import __version__ as __version__

if TYPE_CHECKING:
    from pfscm_engine.data.checks import check_network as check_network
    from pfscm_engine.data.network import Network as Network
    from pfscm_engine.data.problems import InputError as InputError
    from pfscm_engine.data.problems import Problem as Problem
    from pfscm_engine.data.scenarios.change import Change as Change
    from pfscm_engine.data.scenarios.checking import Scenario as Scenario
    from pfscm_engine.examples import EXAMPLES as EXAMPLES
    from pfscm_engine.examples import example as example
    from pfscm_engine.excel.comparison_writer import write_comparison as write_comparison
    from pfscm_engine.excel.network_reader import read_network as read_network
    from pfscm_engine.excel.network_writer import write_network as write_network
    from pfscm_engine.excel.plan_reader import read_plan as read_plan
    from pfscm_engine.excel.plan_writer import write_plan as write_plan
    from pfscm_engine.progress import Progress as Progress
    from pfscm_engine.progress import Stopped as Stopped
    from pfscm_engine.reports.plan import Plan as Plan
    from pfscm_engine.reports.plan import Status as Status
    from pfscm_engine.reports.replanning.keeping import Keep as Keep
    from pfscm_engine.search.settings import SearchSettings as SearchSettings
    from pfscm_engine.solve import DEFAULT_SEED as DEFAULT_SEED
    from pfscm_engine.solve import METHODS as METHODS
    from pfscm_engine.solve import prepare as prepare
    from pfscm_engine.solve import solve as solve
    from pfscm_engine.whatif.comparing import compare as compare
    from pfscm_engine.whatif.sweeping import sweep as sweep

_HOMES = {
    "Change": "data.scenarios.change",
    "DEFAULT_SEED": "solve",
    "EXAMPLES": "examples",
    "InputError": "data.problems",
    "Keep": "reports.replanning.keeping",
    "METHODS": "solve",
    "Network": "data.network",
    "Plan": "reports.plan",
    "Problem": "data.problems",
    "Progress": "progress",
    "Scenario": "data.scenarios.checking",
    "SearchSettings": "search.settings",
    "Status": "reports.plan",
    "Stopped": "progress",
    "check_network": "data.checks",
    "compare": "whatif.comparing",
    "example": "examples",
    "prepare": "solve",
    "read_network": "excel.network_reader",
    "read_plan": "excel.plan_reader",
    "solve": "solve",
    "sweep": "whatif.sweeping",
    "write_comparison": "excel.comparison_writer",
    "write_network": "excel.network_writer",
    "write_plan": "excel.plan_writer",
}
if not TYPE_CHECKING:  # Type checkers go by the imports above, and so still catch a misspelt name.
    __all__ = list(_HOMES)


class _LazyPackage(ModuleType):
    def __getattr__(self, name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)

    def __setattr__(self, name: str, value: object) -> None:
        # Importing a submodule binds it to its package, where the module `solve` would hide the function.
        if not (name in _HOMES and isinstance(value, ModuleType)):
            super().__setattr__(name, value)

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *_HOMES})


sys.modules[__name__].__class__ = _LazyPackage
