"""The workbooks that were open lately, shared by all windows."""

import json
from pathlib import Path

import platformdirs
from PySide6.QtCore import QSettings

MOST_RECENT = 8


class RecentFiles:
    def __init__(self, settings: QSettings) -> None:
        self._settings = settings

    @property
    def paths(self) -> list[Path]:
        """Newest first. They are not looked for, since a network drive that is away would stall the window."""
        self._settings.sync()
        try:
            return [Path(text) for text in json.loads(str(self._settings.value("recent", "[]")))]
        except (ValueError, TypeError):
            return []

    @property
    def folder(self) -> Path:
        """Where a file dialog starts."""
        paths = self.paths
        if paths:
            return paths[0].parent
        documents = platformdirs.user_documents_path()
        return documents if documents.is_dir() else Path.home()

    def add(self, path: Path) -> None:
        paths = [path, *(other for other in self.paths if other != path)]
        self._settings.setValue("recent", json.dumps([str(path) for path in paths[:MOST_RECENT]]))
