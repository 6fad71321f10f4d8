"""Where the window keeps its settings, its log and unsaved edits."""

import os
from pathlib import Path

import platformdirs
from PySide6.QtCore import QByteArray, QSettings
from PySide6.QtWidgets import QSplitter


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
