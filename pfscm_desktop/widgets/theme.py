"""The light and dark looks: their colours, the icons, and the roles that resources/window.qss styles."""

import html
from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path
from string import Template
from typing import TypeVar

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QAction, QColor, QGuiApplication, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QAbstractButton, QApplication, QLabel, QPushButton, QToolButton, QWidget

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries the folder inside the package, and a checkout beside it.
RESOURCES = _PACKAGE / "resources" if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent / "resources"
_SIZES = (16, 24, 32, 48)
LOOKS = {"system": Qt.ColorScheme.Unknown, "light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}
Widget = TypeVar("Widget", bound=QWidget)


@dataclass(frozen=True)
class Colours:
    """The colours of one look, as "#rrggbb". `error`, `warning`, `good` and `info` are legible on their `_fill`."""

    dark: bool
    window: str
    surface: str  # cards, grids and plots
    stripe: str
    hover: str
    grid: str
    border: str
    outline: str  # of fields and buttons
    text: str
    muted: str
    disabled: str
    accent: str
    accent_hover: str
    on_accent: str
    selection: str
    error: str
    error_fill: str
    warning: str
    warning_fill: str
    good: str
    good_fill: str
    info: str
    info_fill: str
    series: tuple[str, ...]


LIGHT = Colours(
    dark=False,
    window="#f4f6f7",
    surface="#ffffff",
    stripe="#f9fafb",
    hover="#e8ecee",
    grid="#e6eaec",
    border="#d9dfe3",
    outline="#b9c2c9",
    text="#1b242b",
    muted="#59666f",
    disabled="#9ca7af",
    accent="#13714f",
    accent_hover="#0e5c40",
    on_accent="#ffffff",
    selection="#d2ebdf",
    error="#b3261e",
    error_fill="#fce4e1",
    warning="#835400",
    warning_fill="#fdf0cf",
    good="#13714f",
    good_fill="#dcf2e6",
    info="#1a5fa6",
    info_fill="#e1eefb",
    series=("#2272b4", "#e08a12", "#17966b", "#c8508f", "#6d5bc4", "#55aedd", "#c9502a", "#7b8791"),
)
DARK = Colours(
    dark=True,
    window="#171b1f",
    surface="#21262b",
    stripe="#252b30",
    hover="#2f363d",
    grid="#2f363c",
    border="#363e45",
    outline="#515c66",
    text="#e6eaed",
    muted="#a0abb4",
    disabled="#66717a",
    accent="#4cc596",
    accent_hover="#6bd5ab",
    on_accent="#0b1f17",
    selection="#1f4337",
    error="#ff9a91",
    error_fill="#4a2523",
    warning="#f0c05a",
    warning_fill="#42361a",
    good="#62d3a5",
    good_fill="#1c3b30",
    info="#84bdf5",
    info_fill="#1d3349",
    series=("#58a6e8", "#f2ab45", "#45c496", "#e583b7", "#a294ee", "#9ad7f3", "#f07f5a", "#a3aeb7"),
)


def colours() -> Colours:
    """Returns the colours in force. Ask again after `on_change`."""
    return DARK if QGuiApplication.palette().color(QPalette.ColorRole.Window).lightness() < 128 else LIGHT


def series_colour(index: int) -> QColor:
    """Returns the colour of a chart's series. Past the listed ones, hues repeat in another shade."""
    series = colours().series
    lap, position = divmod(index, len(series))
    return QColor(series[position]).darker((100, 150, 72)[lap % 3])


def qt_palette(scheme: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(scheme.surface), QColor(scheme.window))
    text_roles = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText, role.HighlightedText)
    for colour, roles in (
        (scheme.text, text_roles),
        (scheme.surface, (role.Base, role.Button, role.ToolTipBase)),
        (scheme.stripe, (role.AlternateBase,)),
        (scheme.muted, (role.PlaceholderText,)),
        (scheme.selection, (role.Highlight,)),
        (scheme.accent, (role.Accent, role.Link, role.LinkVisited)),
        (scheme.border, (role.Mid,)),
        (scheme.grid, (role.Midlight,)),
        (scheme.outline, (role.Dark,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in text_roles:
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(scheme.disabled))
    return palette


def app_icon() -> QIcon:
    return QIcon(str(RESOURCES / "pfscm.svg"))


def icon(name: str, colour: str = "text") -> QIcon:
    """Returns an icon from resources/icons, tinted with the field of `Colours` that `colour` names."""
    scheme = colours()
    return _tinted(name, getattr(scheme, colour), scheme.disabled)


def set_icon(target: QAction | QAbstractButton, name: str, colour: str = "text") -> None:
    """Gives an icon that follows later changes of the look."""
    target.setProperty("themed_icon", f"{name} {colour}")
    target.setIcon(icon(name, colour))


def redraw_icons() -> None:
    for widget in QApplication.allWidgets():
        for target in (*widget.actions(), widget):
            if isinstance(target, QAction | QAbstractButton) and (themed := target.property("themed_icon")):
                target.setIcon(icon(*themed.split()))


@cache
def _tinted(name: str, normal: str, disabled: str) -> QIcon:
    drawing = QSvgRenderer((RESOURCES / "icons" / f"{name}.svg").read_bytes())
    tinted = QIcon()
    for mode, colour in ((QIcon.Mode.Normal, normal), (QIcon.Mode.Disabled, disabled)):
        for size in _SIZES:
            pixmap = QPixmap(size, size)
            pixmap.fill(Qt.GlobalColor.transparent)
            with QPainter(pixmap) as painter:
                drawing.render(painter)
                painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_SourceIn)
                painter.fillRect(pixmap.rect(), colour)
            tinted.addPixmap(pixmap, mode)
    return tinted


class _ThemeManager(QObject):
    changed = Signal()

    def __init__(self, app: QApplication) -> None:
        super().__init__(app)
        self._app = app
        self._wanted = Qt.ColorScheme.Unknown
        self._shown: Colours | None = None
        app.styleHints().colorSchemeChanged.connect(self._refresh)

    def choose(self, wanted: Qt.ColorScheme) -> None:
        if self._shown is None:
            self._app.setStyle("Fusion")
            self._app.setWindowIcon(app_icon())
        self._wanted = wanted
        # This darkens the title bar too, but some platforms ignore it, so the wish is also kept here.
        self._app.styleHints().setColorScheme(wanted)
        self._refresh()

    def _refresh(self) -> None:
        follows_system = self._wanted == Qt.ColorScheme.Unknown
        wanted = self._app.styleHints().colorScheme() if follows_system else self._wanted
        scheme = DARK if wanted == Qt.ColorScheme.Dark else LIGHT
        if scheme is self._shown:
            return
        self._shown = scheme
        template = Template((RESOURCES / "window.qss").read_text(encoding="utf-8"))
        self._app.setPalette(qt_palette(scheme))
        self._app.setStyleSheet(template.substitute(asdict(scheme), icons=(RESOURCES / "icons").as_posix()))
        redraw_icons()
        self.changed.emit()


@cache
def _manager(app: QApplication) -> _ThemeManager:
    return _ThemeManager(app)


def apply_theme(app: QApplication, look: str = "system") -> None:
    """Applies one of `LOOKS` to the application."""
    _manager(app).choose(LOOKS[look])


def on_change(slot: Callable[[], object]) -> None:
    """Calls `slot` when the colours have changed. Pass a widget's method, so that the connection ends with it."""
    _manager(QApplication.instance()).changed.connect(slot)


def set_role(widget: QWidget, role: str) -> None:
    """Styles a widget by a role that resources/window.qss knows.

    Labels: title, heading, figure, muted, error, warning, good. Buttons: primary, tile, fold.
    Frames: card, info-note, good-note, warning-note, error-note.
    """
    if widget.property("role") == role:
        return
    widget.setProperty("role", role)
    if widget.testAttribute(Qt.WidgetAttribute.WA_WState_Polished):
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    """Creates a label that never reads its text as HTML."""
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


def icon_button(icon: str, name: str, colour: str = "text") -> QToolButton:
    """Creates a button with only an icon. Its name is its tooltip."""
    button = named(QToolButton(), name)
    button.setToolTip(name)
    set_icon(button, icon, colour)
    return button


def primary_button(text: str = "") -> QPushButton:
    button = QPushButton(text)
    set_role(button, "primary")
    return button


def switch(text: str = "") -> QToolButton:
    """Creates a flat button that stays pressed."""
    button = QToolButton(toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    button.setText(text)
    button.setCheckable(True)
    return button


def tooltip(text: str) -> str:
    """Escapes plain text for a tooltip, which has no plain mode."""
    return f'<p style="white-space:pre-wrap">{html.escape(text)}</p>' if text else ""
