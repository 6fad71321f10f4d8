"""The window's part of `pfscm selftest`: it opens a network and its plan off screen, and draws every page."""

import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from pfscm_desktop.app.system import create_application, use_offscreen_platform
from pfscm_desktop.main import launch

if TYPE_CHECKING:
    from pfscm_desktop.app.main_window import MainWindow


def main(network: str, plan: str) -> int:
    use_offscreen_platform()
    window = launch(create_application(), Path(network))
    faults = list(_faults(window, Path(plan)))
    window.close()
    while window.isVisible():
        _process_events()
    for fault in faults:
        print(fault, file=sys.stderr)
    return int(bool(faults))


def _faults(window: "MainWindow", plan: Path) -> Iterator[str]:
    from pfscm_desktop import user_files
    from pfscm_desktop.widgets import theme

    def errors() -> list[str]:
        return [message.text for message in window.context.messages.current.values() if message.tone == "error"]

    while not window.workspace.is_open and not errors():
        _process_events()
    if not errors():
        window.plan_controller.open_file(plan)
    while window.workspace.plan is None and not errors():
        _process_events()
    if not errors():
        _draw_everything(window)
    yield from errors()
    with suppress(FileNotFoundError):
        yield from user_files.log_file().read_text(encoding="utf-8").splitlines()
    if theme.app_icon().pixmap(32).isNull():
        yield "The icons cannot be drawn: a resource, or Qt's SVG plugin, is missing."


def _draw_everything(window: "MainWindow") -> None:
    from PySide6.QtWidgets import QTabWidget

    pages = window.context.pages
    for switch in pages.switches.actions():
        switch.trigger()
        _process_events()
        window.grab()
        for tabs in (tabs for tabs in pages.findChildren(QTabWidget) if tabs.isVisible()):
            for index in filter(tabs.isTabVisible, range(tabs.count())):
                tabs.setCurrentIndex(index)
                _process_events()
                window.grab()
    _process_events()


def _process_events() -> None:
    """Lets the window and its workers get on."""
    from PySide6.QtCore import QEventLoop, QTimer

    loop = QEventLoop()
    QTimer.singleShot(10, loop.quit)
    loop.exec()


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
