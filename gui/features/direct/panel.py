"""The panel from which a trainer directs the market. Each move is a command of the run, so it rewinds and replays."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QLineEdit, QPushButton

from engine.model.commands import SIDES, SIGN, NewOrder, Side
from engine.model.events import Rejected
from engine.model.phrases import Phrase
from engine.model.prices import DOLLAR
from engine.simulation.scenario import Shock, ShockKind
from engine.simulation.state import Action
from engine.teaching.directing import Director, Move
from engine.words import formats, say, tell
from gui.controller import Controller
from gui.panels.base import Panel
from gui.theme import px, theme
from gui.widgets.basics import Label, button, column, restyle, row, tip
from gui.widgets.fields import BadField, Field, typed_price

_LONGEST_WITHDRAWAL = 3_600  # seconds
_LARGEST_NEWS = 50  # percent
_NARROW, _NARROWEST = 640, 350  # under the first width, the moves take two rows


def _percent(field: Field, edit: QLineEdit, most: int) -> Fraction:
    millionths = typed_price(edit.text().replace("%", ""), decimal_comma=True)
    faulty = not millionths or millionths > most * DOLLAR
    restyle(edit, "faulty", faulty)
    if faulty:
        raise BadField(say("directing.bad_percent", field=field.title.text(), most=most))
    return Fraction(millionths or 0, DOLLAR)


class Directing(Panel):
    def __init__(self, controller: Controller, director: Director, what_if: Callable[[], None] | None) -> None:
        super().__init__(controller)
        self._director = director
        self._sized_for: object = None
        self._complaint: tuple[object, str] | None = None
        self.qty = QLineEdit()
        self.news = QLineEdit("1")
        self.share = QLineEdit("75")
        self.seconds = QLineEdit("120")
        self._qty = Field(say("directing.qty"), say("directing.tip.moc"), self.qty)
        self._news = Field(say("directing.news"), say("directing.tip.news"), self.news)
        self._share = Field(say("directing.share"), say("directing.tip.withdrawal"), self.share)
        self._seconds = Field(say("directing.seconds"), say("directing.tip.withdrawal"), self.seconds)
        self.freeze_window = Label("", 13, theme().freeze, elide=True)
        self.buttons: dict[str, QPushButton] = {}
        self._moves: dict[QPushButton, Move] = {}
        self.note = Label("", 12, wrap=True)
        self.note.setAlignment(Qt.AlignmentFlag.AlignTop)
        orders = [self._button(s, say(f"term.side.{s}"), "moc", partial(self._order, s), s) for s in SIDES]
        up = self._button("up", say("directing.up"), "news", partial(self._tell_news, "buy"), "buy")
        down = self._button("down", say("directing.down"), "news", partial(self._tell_news, "sell"), "sell")
        withdraw = self._button("withdraw", say("directing.withdraw"), "withdrawal", self._withdraw, "near")
        freeze = self._button("freeze", say("directing.freeze"), "freeze", partial(self._shock, "freeze"), "freeze")
        window = Field(say("directing.window"), say("directing.tip.freeze"), self.freeze_window)
        first = row(
            (column(self._qty, row(*orders, spacing=4), spacing=4), 1),
            (column(self._news, row(up, down, spacing=4), spacing=4), 1),
            spacing=12,
        )
        second = row(
            (column(row((self._share, 3), (self._seconds, 2), spacing=4), withdraw, spacing=4), 1),
            (column(window, freeze, spacing=4), 1),
            spacing=12,
        )
        moves = self._halves = row((first, 1), (second, 1), spacing=12)
        self.take_back = button(say("directing.take_back"), self._take_back, say("directing.tip.take_back"), quiet=True)
        self.what_if = button(say("compare.what_if"), what_if, say("directing.tip.what_if"), quiet=True)
        self.tools = [self.take_back, self.what_if]
        column(moves, (self.note, 1), into=self)
        stops = self.qty, *orders, self.news, up, down, self.share, self.seconds, withdraw, freeze
        for place, widget in enumerate(stops[1:]):
            self.setTabOrder(stops[place], widget)
        controller.commands.refused.connect(self._refused)

    def refresh(self) -> None:
        controller = self.controller
        size = self._director.block_size(controller.shown.symbol)
        if self._sized_for != size:
            self._sized_for = size
            self.qty.setText(formats.qty(size))
        self.caption.setText(controller.shown.symbol)
        rules = controller.shown.view.rules
        window = say("directing.span", first=rules.freeze_from, last=rules.freeze_until)
        self.freeze_window.setText(window if rules.modern_close else formats.BLANK)
        for each, move in self._moves.items():
            reason = self._obstacle(move)
            # It stays enabled, so that pressing it can say why not.
            restyle(each, "solid", reason is None)
            restyle(each, "choice", reason is not None)
            each.setToolTip(tip(tell(reason) if reason else say(f"directing.tip.{move}")))
        latest = self._director.latest_move()
        self.take_back.setEnabled(latest is not None and controller.may("rewind"))
        if self._complaint and self._complaint[0] == self._situation():
            self.note.show_text(self._complaint[1], theme().error)
            return
        self._complaint = None
        self.note.show_text(
            tell(latest[1]) if latest else say("directing.hint"), theme().text if latest else theme().muted
        )

    def minimumSizeHint(self) -> QSize:
        least = super().minimumSizeHint()
        return QSize(min(least.width(), px(_NARROWEST)), least.height())  # or it could never be made narrow

    def resizeEvent(self, event: QResizeEvent, /) -> None:
        narrow = self.width() < px(_NARROW)
        way = QBoxLayout.Direction
        if narrow != (self._halves.direction() == way.TopToBottom):
            self._halves.setDirection(way.TopToBottom if narrow else way.LeftToRight)
            self._halves.setSpacing(px(4 if narrow else 12))
            self.reshaped.emit()

    def _take_back(self) -> None:
        if latest := self._director.latest_move():
            self.controller.commands.take_out([latest[0]])

    def remember(self) -> Any:
        return self._sized_for, [edit.text() for edit in (self.qty, self.news, self.share, self.seconds)]

    def recall(self, memory: Any) -> None:
        self._sized_for, texts = memory
        for edit, text in zip((self.qty, self.news, self.share, self.seconds), texts, strict=True):
            edit.setText(text)

    def _button(self, name: str, text: str, move: Move, make: Callable[[], Action], tone: str) -> QPushButton:
        made = self.buttons[name] = button(text, partial(self._direct, move, make), tone=tone, solid=True)
        self._moves[made] = move
        return made

    def _obstacle(self, move: Move) -> Phrase | None:
        controller = self.controller
        return controller.bar("direct") or self._director.obstacle(controller.shown.symbol, move)

    def _situation(self) -> object:
        """A complaint stands until one of these changes."""
        controller = self.controller
        return controller.shown.viewpoint, [self._obstacle(move) for move in self._moves.values()]

    def _complain(self, text: str) -> None:
        self._complaint = self._situation(), text
        self.refresh()

    def _refused(self, reason: Phrase) -> None:
        if self.isVisible():
            self._complain(tell(reason))

    def _direct(self, move: Move, make: Callable[[], Action]) -> None:
        self._complaint = None
        if reason := self._obstacle(move):
            self._complain(tell(reason))
            return
        try:
            events = self.controller.commands.send(make())
        except BadField as fault:
            self._complain(str(fault))
            return
        for event in events or ():
            if isinstance(event, Rejected):
                self._complain(tell(event.reason.phrase))

    def _order(self, side: Side) -> NewOrder:
        qty = self._qty.whole_number() or 0
        if qty < 1:
            raise BadField(say("directing.bad_qty"))
        return self._director.block_order(self.controller.shown.symbol, side, qty)

    def _shock(self, kind: ShockKind, **details: Any) -> Shock:
        return Shock(self.controller.clock.time, self.controller.shown.symbol, kind, **details)

    def _tell_news(self, side: Side) -> Shock:
        return self._shock("news", percent=SIGN[side] * _percent(self._news, self.news, _LARGEST_NEWS))

    def _withdraw(self) -> Shock:
        percent = _percent(self._share, self.share, 100)
        seconds = self._seconds.whole_number() or 0
        if not 1 <= seconds <= _LONGEST_WITHDRAWAL:
            raise BadField(say("directing.bad_seconds", most=_LONGEST_WITHDRAWAL))
        return self._shock("withdrawal", percent=percent, seconds=seconds)
