"""Checks the network after each pause in editing, for the worth of its weights and for plain shortages."""

from contextlib import suppress
from dataclasses import dataclass

from PySide6.QtCore import QTimer

from pfscm_desktop.context import AppContext, Controller
from pfscm_desktop.pages.network.problems import ProblemCollector
from pfscm_desktop.pages.run.page import RunPage
from pfscm_engine import InputError, Network, Problem
from pfscm_engine.facade.plans import Weights, build_model, obvious_causes
from pfscm_engine.facade.scenarios import on_scales_of

PAUSE_MS = 250


@dataclass(frozen=True)
class PrecheckResult:
    """The weights and plain shortages of a network, found before it is run."""

    network: Network
    weights: Weights
    shortages: tuple[Problem, ...]


def precheck(network: Network, base: Network) -> PrecheckResult:
    """Finds the weights and plain shortages of the base or one of its scenarios, on the base's scales."""
    model = build_model(network)
    if network is not base:
        with suppress(InputError):
            model = build_model(on_scales_of(network, base))
    return PrecheckResult(network, model.weights, tuple(cause.as_warning(network) for cause in obvious_causes(model)))


class PrecheckController(Controller):
    def __init__(self, context: AppContext, page: RunPage, collector: ProblemCollector) -> None:
        super().__init__(context)
        self._page, self._collector = page, collector
        self._is_checking = False
        self._debounce = QTimer(self, singleShot=True, interval=PAUSE_MS)
        self._debounce.timeout.connect(self._check)
        context.workspace.document.problems_changed.connect(self._debounce.start)
        context.workspace.replaced.connect(self._reset)

    def _reset(self) -> None:
        self._page.weights_card.show_weight_values(None)
        self._page.show_causes(())

    def _check(self) -> None:
        network, base = self._workspace.document.network, self._workspace.network
        if self._is_checking:
            self._debounce.start()
        elif self._workspace.document.errors:
            self._reset()
        else:
            self._is_checking = True
            self._context.jobs.start(lambda _task: precheck(network, base), self._show).ended.connect(self._on_ended)

    def _on_ended(self) -> None:
        self._is_checking = False

    def _show(self, result: PrecheckResult) -> None:
        if result.network is self._workspace.document.network:
            self._page.weights_card.show_weight_values(result.weights)
            self._page.show_causes([shortage.message for shortage in result.shortages])
            self._collector.show_shortages(result.network, result.shortages)
