"""What the window needs from Windows itself. Elsewhere these do nothing."""

import ctypes
import sys

TASKBAR_ID = "PFSCM.Planner"
_ERROR_ICON = 0x10


def claim_taskbar_button() -> None:
    """Otherwise Windows takes the window for Python's, and shows Python's icon."""
    if sys.platform == "win32":
        ctypes.windll.shell32.SetCurrentProcessExplicitAppUserModelID(TASKBAR_ID)


def tell_without_console(message: str) -> None:
    """Under pythonw, a failure before there is a window would look as if nothing had been started."""
    if sys.platform == "win32" and sys.stderr is None:
        ctypes.windll.user32.MessageBoxW(None, message, "PFSCM", _ERROR_ICON)
