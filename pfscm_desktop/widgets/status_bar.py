"""The status bar: what is open, what is running, and whether the plan is up to date."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QSizePolicy, QStatusBar

from pfscm_desktop.document.workspace import Workspace
from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.formatting import counted
from pfscm_engine import Status

NOTICE_MS = 6000

_STATUS_TEXTS = {
    Status.COMPLETE: ("Plan is up to date", "good"),
    Status.SHORTFALL: ("Plan misses demand", "warning"),
    Status.BROKEN: ("Plan breaks rules", "error"),
}


class StatusBar(QStatusBar):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(sizeGripEnabled=False)
        self._workspace = workspace
        self._activities: dict[object, tuple[str, float | None]] = {}
        self._notice = ""
        self._notice_timer = QTimer(self, singleShot=True, interval=NOTICE_MS)
        self._notice_timer.timeout.connect(lambda: self.notify(""))
        self.size_line, self.plan_state, self.activity, self.selection = (theme.label() for _ in range(4))
        self.activity.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.selection.setMinimumWidth(1)
        self._bar = QProgressBar(textVisible=False)
        self._bar.setFixedWidth(110)
        self.addWidget(self.size_line)
        self.addWidget(self.plan_state)
        self.addWidget(self._bar)
        self.addWidget(self.activity, 1)
        self.addPermanentWidget(self.selection)
        workspace.changed.connect(self._describe)
        for signal in (workspace.replaced, workspace.document.scenario_picked):
            signal.connect(lambda: self.notify(""))
        self._show_activity()

    def set_activity(self, topic: object, text: str, fraction: float | None = None) -> None:
        """Shows work in hand until `end_activity`. With no fraction, the bar only shows that it goes on."""
        self._activities[topic] = (text, fraction)
        self._show_activity()

    def end_activity(self, topic: object) -> None:
        self._activities.pop(topic, None)
        self._show_activity()

    def notify(self, text: str) -> None:
        """Shows a message that needs no answer, for a few seconds."""
        self._notice = text
        if text:
            self._notice_timer.start()
        self._show_activity()

    def _show_activity(self) -> None:
        text, fraction = next(reversed(self._activities.values()), ("", None))
        self.activity.setText(" · ".join(filter(None, (text, self._notice))))
        self._bar.setVisible(bool(text))
        self._bar.setMaximum(0 if text and fraction is None else 100)
        self._bar.setValue(round(100 * (fraction or 0)))

    def _describe(self) -> None:
        workspace, network = self._workspace, self._workspace.network
        if not workspace.is_open:
            return
        sizes = {"farm": len(network["Farms"]), "product": len(network["Products"]), "month": len(network.months)}
        self.size_line.setText(" · ".join(counted(count, noun) for noun, count in sizes.items()))
        if workspace.plan is None:
            text, role = "No plan yet", "muted"
        elif workspace.plan_is_out_of_date:
            text, role = "Plan is out of date", "warning"
        else:
            text, role = _STATUS_TEXTS[workspace.plan.status]
        self.plan_state.setText(text)
        theme.set_role(self.plan_state, role)
