"""The message bar, where messages wait above the page until they are dealt with, instead of interrupting."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Literal, TypeAlias

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QPushButton, QToolButton, QWidget

from pfscm_desktop.widgets import dialogs, theme
from pfscm_desktop.widgets.layouts import hbox, vbox

Tone: TypeAlias = Literal["info", "good", "warning", "error"]
MessageActions: TypeAlias = Mapping[str, Callable[[], object]]

MOST_LINES = 3
MOST_CHARACTERS = 420
MOST_SHOWN = 3


class MessageWidget(QFrame):
    dismissed = Signal()

    def __init__(self, tone: Tone, text: str, offers: MessageActions) -> None:
        super().__init__()
        self.tone, self.text = tone, text
        theme.set_role(self, f"{tone}-note")
        self.setAccessibleName(f"{tone}: {text}")
        sign = QToolButton()
        theme.set_icon(sign, tone, tone)
        sign.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        sign.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        shown = "\n".join(text.splitlines()[:MOST_LINES])[:MOST_CHARACTERS]
        words = theme.label(shown if shown == text else f"{shown} …", wrap=True)
        words.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        words.setMinimumWidth(200)  # Or else a long path would widen the window.
        row = hbox(sign, (words, 1), parent=self, margins=(6, 5, 6, 5))
        if shown != text:
            offers = {"Show all": lambda: dialogs.show_text(self.window(), text), **offers}
        self.buttons = {caption: QPushButton(caption) for caption in offers}
        for caption, button in self.buttons.items():
            button.clicked.connect(lambda _checked=False, offer=offers[caption]: offer())
            row.addWidget(button)
        self.dismiss = theme.icon_button("close", "Dismiss", "muted")
        self.dismiss.clicked.connect(self.dismissed)
        row.addWidget(self.dismiss)


class MessageBar(QWidget):
    """Holds one message a topic. When many wait, the oldest come back as the newer ones go."""

    def __init__(self) -> None:
        super().__init__()
        self.current: dict[str, MessageWidget] = {}
        self._column = vbox(parent=self, margins=(12, 8, 12, 0), spacing=4)
        self.hide()

    def post(self, topic: str, tone: Tone, text: str, offers: MessageActions | None = None) -> None:
        """Shows a message until it is dismissed or withdrawn. Each of `offers` becomes a button."""
        self.withdraw(topic)
        message = self.current[topic] = MessageWidget(tone, text.strip(), offers or {})
        message.dismissed.connect(partial(self.withdraw, topic))
        self._column.addWidget(message)
        self._show_newest()

    def withdraw(self, *topics: str) -> None:
        for topic in topics:
            if message := self.current.pop(topic, None):
                message.hide()
                message.deleteLater()
                self._show_newest()

    def _show_newest(self) -> None:
        for age, message in enumerate(reversed(self.current.values())):
            message.setVisible(age < MOST_SHOWN)
        self.setVisible(bool(self.current))
