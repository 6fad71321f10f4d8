"""Applies the light or dark look, and saves and restores the window's geometry."""

from functools import partial

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QApplication

from pfscm_desktop.context import AppContext, Controller
from pfscm_desktop.widgets import theme

FIRST_SIZE = (1366, 820)
_CAPTIONS = {"system": "Follow the &system", "light": "&Light", "dark": "&Dark"}


class AppearanceController(Controller):
    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        self._window, self._settings = context.window, context.settings
        group = QActionGroup(self)
        self.looks = {look: context.action(_CAPTIONS[look], partial(self._choose, look)) for look in theme.LOOKS}
        for action in self.looks.values():
            action.setCheckable(True)
            group.addAction(action)
        look = self._settings.value("look")
        self._apply(look if isinstance(look, str) and look in theme.LOOKS else "system")

    def restore_layout(self) -> None:
        geometry = self._settings.value("layout/window")
        if not (isinstance(geometry, QByteArray) and self._window.restoreGeometry(geometry)):
            room = self._window.screen().availableSize()
            self._window.resize(min(FIRST_SIZE[0], room.width()), min(FIRST_SIZE[1], room.height()))
            if room.width() <= FIRST_SIZE[0] or room.height() <= FIRST_SIZE[1]:
                self._window.setWindowState(Qt.WindowState.WindowMaximized)

    def remember_layout(self) -> None:
        self._settings.setValue("layout/window", self._window.saveGeometry())
        self._settings.sync()

    def _choose(self, look: str) -> None:
        self._settings.setValue("look", look)
        self._apply(look)

    def _apply(self, look: str) -> None:
        app = QApplication.instance()
        assert isinstance(app, QApplication)
        self.looks[look].setChecked(True)
        theme.apply_theme(app, look)
