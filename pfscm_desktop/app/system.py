"""Starts Qt on this operating system, or says what the computer lacks. Left to itself, Qt aborts."""

import ctypes
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication
TASKBAR_ID = "PFSCM.Planner"
_ERROR_ICON = 0x10
NO_SCREEN = 4
LIBRARIES_MISSING = 5
_WITHOUT_WINDOW = "To plan without the window, use: pfscm solve NETWORK.xlsx --out PLAN.xlsx"
# What Qt's wheels load from a Linux system, with the package on Debian or Ubuntu, and on Fedora.
_PACKAGES = {
    "libEGL.so.1": ("libegl1", "libglvnd-egl"),
    "libGL.so.1": ("libgl1", "libglvnd-glx"),
    "libX11.so.6": ("libx11-6", "libX11"),
    "libX11-xcb.so.1": ("libx11-xcb1", "libX11-xcb"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig"),
    "libfreetype.so.6": ("libfreetype6", "freetype"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb"),
    "libxcb-render.so.0": ("libxcb-render0", "libxcb"),
    "libxcb-render-util.so.0": ("libxcb-render-util0", "xcb-util-renderutil"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb"),
    "libxcb-shm.so.0": ("libxcb-shm0", "libxcb"),
    "libxcb-sync.so.1": ("libxcb-sync1", "libxcb"),
    "libxcb-util.so.1": ("libxcb-util1", "xcb-util"),
    "libxcb-xfixes.so.0": ("libxcb-xfixes0", "libxcb"),
    "libxcb-xkb.so.1": ("libxcb-xkb1", "libxcb"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11"),
}


def claim_taskbar_button() -> None:
    """Gives the window its own taskbar button. Windows would otherwise show Python's icon."""
    if sys.platform == "win32":
        ctypes.windll.shell32.SetCurrentProcessExplicitAppUserModelID(TASKBAR_ID)


def show_error_box(message: str) -> None:
    """Shows a message box under pythonw, where a failure at start-up would otherwise be silent."""
    if sys.platform == "win32" and sys.stderr is None:
        ctypes.windll.user32.MessageBoxW(None, message, "PFSCM", _ERROR_ICON)


def use_offscreen_platform() -> None:
    """Makes Qt draw off screen, and tells it where Windows keeps its fonts. Call it before Qt starts."""
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    if sys.platform == "win32":
        os.environ.setdefault("QT_QPA_FONTDIR", str(Path(os.environ["SYSTEMROOT"], "Fonts")))


def create_application() -> "QApplication":
    """Ends the process, with `NO_SCREEN` or `LIBRARIES_MISSING`, where no window can be shown."""
    if sys.platform == "linux" and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))):
        _exit_with(NO_SCREEN, f"There is no screen to open the window on.\n{_WITHOUT_WINDOW}")
    try:
        from PySide6.QtCore import QtMsgType, qInstallMessageHandler
        from PySide6.QtWidgets import QApplication
    except ImportError as error:
        _exit_with(LIBRARIES_MISSING, _libraries_advice() or f"Qt cannot be loaded: {error}\nInstall PFSCM again.")

    def on_message(kind: QtMsgType, _context: object, _text: str) -> None:
        if kind != QtMsgType.QtFatalMsg:
            return
        if advice := _libraries_advice():
            _exit_with(LIBRARIES_MISSING, advice)
        screen = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY") or os.environ.get("QT_QPA_PLATFORM")
        _exit_with(
            NO_SCREEN, f'There is no screen to open the window on: "{screen}" does not answer.\n{_WITHOUT_WINDOW}'
        )

    qInstallMessageHandler(on_message)
    app = QApplication(["pfscm-desktop"])
    qInstallMessageHandler(None)
    return app


def _libraries_advice() -> str:
    missing = [packages for library, packages in _PACKAGES.items() if sys.platform == "linux" and not _loads(library)]
    if not missing:
        return ""
    debian, fedora = (" ".join(dict.fromkeys(names)) for names in zip(*missing, strict=True))
    return (
        "The window needs system libraries that this computer lacks. Install them, then start it again.\n"
        f"  Debian, Ubuntu:  sudo apt install {debian}\n"
        f"  Fedora:          sudo dnf install {fedora}"
    )


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _exit_with(status: int, message: str) -> NoReturn:
    print(message, file=sys.stderr, flush=True)
    show_error_box(message)
    # Qt aborts as soon as its message handler returns, so an exception would come too late.
    os._exit(status)
