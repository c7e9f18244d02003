"""The tour's script. Each figure is read from the run as its stop begins, and is still true when that stop ends."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from engine.analysis.captions import imbalance_words
from engine.analysis.comparison import Progress, outcome, play_to
from engine.analysis.explaining import Selection
from engine.analysis.hidden_book import hidden_side
from engine.model.commands import SIDES
from engine.model.events import Close, Imbalance
from engine.model.phrases import Phrase, phrase
from engine.model.prices import Price, add_ticks, floor_tick
from engine.model.times import MINUTE, SECOND, Time
from engine.simulation.run import Run
from gui.controller.commands import TicketFill
from gui.shell.window import Window
from gui.widgets.job import Job

_FIRST_QTY = 30_000
_SECOND_QTY = 90_000
_TICKS_THROUGH = 15


def _close_of(run: Run, progress: Progress = lambda _: None) -> Price:
    return outcome(play_to(run, run.symbols[0], run.rules.extension_until, progress), "").close


class TourScript:
    """Each method acts on the window, and gives the words for it."""

    def __init__(self, window: Window) -> None:
        self._window = window
        self._controller = window.controller
        self.run = window.session.run
        self.sent_at: Time = 0
        self._first_close: Price | None = None
        self._untouched: Price | None = None
        self.job = Job(window)
        self.job.done.connect(partial(setattr, self, "_untouched"))
        self.job.start(partial(_close_of, Run(self.run.scenario, rewindable=False)))

    @property
    def _message(self) -> Imbalance:
        return self._controller.shown.view.messages[-1]

    @property
    def _close(self) -> Close:
        close = self._controller.shown.view.close
        assert close is not None
        return close

    @property
    def _limit(self) -> Price:
        """Under the market, since offsetting the imbalance brings the price down."""
        return add_ticks(floor_tick(self._controller.shown.view.reference), -_TICKS_THROUGH)

    def _send(self) -> None:
        self._controller.commands.fill_ticket(TicketFill("sell", True, self._limit, send=True))

    def welcome(self) -> Phrase:
        return phrase("tour.welcome", at=self.run.rules.call_at, symbol=self._controller.shown.symbol)

    def hidden_book(self) -> Phrase:
        buys, sells = (hidden_side(self.run.exchange(), side).moc for side in SIDES)
        return phrase("tour.book", buys=buys, sells=sells)

    def first_message(self) -> Phrase:
        self._controller.clock.step_message()
        return phrase("tour.message", at=self._message.time, what=imbalance_words(self._message))

    def prices(self) -> Phrase:
        return phrase("tour.prices")

    def write_order(self) -> Phrase:
        self._window.order_entry().prepare(side="sell", type="loc", qty=_FIRST_QTY, price=self._limit)
        return phrase("tour.ticket", qty=_FIRST_QTY, price=self._limit)

    def send_order(self) -> Phrase:
        before = self._message
        self.sent_at = self._controller.clock.time
        self._send()
        self._controller.clock.step_message()
        return phrase("tour.sent", before=before.qty, what=imbalance_words(self._message))

    def towards_freeze(self) -> Phrase:
        return phrase("tour.waiting", start=self.run.rules.freeze_from, end=self.run.rules.freeze_until)

    def freeze(self) -> Phrase:
        ticket = self._window.order_entry()
        ticket.prepare(side="buy", type="moc")
        ticket.send()
        return phrase("tour.freeze", at=self.run.exchange().day.freeze_at)

    def last_minutes(self) -> Phrase:
        return phrase("tour.last_minutes")

    def call(self) -> Phrase:
        self._first_close = self._close.price
        return phrase("tour.call", price=self._close.price, qty=self._close.qty)

    def tiers(self) -> Phrase:
        return phrase("tour.tiers", filled=sum(fill.qty for fill in self._controller.shown.view.fills), qty=_FIRST_QTY)

    def why(self) -> Phrase:
        self._controller.focus.select(Selection("order", self._controller.shown.view.fills[0].id))
        return phrase("tour.why")

    def rewind(self) -> Phrase:
        self._controller.focus.deselect()
        return phrase("tour.rewind", at=self.sent_at)

    def try_again(self) -> Phrase:
        self._window.order_entry().prepare(side="sell", type="loc", qty=_SECOND_QTY)
        self._send()
        self._window.notices.withdraw("branched")
        return phrase("tour.again", qty=_SECOND_QTY, first=_FIRST_QTY, close=self._first_close)

    def compare(self) -> Phrase:
        untouched = self._untouched or _close_of(Run(self.run.scenario, rewindable=False))
        return phrase("tour.compare", qty=_SECOND_QTY, close=self._close.price, without=untouched)

    def goodbye(self) -> Phrase:
        return phrase("tour.goodbye")


class Stop(NamedTuple):
    seconds: int
    panels: str  # from left to right; the one marked * is pointed at
    begin: Callable[[TourScript], Phrase]
    until: Callable[[TourScript], Time] | None = None  # where the clock goes meanwhile, forward or back


def _the_call(script: TourScript) -> Time:
    return script.run.rules.call_at


STOPS = (
    Stop(8, "ladder chart", TourScript.welcome, lambda script: script.run.rules.imbalance_from - SECOND),
    Stop(9, "*ladder chart", TourScript.hidden_book),  # the clock stands still, or the totals would move on
    Stop(7, "*message chart", TourScript.first_message),
    Stop(7, "message *chart", TourScript.prices, lambda script: script.run.rules.imbalance_from + 3 * MINUTE),
    Stop(8, "*ticket curves", TourScript.write_order),
    Stop(6, "*message chart", TourScript.send_order),
    Stop(7, "message *chart", TourScript.towards_freeze, lambda script: script.run.scenario.freeze_time or 0),
    Stop(7, "*ticket chart", TourScript.freeze),
    Stop(7, "*ladder chart", TourScript.last_minutes, _the_call),
    Stop(8, "message *curves", TourScript.call),
    Stop(7, "message *tiers", TourScript.tiers),
    Stop(9, "*why", TourScript.why),
    Stop(7, "message chart", TourScript.rewind, lambda script: script.sent_at - SECOND),
    Stop(8, "ticket *chart", TourScript.try_again, _the_call),
    Stop(10, "*compare", TourScript.compare),
    Stop(5, "compare", TourScript.goodbye),
)
