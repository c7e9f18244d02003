"""How many have answered, then how the room answered, and then which answer is right."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from engine.classroom.polls import VoteBar
from engine.words import say, tell
from gui.controller import Controller
from gui.features.host.live import LiveClass
from gui.features.host.together import Together
from gui.panels.base import Panel
from gui.theme import colour, font, px, theme, tint
from gui.widgets.basics import CENTRE, LEFT, RIGHT, Canvas, button, column
from gui.widgets.spoken import Spoken

_LOWEST_ROW = 19
_HIGHEST_ROW = 44


def label_of(bar: VoteBar) -> str:
    return "✓ " * bar.right + (tell(bar.label) if bar.label else say("classroom.poll.others"))


class Tally(Canvas):
    def __init__(self) -> None:
        super().__init__(say("hosting.panel.answers"), 200, 56)
        self.answered = self.seats = 0
        self.bars: Sequence[VoteBar] | None = None  # None while only the count is shown
        self.revealed = False
        Spoken(self, self._in_words)

    def _in_words(self) -> list[str]:
        return [self.count, *(f"{label_of(bar)}: {bar.votes}" for bar in self.bars or ())]

    @property
    def count(self) -> str:
        return say("hosting.answers.count", count=self.answered, seats=self.seats)

    def draw(self, painter: QPainter) -> None:
        if self.bars is None:
            self._draw_count(painter)
        else:
            self._draw_bars(painter, self.bars)

    def _draw_count(self, painter: QPainter) -> None:
        t = theme()
        middle = self.height() / 2
        painter.setFont(font(28 if self.width() > px(480) else 20, bold=True))
        painter.setPen(colour(t.text))
        painter.drawText(QRectF(0, middle - px(36), self.width(), px(46)), CENTRE, self.count)
        track = QRectF(self.width() * 0.1, middle + px(12), self.width() * 0.8, px(12))
        self._draw_bar(painter, track, self.answered / max(1, self.seats), t.near)

    def _draw_bars(self, painter: QPainter, bars: Sequence[VoteBar]) -> None:
        t = theme()
        room = max(1, self.height() // px(_LOWEST_ROW))
        if len(bars) > room:  # choices that nobody made give way first
            bars = [bar for bar in bars if bar.votes or bar.right]
        if not bars:
            self._draw_count(painter)
            return
        across = -(-len(bars) // room)
        down = -(-len(bars) // across)
        height = min(px(_HIGHEST_ROW), self.height() / down)
        width = (self.width() + px(10)) / across
        most = max(bar.votes for bar in bars) or 1
        for place, bar in enumerate(bars):
            box = QRectF(place // down * width, place % down * height + 1, width - px(10), height - px(3))
            hue = t.filled if bar.right else t.muted if self.revealed else t.near
            self._draw_bar(painter, box, bar.votes / most, tint(hue, 0.42))
            painter.setFont(font(min(19, max(12, height / px(1000) * 520)), bold=bar.right))
            painter.setPen(colour(t.text))
            text = box.adjusted(px(8), -3, -px(8), 3)
            metrics = painter.fontMetrics()
            painter.drawText(text, RIGHT, str(bar.votes))
            free = int(text.width()) - metrics.horizontalAdvance("000")
            painter.drawText(text, LEFT, metrics.elidedText(label_of(bar), Qt.TextElideMode.ElideRight, free))

    @staticmethod
    def _draw_bar(painter: QPainter, track: QRectF, share: float, hue: str) -> None:
        painter.setPen(Qt.PenStyle.NoPen)
        for part, fill in ((1, theme().window), (share, hue)):
            painter.setBrush(colour(fill))
            painter.drawRoundedRect(QRectF(track.x(), track.y(), track.width() * part, track.height()), 5, 5)


class Answers(Panel):
    def __init__(self, controller: Controller, live: LiveClass, together: Together) -> None:
        super().__init__(controller)
        self._live = live
        self._together = together
        self.tally = Tally()
        self.show_button = button("", self._toggle, say("hosting.answers.show_tip"), tone="near", solid=True)
        self.show_button.setFont(font(12))
        self.show_button.setStyleSheet(f"QPushButton {{ padding: 0 {px(8)}px; }}")
        self.show_button.setParent(self)
        self.tools = [self.show_button]
        column(self.tally, into=self)
        live.looked.connect(self._look)
        together.moved.connect(self.refresh)

    def _toggle(self) -> None:
        self._together.show_answers(not self._together.showing)

    def _look(self) -> None:
        if self.isVisible():
            self.refresh()

    def refresh(self) -> None:
        poll = self._together.poll
        showing = self._together.showing
        tally = self.tally
        replies = list(poll.replies.values()) if poll else []
        awaited = [
            each for each in self._live.roster if each.status != "away" and not (poll and each.seat in poll.replies)
        ]
        tally.answered = len(replies)
        tally.seats = len(replies) + len(awaited)
        tally.revealed = bool(poll and poll.solution)
        tally.bars = poll.tally() if poll and (showing or tally.revealed) else None
        tally.update()
        self.show_button.setVisible(poll is not None and not tally.revealed)
        self.show_button.setText(say("hosting.answers.hide" if showing else "hosting.answers.show"))
        self.show_button.setAccessibleName(self.show_button.text())
        if poll and tally.revealed:
            self.caption.setText(say("hosting.answers.right", count=sum(map(poll.is_right, replies)), of=len(replies)))
        else:
            self.caption.setText(tally.count if showing else "")
