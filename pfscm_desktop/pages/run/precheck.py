"""After each pause in editing, works out what the weights imply and whether demand is plainly out of reach."""

from contextlib import suppress
from dataclasses import dataclass

from PySide6.QtCore import QTimer

from pfscm_desktop.context import Controller, Desk
from pfscm_desktop.pages.network.problems import Findings
from pfscm_desktop.pages.run.page import RunPage
from pfscm_engine import InputError, Network, Problem
from pfscm_engine.facade.plans import Weights, build_model, shortage_warnings
from pfscm_engine.facade.scenarios import on_scales_of

PAUSE_MS = 250


@dataclass(frozen=True)
class Outlook:
    """What can be said of a network before it is run."""

    network: Network
    weights: Weights
    shortages: tuple[Problem, ...]


def look_ahead(network: Network, base: Network) -> Outlook:
    """`network` is the base or one of its scenarios, which has the base's scales."""
    model = build_model(network)
    if network is not base:
        with suppress(InputError):
            model = build_model(on_scales_of(network, base))
    return Outlook(network, model.weights, tuple(shortage_warnings(network, model)))


class Lookout(Controller):
    def __init__(self, desk: Desk, page: RunPage, findings: Findings) -> None:
        super().__init__(desk)
        self._page, self._findings = page, findings
        self._looking = False
        self._pause = QTimer(self, singleShot=True, interval=PAUSE_MS)
        self._pause.timeout.connect(self._look)
        desk.workspace.document.problems_changed.connect(self._pause.start)
        desk.workspace.replaced.connect(self._forget)

    def _forget(self) -> None:
        self._page.aims.show_implied(None)
        self._page.show_causes(())

    def _look(self) -> None:
        network, base = self._workspace.document.network, self._workspace.network
        if self._looking:
            self._pause.start()
        elif self._workspace.document.errors:
            self._forget()
        else:
            self._looking = True
            self._desk.jobs.start(lambda _task: look_ahead(network, base), self._show).ended.connect(self._on_ended)

    def _on_ended(self) -> None:
        self._looking = False

    def _show(self, outlook: Outlook) -> None:
        if outlook.network is self._workspace.document.network:
            self._page.aims.show_implied(outlook.weights)
            self._page.show_causes([shortage.message for shortage in outlook.shortages])
            self._findings.show_shortages(outlook.network, outlook.shortages)
