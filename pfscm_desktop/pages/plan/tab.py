"""What the Plan page's tabs have in common."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QScrollArea, QVBoxLayout, QWidget

from pfscm_engine import Plan

RELIEVE = "Try relieving it"
RELIEF_TIP = "Makes the scenario that relieves this limit. The base network stays as it is."


class PlanTab(QWidget):
    """Built when it is first opened, and kept from plan to plan, so that its filters and choices stay."""

    relief_wanted = Signal(object)

    def __init__(self, *, scrolls: bool = False) -> None:
        """A tab that `scrolls` gets a scroll bar in a small window, and is not squeezed."""
        super().__init__()
        content: QWidget = self
        if scrolls:
            content, area, outer = QWidget(), QScrollArea(widgetResizable=True), QVBoxLayout(self)
            area.setFrameShape(QFrame.Shape.NoFrame)
            area.setWidget(content)
            outer.setContentsMargins(0, 0, 0, 0)
            outer.addWidget(area)
        self.body = QVBoxLayout(content)
        self.body.setContentsMargins(0, 8, 0, 0)
        self.body.setSpacing(8)

    def show_plan(self, plan: Plan) -> None:
        raise NotImplementedError
