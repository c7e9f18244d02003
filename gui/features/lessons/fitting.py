"""A page whose type is as large as its room allows."""

from typing import TypeVar

from PySide6.QtWidgets import QLayout, QWidget

from gui.theme import font

LARGEST = 22
COMFORTABLE = 15
SMALLEST = 12

W = TypeVar("W", bound=QWidget)


class Fitted(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.type_size = 0.0
        self.spare: QWidget | None = None  # left out if the rest would otherwise be small
        self._sized: list[tuple[QWidget, float, bool]] = []

    def sized(self, widget: W, share: float = 1, *, bold: bool = False) -> W:
        """Its type is that share of the page's."""
        self._sized.append((widget, share, bold))
        return widget

    def fit(self, width: int, height: int, zoom: int) -> None:
        """Each step of `zoom` is an eighth more, and the page then scrolls."""
        if self.spare:
            self.spare.show()
        size = self._largest(width, height)
        if self.spare and size < COMFORTABLE:
            self.spare.hide()
            size = self._largest(width, height)
        self._set_size(size * 1.125**zoom)

    def _largest(self, width: int, height: int) -> int:
        low, high = SMALLEST, LARGEST
        while low < high:
            middle = (low + high + 1) // 2
            self._set_size(middle)
            low, high = (middle, high) if self._fits(width, height) else (low, middle - 1)
        return low

    def _fits(self, width: int, height: int) -> bool:
        box = self.layout()
        assert box
        for each in self.findChildren(QLayout):
            each.invalidate()
        needed = box.totalHeightForWidth(width) if box.hasHeightForWidth() else box.totalSizeHint().height()
        return needed <= height and box.totalMinimumSize().width() <= width

    def _set_size(self, size: float) -> None:
        self.type_size = size
        for widget, share, bold in self._sized:
            widget.setFont(font(max(11, size * share), bold=bold))
