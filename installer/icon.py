"""Draws the application's icon at each size that Windows asks for."""

import struct
from pathlib import Path

from PySide6.QtCore import QBuffer, Qt
from PySide6.QtGui import QImage, QImageWriter, QPainter
from PySide6.QtSvg import QSvgRenderer

SIZES = (16, 20, 24, 32, 40, 48, 64, 256)

_HEADER, _ENTRY = struct.Struct("<3H"), struct.Struct("<4B2H2I")


def write_icon(drawing: Path, path: Path) -> None:
    """Qt's own writer puts only one size in an .ico file."""
    pictures = [_png(drawing, size) for size in SIZES]
    entries, offset = [], _HEADER.size + _ENTRY.size * len(SIZES)
    for size, picture in zip(SIZES, pictures, strict=True):
        entries.append(_ENTRY.pack(size % 256, size % 256, 0, 0, 1, 32, len(picture), offset))
        offset += len(picture)
    path.write_bytes(b"".join([_HEADER.pack(0, 1, len(SIZES)), *entries, *pictures]))


def _png(drawing: Path, size: int) -> bytes:
    image = QImage(size, size, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(drawing.read_bytes()).render(painter)
    buffer = QBuffer()
    QImageWriter(buffer, b"png").write(image)
    return bytes(buffer.data().data())
