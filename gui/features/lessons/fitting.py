"""A page whose type is as large as its room allows."""

from typing import NamedTuple, TypeVar

from PySide6.QtWidgets import QLayout, QWidget

from gui.theme import font

LARGEST = 22
COMFORTABLE = 15
SMALLEST = 12
_SMALLEST_FOR_A_PART = 11
_ZOOM_STEP = 1.125

W = TypeVar("W", bound=QWidget)


class _SizedPart(NamedTuple):
    widget: QWidget
    share: float
    bold: bool


class Fitted(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.type_size = 0.0
        self.spare: QWidget | None = None  # a part to hide if the type would otherwise be under COMFORTABLE
        self._sized: list[_SizedPart] = []

    def sized(self, widget: W, share: float = 1, *, bold: bool = False) -> W:
        """Has the widget's type follow the page's, at `share` times its size. Returns the widget."""
        self._sized.append(_SizedPart(widget, share, bold))
        return widget

    def fit(self, width: int, height: int, zoom: int) -> None:
        """Sets the largest type that fits. Each step of `zoom` then adds an eighth, even if the page must scroll."""
        if self.spare:
            self.spare.show()
        size = self._largest(width, height)
        if self.spare and size < COMFORTABLE:
            self.spare.hide()
            size = self._largest(width, height)
        self._set_size(size * _ZOOM_STEP**zoom)

    def _largest(self, width: int, height: int) -> int:
        """Returns the largest type size that fits, by binary search."""
        low = SMALLEST
        high = LARGEST
        while low < high:
            middle = (low + high + 1) // 2
            self._set_size(middle)
            if self._fits(width, height):
                low = middle
            else:
                high = middle - 1
        return low

    def _fits(self, width: int, height: int) -> bool:
        box = self.layout()
        assert box
        for inner in self.findChildren(QLayout):
            inner.invalidate()
        needed = box.totalHeightForWidth(width) if box.hasHeightForWidth() else box.totalSizeHint().height()
        return needed <= height and box.totalMinimumSize().width() <= width

    def _set_size(self, size: float) -> None:
        self.type_size = size
        for widget, share, bold in self._sized:
            widget.setFont(font(max(_SMALLEST_FOR_A_PART, size * share), bold=bold))
