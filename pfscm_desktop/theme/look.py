"""Puts the light or the dark look on the application, and follows the system's choice."""

from collections.abc import Callable
from dataclasses import asdict
from functools import cache
from string import Template

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QApplication

from pfscm_desktop.theme.icons import RESOURCES, app_icon, redraw_icons
from pfscm_desktop.theme.palettes import DARK, LIGHT, Colours, qt_palette

LOOKS = {"system": Qt.ColorScheme.Unknown, "light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}


class _Look(QObject):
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
def _look(app: QApplication) -> _Look:
    return _Look(app)


def apply_theme(app: QApplication, look: str = "system") -> None:
    """`look` is one of `LOOKS`."""
    _look(app).choose(LOOKS[look])


def on_change(slot: Callable[[], object]) -> None:
    """Calls `slot` when the colours have changed. Pass a widget's method, so that the connection ends with it."""
    _look(QApplication.instance()).changed.connect(slot)
