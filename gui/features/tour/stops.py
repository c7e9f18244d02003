"""The tour's script. Each figure is read from the run as its stop begins, and is still true when that stop ends."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from engine.analysis.captions import imbalance_words
from engine.analysis.comparison import Progress, outcome, play_to
from engine.analysis.explaining import Selection
from engine.analysis.hidden_book import hidden_side
from engine.model.events import Close, Imbalance
from engine.model.phrases import Phrase, phrase
from engine.model.prices import Price, add_ticks, floor_tick
from engine.model.times import MINUTE, SECOND, Time
from engine.simulation.run import Run
from engine.simulation.scenario import Scenario
from gui.controller.commands import TicketFill
from gui.shell.window import Window
from gui.widgets.job import Job

_FIRST_QTY = 30_000
_SECOND_QTY = 90_000
_TICKS_THROUGH = 15


def _close_with_no_orders(scenario: Scenario, progress: Progress = lambda _: None) -> Price:
    run = Run(scenario, rewindable=False)
    played = play_to(run, run.symbols[0], run.rules.extension_until, progress)
    return outcome(played, "").close


class TourScript:
    """Each public method begins one stop of the tour: it acts on the window, and returns the words to show."""

    def __init__(self, window: Window) -> None:
        self._window = window
        self._controller = window.controller
        self.run = window.session.run
        self.sent_at: Time = 0
        self._first_close: Price | None = None
        self._close_without: Price | None = None  # the close if the tour had sent no order
        self.job = Job(window)
        self.job.done.connect(self._keep_close_without)
        self.job.start(partial(_close_with_no_orders, self.run.scenario))

    def _keep_close_without(self, close: Price) -> None:
        self._close_without = close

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
        """The limit for the tour's sell order. It is under the market, since selling brings the close down."""
        return add_ticks(floor_tick(self._controller.shown.view.reference), -_TICKS_THROUGH)

    def _send(self) -> None:
        self._controller.commands.fill_ticket(TicketFill("sell", closing=True, price=self._limit, send=True))

    def welcome(self) -> Phrase:
        return phrase("tour.welcome", at=self.run.rules.call_at, symbol=self._controller.shown.symbol)

    def hidden_book(self) -> Phrase:
        exchange = self.run.exchange()
        return phrase("tour.book", buys=hidden_side(exchange, "buy").moc, sells=hidden_side(exchange, "sell").moc)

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
        self._controller.clock.seek(self.run.rules.call_at, staged=True)
        self._first_close = self._close.price
        return phrase("tour.call")

    def tiers(self) -> Phrase:
        filled = sum(fill.qty for fill in self._controller.shown.view.fills)
        close = self._close
        value = close.qty * close.price
        return phrase("tour.tiers", volume=close.qty, value=value, price=close.price, filled=filled, qty=_FIRST_QTY)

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
        # If the background job has not finished, the figure is worked out here.
        without = self._close_without or _close_with_no_orders(self.run.scenario)
        return phrase("tour.compare", qty=_SECOND_QTY, close=self._close.price, without=without)

    def goodbye(self) -> Phrase:
        return phrase("tour.goodbye")


class Stop(NamedTuple):
    seconds: int
    begin: Callable[[TourScript], Phrase]
    panels: tuple[str, ...]  # one or two, from left to right, named as a lesson's `point` names them
    point: str | None = None
    until: Callable[[TourScript], Time] | None = None  # where the clock goes meanwhile, forward or back


def _before_first_message(script: TourScript) -> Time:
    return script.run.rules.imbalance_from - SECOND


def _three_minutes_in(script: TourScript) -> Time:
    return script.run.rules.imbalance_from + 3 * MINUTE


def _the_freeze(script: TourScript) -> Time:
    return script.run.scenario.freeze_time or 0


def _just_before_the_call(script: TourScript) -> Time:
    return script.run.rules.call_at - SECOND


def _the_call(script: TourScript) -> Time:
    return script.run.rules.call_at


def _before_the_order(script: TourScript) -> Time:
    return script.sent_at - SECOND


STOPS = (
    Stop(8, TourScript.welcome, ("ladder", "chart"), until=_before_first_message),
    # The clock stands still here, or the totals quoted would go out of date.
    Stop(9, TourScript.hidden_book, ("ladder", "chart"), point="ladder"),
    Stop(7, TourScript.first_message, ("message", "chart"), point="message"),
    Stop(7, TourScript.prices, ("message", "chart"), point="chart", until=_three_minutes_in),
    Stop(8, TourScript.write_order, ("ticket", "curves"), point="ticket"),
    Stop(6, TourScript.send_order, ("message", "chart"), point="message"),
    Stop(7, TourScript.towards_freeze, ("message", "chart"), point="chart", until=_the_freeze),
    Stop(7, TourScript.freeze, ("ticket", "chart"), point="ticket"),
    Stop(6, TourScript.last_minutes, ("message", "chart"), point="message", until=_just_before_the_call),
    Stop(10, TourScript.call, ("message",)),
    Stop(6, TourScript.tiers, ("message", "tiers"), point="tiers"),
    Stop(9, TourScript.why, ("why",), point="why"),
    Stop(7, TourScript.rewind, ("message", "chart"), until=_before_the_order),
    Stop(8, TourScript.try_again, ("ticket", "chart"), point="chart", until=_the_call),
    Stop(10, TourScript.compare, ("compare",), point="compare"),
    Stop(5, TourScript.goodbye, ("compare",)),
)
