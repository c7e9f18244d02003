"""The symbol, the clock, the period and what it allows, the transport, and the timeline under them."""

from functools import partial
from time import perf_counter

from PySide6.QtCore import QPointF, QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QFontMetrics, QIcon, QPainter, QPen, QPixmap, QResizeEvent
from PySide6.QtWidgets import QPushButton, QSizePolicy, QWidget

from engine.tasks.session import Session
from engine.words import formats, language, say, tell
from gui.controller import Controller
from gui.controller.clock import SPEEDS
from gui.shell.period_words import allowed, countdowns
from gui.shell.timeline import Timeline
from gui.theme import colour, font, px, theme, tint
from gui.widgets.basics import CENTRE, LEFT, Canvas, Choice, Label, Picker, button, column, describe, row, tip, wrapped
from gui.widgets.spoken import Spoken

_FLASH = 2.4  # seconds for which a new freeze or extension pulses
_NARROWEST, _WHOLE, _ONE_ROW = 760, 1_100, 1_400  # widths
_LOUD = ("freeze", "extension")

# On a 10 × 10 grid: triangles as three points, bars as two corners.
_GLYPHS: dict[str, list[tuple[tuple[float, float], ...]]] = {
    "play": [((2, 0.5), (2, 9.5), (9.5, 5))],
    "pause": [((1.5, 1), (4, 9)), ((6, 1), (8.5, 9))],
    "back": [((0.5, 1), (2.2, 9)), ((9, 1), (9, 9), (2.5, 5))],
    "next": [((7.8, 1), (9.5, 9)), ((1, 1), (1, 9), (7.5, 5))],
    "step": [((0.5, 1), (2.2, 9)), ((3.7, 1), (3.7, 9), (10, 5))],
}


def _icon(name: str) -> QIcon:
    picture = QPixmap(60, 60)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour(theme().text))
        for shape in _GLYPHS[name]:
            points = [QPointF(6 * x, 6 * y) for x, y in shape]
            if len(points) == 3:
                painter.drawPolygon(points)
            else:
                painter.drawRect(QRectF(points[0], points[1]))
    return QIcon(picture)


class Banner(Canvas):
    """The clock and the period. It is drawn, not laid out, because it changes at every frame."""

    def __init__(self, controller: Controller) -> None:
        super().__init__(say("window.banner"), 380, 46)
        self.background = theme().window
        self._controller = controller
        self.clock = self.badge = self.allows = self.countdown = ""
        self._period = controller.shown.view.period
        self._flash_until = 0.0
        self._clock_width = QFontMetrics(font(30, bold=True)).horizontalAdvance("00:00:00") + px(16)
        Spoken(self, lambda: (self.clock, self.badge.capitalize(), self.allows, self.countdown))

    def refresh(self) -> None:
        controller = self._controller
        view = self._controller.shown.view
        if view.period != self._period:
            self._period = view.period
            if view.period in _LOUD and controller.clock.motion:
                self._flash_until = perf_counter() + _FLASH
                controller.clock.animate(_FLASH + 0.1)
        clock = formats.clock(view.time)
        badge = say(f"term.period.{view.period}").upper()
        allows = allowed(view)
        if (badge, allows) != (self.badge, self.allows):
            self.setToolTip(tip(allows))
        elif clock == self.clock and perf_counter() > self._flash_until + 0.1:
            return
        self.clock = clock
        self.badge = badge
        self.allows = allows
        self.countdown = countdowns(view)
        self.update()

    def draw(self, painter: QPainter) -> None:
        t = theme()
        height = self.height()
        hue = t.period(self._period)
        loud = self._period in _LOUD
        painter.setFont(font(30, bold=True))
        painter.setPen(colour(t.text))
        painter.drawText(QRectF(0, 0, self._clock_width, height), LEFT, self.clock)
        painter.setPen(Qt.PenStyle.NoPen)
        left = self._clock_width
        if loud:
            pulse = abs(max(0.0, self._flash_until - perf_counter()) % 0.8 - 0.4) / 0.4
            painter.setBrush(colour(tint(hue, 0.16 + 0.4 * (1 - pulse), t.window)))
            painter.drawRoundedRect(QRectF(left - px(6), 1, self.width() - left + px(6), height - 2), 8, 8)
        painter.setFont(font(12, bold=True))
        widest = QRect(0, 0, px(112), height)
        wrap = CENTRE | Qt.TextFlag.TextWordWrap
        width = painter.fontMetrics().boundingRect(widest, wrap, self.badge).width() + px(20)
        badge = QRectF(left, height / 2 - px(17), width, px(34))
        painter.setPen(QPen(colour(hue), 1.2))
        painter.setBrush(colour(hue if loud else tint(hue, 0.16, t.window)))
        painter.drawRoundedRect(badge, 7, 7)
        painter.setPen(colour(t.on_colour if loud else t.text if hue == t.muted else hue))
        painter.drawText(badge, wrap, self.badge)
        left = int(badge.right()) + px(12)
        room = self.width() - left - px(4)
        lines = self.lines(room)
        pitch = min(px(19), (height - px(4)) / len(lines))
        for place, (text, size, is_rule) in enumerate(lines):
            painter.setFont(font(size))
            painter.setPen(colour(t.text if is_rule or loud else t.muted))
            top = height / 2 + pitch * (place - len(lines) / 2)
            painter.drawText(QRectF(left, top, room, pitch), LEFT | Qt.TextFlag.TextDontClip, text)

    def lines(self, room: int) -> list[tuple[str, int, bool]]:
        """Each with its size, and whether it is of the rule. That is always whole; the later countdowns give way."""

        def size_for(text: str, *sizes: int) -> int | None:
            return next((size for size in sizes if QFontMetrics(font(size)).horizontalAdvance(text) <= room), None)

        rule = [self.allows] if size_for(self.allows, 12) else wrapped(self.allows, 2, QFontMetrics(font(12)))
        sizes = (14, 13, 12) if len(rule) == 1 else (12, 11, 10)
        size = min(size_for(text, *sizes) or sizes[-1] for text in rule)
        parts = self.countdown.split(" · ")
        while parts[1:] and not size_for(" · ".join(parts), 11):
            parts.pop()
        countdown = " · ".join(parts)
        lines = [(text, size, True) for text in rule]
        if countdown:
            lines.append((countdown, size_for(countdown, *(max(10, each - 1) for each in sizes)) or 10, False))
        return lines


