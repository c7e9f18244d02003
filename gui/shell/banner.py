"""The header's clock, the period's badge, what the period allows, and the countdowns."""

from collections.abc import Sequence
from time import perf_counter
from typing import NamedTuple

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QFontMetrics, QPainter, QPen

from engine.words import formats, say
from gui.controller import Controller
from gui.shell.period_words import BETWEEN_COUNTDOWNS, allowed, countdowns
from gui.theme import colour, font, px, theme, tint
from gui.widgets.basics import CENTRE, LEFT, Canvas, tip, wrapped
from gui.widgets.spoken import Spoken

_LOUD_PERIODS = ("freeze", "extension")
_FLASH_SECONDS = 2.4  # how long a new freeze or extension pulses
_LAST_FRAME_SECONDS = 0.1  # drawing goes on this long after the flash, so that the glow is left at rest
_HALF_PULSE = 0.4  # seconds
_SMALLEST_TYPE = 10


class _BannerLine(NamedTuple):
    text: str
    size: int
    is_rule: bool  # True for what the period allows, False for the countdowns


def _fits(text: str, size: int, room: int) -> bool:
    return QFontMetrics(font(size)).horizontalAdvance(text) <= room


def _largest_size(text: str, sizes: Sequence[int], room: int) -> int:
    """Returns the first of the sizes in which the text fits, or else the last. The sizes go from large to small."""
    for size in sizes:
        if _fits(text, size, room):
            return size
    return sizes[-1]


class Banner(Canvas):
    """The banner is painted rather than built from labels, because it changes at every frame."""

    def __init__(self, controller: Controller) -> None:
        super().__init__(say("window.banner"), min_width=380, min_height=46)
        self.background = theme().window
        self.clock = ""
        self.badge = ""
        self.allows = ""
        self.countdown = ""
        self._controller = controller
        self._period = controller.shown.view.period
        self._flash_until = 0.0
        self._clock_width = QFontMetrics(font(30, bold=True)).horizontalAdvance("00:00:00") + px(16)
        Spoken(self, lambda: (self.clock, self.badge.capitalize(), self.allows, self.countdown))

    def refresh(self) -> None:
        controller = self._controller
        view = controller.shown.view
        # While the close is being revealed, the true period's colour would give a delay away.
        period = "closed" if controller.staged.staging else view.period
        if period != self._period:
            self._period = period
            if period in _LOUD_PERIODS and controller.clock.motion:
                self._flash_until = perf_counter() + _FLASH_SECONDS
                controller.clock.animate(_FLASH_SECONDS + _LAST_FRAME_SECONDS)
        staging = controller.staged.staging
        clock = formats.clock(staging.time if staging else view.time)
        badge = say(f"term.period.{view.period}").upper()
        allows = allowed(view)
        if controller.staged.staging:
            badge = say("window.staging.badge").upper()
            allows = say("window.staging.allows")
        has_new_words = badge != self.badge or allows != self.allows
        if has_new_words:
            self.setToolTip(tip(allows))
        is_flashing = perf_counter() <= self._flash_until + _LAST_FRAME_SECONDS
        if has_new_words or is_flashing or clock != self.clock:
            self.clock = clock
            self.badge = badge
            self.allows = allows
            self.countdown = "" if controller.staged.staging else countdowns(view)
            self.update()

    def draw(self, painter: QPainter) -> None:
        painter.setFont(font(30, bold=True))
        painter.setPen(colour(theme().text))
        painter.drawText(QRectF(0, 0, self._clock_width, self.height()), LEFT, self.clock)
        loud = self._period in _LOUD_PERIODS
        if loud:
            self._draw_glow(painter)
        badge = self._draw_badge(painter, loud=loud)
        self._draw_lines(painter, int(badge.right()) + px(12), loud=loud)

    def _draw_glow(self, painter: QPainter) -> None:
        seconds_left = max(0.0, self._flash_until - perf_counter())
        # The brightness rises from 0 to 1 over half a pulse, and falls back over the other half.
        brightness = 1 - abs(seconds_left % (2 * _HALF_PULSE) - _HALF_PULSE) / _HALF_PULSE
        left = self._clock_width - px(6)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour(tint(theme().period(self._period), 0.16 + 0.4 * brightness, theme().window)))
        painter.drawRoundedRect(QRectF(left, 1, self.width() - left, self.height() - 2), 8, 8)

    def _draw_badge(self, painter: QPainter, *, loud: bool) -> QRectF:
        """Draws the period's name in a badge, and returns the badge's box."""
        hues = theme()
        hue = hues.period(self._period)
        if loud:
            fill = hue
            ink = hues.on_colour
        else:
            fill = tint(hue, 0.16, hues.window)
            ink = hues.text if hue == hues.muted else hue
        painter.setFont(font(12, bold=True))
        widest = QRect(0, 0, px(112), self.height())
        wrap = CENTRE | Qt.TextFlag.TextWordWrap
        width = painter.fontMetrics().boundingRect(widest, wrap, self.badge).width() + px(20)
        box = QRectF(self._clock_width, self.height() / 2 - px(17), width, px(34))
        painter.setPen(QPen(colour(hue), 1.2))
        painter.setBrush(colour(fill))
        painter.drawRoundedRect(box, 7, 7)
        painter.setPen(colour(ink))
        painter.drawText(box, wrap, self.badge)
        return box

    def _draw_lines(self, painter: QPainter, left: int, *, loud: bool) -> None:
        hues = theme()
        height = self.height()
        room = self.width() - left - px(4)
        lines = self._lines(room)
        pitch = min(px(19), (height - px(4)) / len(lines))
        for place, line in enumerate(lines):
            painter.setFont(font(line.size))
            painter.setPen(colour(hues.text if line.is_rule or loud else hues.muted))
            top = height / 2 + pitch * (place - len(lines) / 2)
            painter.drawText(QRectF(left, top, room, pitch), LEFT | Qt.TextFlag.TextDontClip, line.text)

    def _lines(self, room: int) -> list[_BannerLine]:
        """Returns the lines to draw in that width: what the period allows (the rule), and then the countdowns.

        The rule is always whole, on one line or two. Countdowns are dropped from the end until the rest fit.
        """
        rule = [self.allows]
        if not _fits(self.allows, 12, room):
            rule = wrapped(self.allows, lines=2, metrics=QFontMetrics(font(12)))
        sizes = (14, 13, 12) if len(rule) == 1 else (12, 11, 10)
        rule_size = min(_largest_size(text, sizes, room) for text in rule)
        lines = [_BannerLine(text, rule_size, is_rule=True) for text in rule]

        countdown = self.countdown
        while BETWEEN_COUNTDOWNS in countdown and not _fits(countdown, 11, room):
            countdown = countdown.rpartition(BETWEEN_COUNTDOWNS)[0]
        if countdown:
            smaller_sizes = range(sizes[0] - 1, _SMALLEST_TYPE - 1, -1)
            lines.append(_BannerLine(countdown, _largest_size(countdown, smaller_sizes, room), is_rule=False))
        return lines
