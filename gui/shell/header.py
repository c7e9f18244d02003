"""The window's header: the symbol, the clock, the period, the transport (play, step and speed) and the timeline."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QIcon, QPainter, QPixmap, QResizeEvent
from PySide6.QtWidgets import QPushButton, QSizePolicy, QWidget

from engine.tasks.session import Session
from engine.words import Language, language, say, tell
from gui.controller import Controller
from gui.controller.clock import SPEEDS
from gui.shell.banner import Banner
from gui.shell.timeline import Timeline
from gui.theme import colour, font, px, theme
from gui.widgets.basics import Choice, Label, Picker, button, column, describe, row, tip

# The header's least width, and the widths from which it has room for more in its upper row.
_NARROWEST = 760
_FOR_VIEW_AND_LANGUAGE = 1_100
_FOR_TRANSPORT_ON_TOP = 1_400

# On a 10 × 10 grid: triangles as three points, bars as two corners.
_GLYPHS: dict[str, list[tuple[tuple[float, float], ...]]] = {
    "play": [((2, 0.5), (2, 9.5), (9.5, 5))],
    "pause": [((1.5, 1), (4, 9)), ((6, 1), (8.5, 9))],
    "back": [((0.5, 1), (2.2, 9)), ((9, 1), (9, 9), (2.5, 5))],
    "next": [((7.8, 1), (9.5, 9)), ((1, 1), (1, 9), (7.5, 5))],
    "step": [((0.5, 1), (2.2, 9)), ((3.7, 1), (3.7, 9), (10, 5))],
}
_GLYPH_CELL = 6  # pixels


def other_language() -> Language:
    return "en" if language() == "fr" else "fr"


def _icon(glyph: str) -> QIcon:
    picture = QPixmap(10 * _GLYPH_CELL, 10 * _GLYPH_CELL)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour(theme().text))
        for shape in _GLYPHS[glyph]:
            points = [QPointF(_GLYPH_CELL * x, _GLYPH_CELL * y) for x, y in shape]
            if len(points) == 3:
                painter.drawPolygon(points)
            else:
                painter.drawRect(QRectF(points[0], points[1]))
    return QIcon(picture)


def _transport_button(glyph: str, tooltip_key: str, on_click: Callable[[], None]) -> QPushButton:
    control = button("", on_click, say(tooltip_key))
    control.setIcon(_icon(glyph))
    control.setIconSize(QSize(px(13), px(13)))
    control.setFixedSize(px(32), px(27))
    return control


class Header(QWidget):
    language_chosen = Signal(str)

    def __init__(self, controller: Controller, session: Session) -> None:
        super().__init__()
        self._session = session
        self._controller = controller
        self._shown: object = None  # the state that the controls last showed; None forces a refresh
        self._symbols: list[str] = []
        self.symbol = Picker(say("window.symbol"))
        self.symbol.setFont(font(18, bold=True))
        self.symbol.setStyleSheet("QComboBox { border: 0; background: transparent; padding: 0; }")
        self.symbol.setFixedWidth(px(136))
        self.symbol.view().setFont(font())
        self.symbol.picked.connect(controller.shown.show_symbol)
        self.subtitle = Label("", 12, theme().muted, elide=True)
        self.banner = Banner(controller)
        self.timeline = Timeline(controller, session)
        self._transport = self._make_transport()
        views = {"trainer": say("window.trainer"), "trader": say("window.trader")}
        self.view = Choice(views, tones={"trainer": "near"})
        for name, choice in self.view.buttons.items():
            describe(choice, choice.text(), say(f"window.{name}_tip"))
        self.view.chosen.connect(self._choose_view)
        other = other_language()
        self.language = button(other.upper(), partial(self.language_chosen.emit, other), say("window.action.language"))

        title = column(self.symbol, self.subtitle, spacing=0)
        self._upper = row(title, (self.banner, 1), self._transport, self.view, self.language, spacing=10)
        self._lower = row((self.timeline, 1), spacing=10)
        self._rows = column(self._upper, self._lower, spacing=2, into=self)
        self._rows.setContentsMargins(2, 2, 2, 0)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)

    def _make_transport(self) -> QWidget:
        clock = self._controller.clock
        self.back = _transport_button("back", "window.action.previous_period", clock.previous_period)
        self.play = _transport_button("play", "window.action.play", clock.toggle_play)
        self.step = _transport_button("step", "window.action.step", clock.step_message)
        self.next = _transport_button("next", "window.action.next_period", clock.next_period)
        self._play_icon = _icon("play")
        self._pause_icon = _icon("pause")
        self.speed = Picker(say("window.speed"), {speed: f"{speed}×" for speed in SPEEDS})
        self.speed.picked.connect(clock.set_speed)
        transport = QWidget()
        row(self.back, self.play, self.step, self.next, self.speed, spacing=4, into=transport)
        return transport

    def add_strip(self, strip: QWidget) -> None:
        """Shows the strip under the timeline, until the header is next built."""
        self._rows.addWidget(strip)
        strip.show()

    def minimumSizeHint(self) -> QSize:
        return QSize(px(_NARROWEST), super().minimumSizeHint().height())

    def resizeEvent(self, event: QResizeEvent, /) -> None:
        """Leaves room for the banner. A narrow header moves the transport down beside the timeline.

        A narrower one also hides the view and language buttons, which have shortcuts.
        """
        for control in (self.view, self.language):
            control.setVisible(self.width() >= px(_FOR_VIEW_AND_LANGUAGE))
        fits_on_top = self.width() >= px(_FOR_TRANSPORT_ON_TOP)
        is_on_top = self._upper.indexOf(self._transport) >= 0
        if fits_on_top and not is_on_top:
            self._lower.removeWidget(self._transport)
            self._upper.insertWidget(self._upper.indexOf(self.view), self._transport)
        elif is_on_top and not fits_on_top:
            self._upper.removeWidget(self._transport)
            self._lower.addWidget(self._transport, 0, Qt.AlignmentFlag.AlignTop)

    def _choose_view(self, name: str) -> None:
        # The change may be refused or need confirming, so the next refresh must set the buttons again.
        self._shown = None
        self._controller.shown.set_trainer(name == "trainer")

    def refresh(self) -> None:
        self.banner.refresh()
        self.timeline.refresh()
        controller = self._controller
        shown = controller.shown
        run = self._session.run
        state = id(run), shown.symbol, shown.trainer, controller.clock.playing, controller.clock.speed, controller.mode
        if state != self._shown or self._symbols is not run.symbols:
            self._shown = state
            self._show_symbol()
            self._show_controls()

    def _show_symbol(self) -> None:
        run = self._session.run
        symbol = self._controller.shown.symbol
        if self._symbols is not run.symbols:
            self._symbols = run.symbols
            self.symbol.offer({name: name for name in self._symbols})
        self.symbol.choose(symbol)
        instrument = run.instruments[symbol]
        self.subtitle.setText(tell(run.scenario.title) or say(f"term.kind.{instrument.kind}"))
        facts = say("window.instrument", kind=instrument.kind, close=instrument.prev_close, lot=instrument.lot)
        self.subtitle.setToolTip(tip(f"{tell(run.scenario.description)}\n{facts}".strip()))

    def _show_controls(self) -> None:
        controller = self._controller
        playing = controller.clock.playing
        self.play.setIcon(self._pause_icon if playing else self._play_icon)
        self.play.setAccessibleName(say("window.pause" if playing else "window.play"))
        self.speed.choose(controller.clock.speed)
        self.view.choose("trainer" if controller.shown.trainer else "trader")
        self.view.setEnabled(controller.may("see_hidden"))
        self.back.setEnabled(controller.may("rewind"))