class Header(QWidget):
    language_chosen = Signal(str)

    def __init__(self, controller: Controller, session: Session) -> None:
        super().__init__()
        self._session = session
        self._controller = controller
        self._shown: object = None
        self._symbols: list[str] = []
        self.symbol = Picker(say("window.symbol"))
        self.symbol.setFont(font(18, bold=True))
        self.symbol.setStyleSheet("QComboBox { border: 0; background: transparent; padding: 0; }")
        self.symbol.setFixedWidth(px(136))
        self.symbol.view().setFont(font())
        self.subtitle = Label("", 12, theme().muted, elide=True)
        self.banner = Banner(controller)
        self.timeline = Timeline(controller, session)
        self.back = self._transport("back", "window.action.previous_period", controller.clock.previous_period)
        self.play = self._transport("play", "window.action.play", controller.clock.toggle_play)
        self.step = self._transport("step", "window.action.step", controller.clock.step_message)
        self.next = self._transport("next", "window.action.next_period", controller.clock.next_period)
        self._icons = {False: _icon("play"), True: _icon("pause")}
        self.speed = Picker(say("window.speed"), {speed: f"{speed}×" for speed in SPEEDS})
        self.view = Choice({"trainer": say("window.trainer"), "trader": say("window.trader")}, {"trainer": "near"})
        for name, each in self.view.buttons.items():
            describe(each, each.text(), say(f"window.{name}_tip"))
        other = "en" if language() == "fr" else "fr"
        self.language = button(other.upper(), partial(self.language_chosen.emit, other), say("window.action.language"))
        self._controls = QWidget()
        row(self.back, self.play, self.step, self.next, self.speed, spacing=4, into=self._controls)
        title = column(self.symbol, self.subtitle, spacing=0)
        self._upper = row(title, (self.banner, 1), self._controls, self.view, self.language, spacing=10)
        self._lower = row((self.timeline, 1), spacing=10)
        column(self._upper, self._lower, spacing=2, into=self).setContentsMargins(2, 2, 2, 0)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.symbol.picked.connect(controller.shown.show_symbol)
        self.speed.picked.connect(controller.clock.set_speed)
        self.view.chosen.connect(self._choose_view)

    @staticmethod
    def _transport(glyph: str, key: str, then: object) -> QPushButton:
        made = button("", tooltip=say(key))
        made.setIcon(_icon(glyph))
        made.setIconSize(QSize(px(13), px(13)))
        made.setFixedSize(px(32), px(27))
        made.clicked.connect(then)
        return made

    def add_strip(self, strip: QWidget) -> None:
        """Under the timeline, until the header is next built."""
        self.layout().addWidget(strip)  # type: ignore[union-attr]
        strip.show()

    def minimumSizeHint(self) -> QSize:
        return QSize(px(_NARROWEST), super().minimumSizeHint().height())

    def resizeEvent(self, event: QResizeEvent, /) -> None:
        """The period's rule comes first. The transport can go by the timeline; the view and language have keys."""
        for each in (self.view, self.language):
            each.setVisible(self.width() >= px(_WHOLE))
        if (one_row := self.width() >= px(_ONE_ROW)) != (self._upper.indexOf(self._controls) >= 0):
            (self._lower if one_row else self._upper).removeWidget(self._controls)
            if one_row:
                self._upper.insertWidget(self._upper.indexOf(self.view), self._controls)
            else:
                self._lower.addWidget(self._controls, 0, Qt.AlignmentFlag.AlignTop)

    def _choose_view(self, name: str) -> None:
        self._shown = None  # it may be asked about first, or refused
        self._controller.shown.set_trainer(name == "trainer")

    def refresh(self) -> None:
        self.banner.refresh()
        self.timeline.refresh()
        controller = self._controller
        run = self._session.run
        state = (
            id(run),
            controller.shown.symbol,
            controller.clock.playing,
            controller.clock.speed,
            controller.shown.trainer,
            controller.mode,
        )
        if state == self._shown and self._symbols is run.symbols:
            return
        self._shown = state
        if self._symbols is not run.symbols:
            self._symbols = run.symbols
            self.symbol.offer({each: each for each in self._symbols})
        self.symbol.choose(controller.shown.symbol)
        scenario = run.scenario
        instrument = run.instruments[controller.shown.symbol]
        self.subtitle.setText(tell(scenario.title) or say(f"term.kind.{instrument.kind}"))
        facts = say("window.instrument", kind=instrument.kind, close=instrument.prev_close, lot=instrument.lot)
        self.subtitle.setToolTip(tip(f"{tell(scenario.description)}\n{facts}".strip()))
        self.play.setIcon(self._icons[controller.clock.playing])
        self.play.setAccessibleName(say("window.pause" if controller.clock.playing else "window.play"))
        self.speed.choose(controller.clock.speed)
        self.view.choose("trainer" if controller.shown.trainer else "trader")
        self.view.setEnabled(controller.may("see_hidden"))
        self.back.setEnabled(controller.may("rewind"))
