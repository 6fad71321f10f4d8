"""Widgets take their look from a role in resources/window.qss, and show users' text as text."""

import html
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QToolButton, QWidget

from pfscm_desktop.theme.icons import set_icon

Widget = TypeVar("Widget", bound=QWidget)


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


def named(widget: Widget, name: str) -> Widget:
    """Gives the name that a screen reader speaks."""
    widget.setAccessibleName(name)
    return widget


def icon_button(icon: str, name: str) -> QToolButton:
    """A button with no caption, so its name is its tooltip."""
    button = named(QToolButton(), name)
    button.setToolTip(name)
    set_icon(button, icon)
    return button


def switch(text: str = "") -> QToolButton:
    """A flat button that stays pressed."""
    button = QToolButton(toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    button.setText(text)
    button.setCheckable(True)
    return button


def tooltip(text: str) -> str:
    """Plain text made safe for a tooltip, which has no plain mode."""
    return f'<p style="white-space:pre-wrap">{html.escape(text)}</p>' if text else ""
