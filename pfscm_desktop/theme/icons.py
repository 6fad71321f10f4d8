"""Line icons from resources/, drawn in the colours of the look."""

from functools import cache
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QAbstractButton, QApplication

from pfscm_desktop.theme.palettes import colours

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries the folder inside the package, and a checkout beside it.
RESOURCES = _PACKAGE / "resources" if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent / "resources"

_SIZES = (16, 24, 32, 48)


def app_icon() -> QIcon:
    return QIcon(str(RESOURCES / "pfscm.svg"))


def icon(name: str, colour: str = "text") -> QIcon:
    """`name` is a file in resources/icons, and `colour` a field of `Colours`."""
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
