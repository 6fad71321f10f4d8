"""Small display widgets: an eliding label, cards and notice bars."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QLabel, QPushButton, QSizePolicy

from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.layouts import hbox, vbox


class ElidedLabel(QLabel):
    """One line of plain text that ends in an ellipsis where it does not fit, with the rest as a tooltip."""

    def __init__(self, role: str = "") -> None:
        super().__init__()
        self._whole = ""
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        theme.set_role(self, role)

    def show_text(self, text: str) -> None:
        self._whole = text
        shown = self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, self.width() - max(self.indent(), 0))
        self.setText(shown)
        self.setToolTip("" if shown == text else theme.tooltip(text))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.show_text(self._whole)


class Card(QFrame):
    def __init__(self, heading: str = "", *, compact: bool = False) -> None:
        super().__init__()
        theme.set_role(self, "card")
        self.column = vbox(parent=self, margins=(12, 8) * 2 if compact else (14, 12) * 2, spacing=2 if compact else 8)
        if heading:
            self.column.addWidget(theme.label(heading, "heading"))


class FigureCard(Card):
    def __init__(self, name: str, meaning: str) -> None:
        super().__init__(compact=True)
        self.figure, self.detail = theme.label(role="figure"), theme.label(role="muted", wrap=True)
        self.figure.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        for label in (theme.label(name, "muted"), self.figure, self.detail):
            self.column.addWidget(label)
        self.column.addStretch()
        self.setToolTip(theme.tooltip(meaning))

    def show_figure(self, figure: str, detail: str, role: str = "muted") -> None:
        self.figure.setText(figure)
        self.detail.setText(detail)
        theme.set_role(self.detail, role)


class TextCard(Card):
    def __init__(self) -> None:
        super().__init__(compact=True)
        self.heading, self.text = theme.label(role="heading", wrap=True), theme.label(role="muted", wrap=True)
        self.column.setSpacing(4)
        self.column.addWidget(self.heading)
        self.column.addWidget(self.text)
        self.column.addStretch()

    def set_message(self, heading: str, *sentences: str) -> None:
        self.heading.setText(heading)
        self.text.setText(" ".join(filter(None, map(str.strip, sentences))))


class NoticeBar(QFrame):
    """A coloured bar with a message and a button, hidden while it is empty. `tone` is "error" or "warning"."""

    def __init__(self, tone: str) -> None:
        super().__init__()
        theme.set_role(self, f"{tone}-note")
        self._tone, self._icon = tone, QLabel()
        self.text, self.button = theme.label(role="heading" if tone == "error" else "", wrap=True), QPushButton()
        hbox(self._icon, (self.text, 1), self.button, parent=self, margins=(10, 4, 5, 4))
        self.hide()
        theme.on_change(self._draw_icon)

    def set_message(self, text: str, action: str = "") -> None:
        self.text.setText(text)
        self.button.setText(action)
        self.button.setVisible(bool(action))
        self._draw_icon()
        self.setVisible(bool(text))

    def set_out_of_date(self, is_out_of_date: bool, noun: str, action: str) -> None:
        text = f"The network has changed since this {noun} was made. These figures are for the network as it was."
        self.set_message(text if is_out_of_date else "", action)

    def _draw_icon(self) -> None:
        self._icon.setPixmap(theme.icon(self._tone, self._tone).pixmap(18, 18))
