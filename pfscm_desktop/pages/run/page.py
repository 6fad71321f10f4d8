"""Lays out the Run page."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QScrollArea, QVBoxLayout, QWidget

from pfscm_desktop.document.document import Document
from pfscm_desktop.pages.run.aims import AimsCard
from pfscm_desktop.pages.run.method import MethodCard
from pfscm_desktop.pages.run.progress import ProgressPanel
from pfscm_desktop.widgets import theme

MOST_CAUSES = 3


class RunPage(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.aims, self.method, self.progress = AimsCard(document), MethodCard(), ProgressPanel()
        self.causes = theme.label(wrap=True)
        self._causes_note = QFrame()
        self._causes_note.hide()
        theme.set_role(self._causes_note, "warning-note")
        note = QVBoxLayout(self._causes_note)
        note.addWidget(theme.label("No plan can give all that this network asks for", "heading"))
        note.addWidget(self.causes)

        choices = QWidget()
        left = QVBoxLayout(choices)
        left.setContentsMargins(0, 0, 0, 0)
        left.setSpacing(10)
        left.addWidget(self.aims)
        left.addWidget(self.method)
        left.addStretch()
        scroller = QScrollArea(widgetResizable=True)
        scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        scroller.setWidget(choices)
        scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scroller.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 38) + 80)

        right = QVBoxLayout()
        right.addWidget(self._causes_note)
        right.addWidget(self.progress, 1)
        row = QHBoxLayout(self)
        row.setContentsMargins(12, 12, 12, 12)
        row.setSpacing(10)
        row.addWidget(scroller)
        row.addLayout(right, 1)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.setFocus()  # Or else a key meant for the page before would change the first weight.

    def show_causes(self, sentences: Sequence[str]) -> None:
        """What can be seen to be short before any run."""
        lines = list(sentences[:MOST_CAUSES])
        if more := len(sentences[MOST_CAUSES:]):
            lines.append(f"And {more} more. The plan ranks the causes by the tons that each would restore.")
        self.causes.setText("\n".join(lines))
        self._causes_note.setVisible(bool(lines))
