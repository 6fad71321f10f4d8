"""The window's own files: its settings, the list of recent workbooks, the log and recovery files."""

import json
import os
from pathlib import Path

import platformdirs
from PySide6.QtCore import QByteArray, QSettings
from PySide6.QtWidgets import QSplitter

MOST_RECENT = 8


def home() -> Path:
    return Path(os.environ.get("PFSCM_HOME") or platformdirs.user_state_dir("PFSCM", appauthor=False))


def log_file() -> Path:
    return home() / "pfscm.log"


def recovery_folder() -> Path:
    return home() / "recovery"


def settings() -> QSettings:
    return QSettings(str(home() / "window.ini"), QSettings.Format.IniFormat)


def remember_splitter(splitter: QSplitter, name: str) -> None:
    """Puts the handle where the planner last dragged it, if they ever did. Call it after setting the usual sizes."""
    stored, key = settings(), f"layout/{name}"
    if isinstance(state := stored.value(key), QByteArray):
        splitter.restoreState(state)
    splitter.splitterMoved.connect(lambda: stored.setValue(key, splitter.saveState()))


class RecentFiles:
    def __init__(self, settings: QSettings) -> None:
        self._settings = settings

    @property
    def paths(self) -> list[Path]:
        """The recent workbooks, newest first. None is looked for, as an absent network drive would stall us."""
        self._settings.sync()
        try:
            return [Path(text) for text in json.loads(str(self._settings.value("recent", "[]")))]
        except (ValueError, TypeError):
            return []

    @property
    def folder(self) -> Path:
        """The folder in which a file dialog starts."""
        paths = self.paths
        if paths:
            return paths[0].parent
        documents = platformdirs.user_documents_path()
        return documents if documents.is_dir() else Path.home()

    def add(self, path: Path) -> None:
        paths = [path, *(other for other in self.paths if other != path)]
        self._settings.setValue("recent", json.dumps([str(path) for path in paths[:MOST_RECENT]]))
