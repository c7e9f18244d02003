"""The icon in each system's format, drawn from the one SVG. Both formats are a list of PNG pictures."""

import struct
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from resources import resource

_WINDOWS_SIZES = (16, 24, 32, 48, 64, 256)
_ICO_HEADER = struct.Struct("<3H")  # reserved, the file's kind, how many pictures
_ICO_ENTRY = struct.Struct("<4B2H2I")  # width, height, palette, reserved, planes, bits a pixel, length, offset
_ICNS_HEADER = struct.Struct(">4sI")  # a chunk's kind, and its length with this header
_MAC_SIZES = {b"ic11": 32, b"ic12": 64, b"ic07": 128, b"ic08": 256, b"ic09": 512, b"ic10": 1024}


def _png(size: int) -> bytes:
    image = QImage(size, size, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(str(resource("icons", "closecall.svg"))).render(painter)
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def write_icons(folder: Path) -> None:
    (folder / "closecall.ico").write_bytes(_ico())
    (folder / "closecall.icns").write_bytes(_icns())


def _ico() -> bytes:
    pictures = {size: _png(size) for size in _WINDOWS_SIZES}
    header = _ICO_HEADER.pack(0, 1, len(pictures))  # kind 1 is an icon
    offset = _ICO_HEADER.size + _ICO_ENTRY.size * len(pictures)
    for size, picture in pictures.items():
        side = size % 256  # one byte, in which 0 means 256
        header += _ICO_ENTRY.pack(side, side, 0, 0, 1, 32, len(picture), offset)
        offset += len(picture)
    return header + b"".join(pictures.values())


def _icns() -> bytes:
    def chunk(kind: bytes, data: bytes) -> bytes:
        return _ICNS_HEADER.pack(kind, _ICNS_HEADER.size + len(data)) + data

    return chunk(b"icns", b"".join(chunk(kind, _png(size)) for kind, size in _MAC_SIZES.items()))
