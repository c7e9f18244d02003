"""What a painted widget shows, in words for a screen reader."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtWidgets import QAbstractScrollArea, QWidget

_PAUSE_MS = 500
_PAINT = QEvent.Type.Paint
_UPDATE_AT_ONCE_ON = frozenset(
    (QEvent.Type.FocusIn, QEvent.Type.KeyRelease, QEvent.Type.Hide, QEvent.Type.EnabledChange)
)


def _with_full_stop(sentence: str) -> str:
    return sentence if sentence.endswith((".", "?")) else f"{sentence}."


class Spoken(QObject):
    """Keeps the widget's accessible description up to date: the `sentences`, then its original description.

    Building the sentences is too slow for every frame. A paint only starts a timer, so they change
    twice a second at most.
    """

    def __init__(self, widget: QWidget, sentences: Callable[[], Iterable[str]]) -> None:
        super().__init__(widget)
        self._widget = widget
        self._sentences = sentences
        self._own_description: str | None = None
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._speak)
        widget.installEventFilter(self)
        if isinstance(widget, QAbstractScrollArea):
            widget.viewport().installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent, /) -> bool:
        kind = event.type()
        if kind in _UPDATE_AT_ONCE_ON:
            self._pause.start(0)
        elif kind == _PAINT and not self._pause.isActive():
            self._pause.start(_PAUSE_MS)
        return False

    def _speak(self) -> None:
        """Updates the description. A hidden or covered widget gets no sentences, since its content may be secret."""
        widget = self._widget
        if self._own_description is None:
            self._own_description = widget.accessibleDescription()
        sentences: list[str] = []
        if widget.isVisible() and widget.isEnabled():
            sentences.extend(self._sentences())
        sentences.append(self._own_description)
        words = " ".join(_with_full_stop(sentence) for sentence in sentences if sentence)
        if words != widget.accessibleDescription():
            widget.setAccessibleDescription(words)
