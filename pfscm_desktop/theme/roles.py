"""Widgets take their look from a role in resources/window.qss, and show users' text as text."""

import html

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QWidget


def set_role(widget: QWidget, role: str) -> None:
    """Labels: title, heading, figure, muted, error, warning, good. Buttons: primary, tile, fold.

    Frames: card, info-note, good-note, warning-note, error-note.
    """
    if widget.property("role") == role:
        return
    widget.setProperty("role", role)
    if widget.testAttribute(Qt.WidgetAttribute.WA_WState_Polished):
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    """A label that never reads its text as HTML."""
    widget = QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    widget.setWordWrap(wrap)
    set_role(widget, role)
    return widget


def tooltip(text: str) -> str:
    """Plain text made safe for a tooltip, which has no plain mode."""
    return f'<p style="white-space:pre-wrap">{html.escape(text)}</p>' if text else ""
