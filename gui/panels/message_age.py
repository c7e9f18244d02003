"""When the message went out, and how old it has grown. Its figures are of that moment, and not of now."""

from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QFontMetrics, QPainter
from PySide6.QtWidgets import QSizePolicy

from engine.exchange.public import PublicView
from engine.model.times import Time
from engine.words import formats, say
from gui.theme import colour, font, px, theme, tint
from gui.widgets.basics import LEFT, Canvas
from gui.widgets.spoken import Spoken

_GAUGE_WIDTH = 44
_GAUGE_HEIGHT = 4
_GAP = 8
_STEPS = 22  # by which the gauge runs down
_TRACK_STRENGTH = 0.2


class MessageAge(Canvas):
    """A gauge runs down until the next message is due. Once none has come by then, the age is written instead."""

    def __init__(self) -> None:
        super().__init__(say("message.untimed"))
        self._sent_at: Time | None = None
        self.age = ""
        self.freshness = 0.0
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        Spoken(self, lambda: (self.title, self.age))

    def minimumSizeHint(self) -> QSize:
        return QSize(px(60), QFontMetrics(font(12)).height())

    def sizeHint(self) -> QSize:
        return self.minimumSizeHint()

    def show_age(self, view: PublicView) -> None:
        message = view.message
        sent_at = message.time if message else None
        elapsed: Time = view.time - message.time if message else 0
        interval = view.rules.message_interval
        age = say("message.age", age=elapsed) if elapsed >= interval else ""
        freshness = round(_STEPS * max(0.0, 1 - elapsed / interval)) / _STEPS if message else 0.0
        if (sent_at, age, freshness) != (self._sent_at, self.age, self.freshness):
            self._sent_at = sent_at
            self.age = age
            self.freshness = freshness
            self.update()

    @property
    def title(self) -> str:
        return say("message.untimed") if self._sent_at is None else say("message.sent", at=self._sent_at)

    def _texts(self) -> list[str]:
        """Returns the texts that could be written, the longest first."""
        if self._sent_at is None:
            return [self.title]
        titles = [self.title, say("message.sent_short", at=self._sent_at), formats.clock(self._sent_at)]
        aged = [f"{title} · {self.age}" for title in titles] if self.age else []
        return [*aged, *titles]

    def draw(self, painter: QPainter) -> None:
        hues = theme()
        painter.setFont(font(12))
        painter.setPen(colour(hues.muted))
        metrics = painter.fontMetrics()
        room = self.width() - px(_GAP + _GAUGE_WIDTH) if self.freshness else self.width()
        text = next((text for text in self._texts() if metrics.horizontalAdvance(text) <= room), "")
        painter.drawText(self.rect(), LEFT, text)
        left = metrics.horizontalAdvance(text) + px(_GAP)
        if self.freshness:
            gauge = QRectF(left, (self.height() - px(_GAUGE_HEIGHT)) / 2, px(_GAUGE_WIDTH), px(_GAUGE_HEIGHT))
            painter.fillRect(gauge, colour(tint(hues.muted, _TRACK_STRENGTH)))
            gauge.setWidth(gauge.width() * self.freshness)
            painter.fillRect(gauge, colour(hues.muted))
