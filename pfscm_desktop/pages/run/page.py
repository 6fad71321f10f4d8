"""Lays out the Run page."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QWidget

from pfscm_desktop.document.document import Document
from pfscm_desktop.pages.run.method import MethodCard
from pfscm_desktop.pages.run.progress import ProgressPanel
from pfscm_desktop.pages.run.weights import WeightsCard
from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.layouts import STRETCH, STYLE_MARGINS, as_widget, hbox, scrolling, vbox

MOST_CAUSES = 3


class RunPage(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.weights_card, self.method, self.progress = WeightsCard(document), MethodCard(), ProgressPanel()
        self.causes = theme.label(wrap=True)
        self._causes_note = QFrame()
        self._causes_note.hide()
        theme.set_role(self._causes_note, "warning-note")
        vbox(
            theme.label("No plan can give all that this network asks for", "heading"),
            self.causes,
            parent=self._causes_note,
            margins=STYLE_MARGINS,
        )

        choices = as_widget(vbox(self.weights_card, self.method, STRETCH, spacing=10))
        scroller = scrolling(choices)
        scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scroller.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 38) + 80)

        right = vbox(self._causes_note, (self.progress, 1))
        hbox(scroller, (right, 1), parent=self, margins=(12, 12, 12, 12), spacing=10)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.setFocus()  # Or else a key meant for the page before would change the first weight.

    def show_causes(self, sentences: Sequence[str]) -> None:
        """Lists the shortages that show in the tables before any run."""
        lines = list(sentences[:MOST_CAUSES])
        if more := len(sentences[MOST_CAUSES:]):
            lines.append(f"And {more} more. The plan ranks the causes by the tons that each would restore.")
        self.causes.setText("\n".join(lines))
        self._causes_note.setVisible(bool(lines))
