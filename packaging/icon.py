"""The application's icon in each system's format, drawn from its SVG."""

from pathlib import Path

from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from seizureview.places import resource


def write_icon(path: Path, size: int = 1024) -> Path:
    """The suffix chooses the format: .png, .ico or .icns."""
    image = QImage(size, size, QImage.Format.Format_RGBA8888)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(str(resource("icons/seizureview.svg"))).render(painter)
    Image.frombytes("RGBA", (size, size), bytes(image.constBits())).save(path)
    return path


if __name__ == "__main__":
    import sys

    write_icon(Path(sys.argv[1]), 256)
