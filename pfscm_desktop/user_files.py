"""Where the window keeps its settings, its log and unsaved edits."""

import os
from pathlib import Path

import platformdirs
from PySide6.QtCore import QSettings


def home() -> Path:
    return Path(os.environ.get("PFSCM_HOME") or platformdirs.user_state_dir("PFSCM", appauthor=False))


def log_file() -> Path:
    return home() / "pfscm.log"


def recovery_folder() -> Path:
    return home() / "recovery"


def settings() -> QSettings:
    return QSettings(str(home() / "window.ini"), QSettings.Format.IniFormat)
