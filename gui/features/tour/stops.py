"""The tour's script. Every figure that it quotes is read from the run as each stop begins."""

from collections.abc import Callable
from typing import NamedTuple

from engine.analysis.captions import imbalance_words
from engine.analysis.hidden_book import hidden_side
from engine.model.commands import SIDES
from engine.model.events import Imbalance
from engine.model.phrases import Phrase, phrase
from engine.model.prices import Price, add_ticks, floor_tick
from engine.model.times import MINUTE, SECOND, Time
from engine.simulation.run import Run
from gui.controller import TicketFill
from gui.shell.window import Window

_ORDER_QTY = 30_000
_TICKS_THROUGH = 15


class Stop(NamedTuple):
    seconds: int
    panel: str | None
    begin: Callable[[Window], Phrase]  # acts, and gives the words
    until: Callable[[Run], Time] | None = None  # where the clock runs to meanwhile


def _message(window: Window) -> Imbalance:
    return window.controller.view.messages[-1]


def _welcome(window: Window) -> Phrase:
    return phrase("tour.welcome", at=window.session.run.rules.call_at, symbol=window.controller.symbol)


def _hidden_book(window: Window) -> Phrase:
    buys, sells = (hidden_side(window.session.run.exchange(), side).moc for side in SIDES)
    return phrase("tour.book", buys=buys, sells=sells)


def _first_message(window: Window) -> Phrase:
    window.controller.step_message()
    return phrase("tour.message", at=_message(window).time, what=imbalance_words(_message(window)))


def _prices(window: Window) -> Phrase:
    return phrase("tour.prices", near=_message(window).near)


def _curves(window: Window) -> Phrase:
    call = window.session.run.exchange().call_now()
    return phrase("tour.curves", price=call.price, qty=call.volume)


def _limit(window: Window) -> Price:
    """Under the market, since offsetting the imbalance brings the price down."""
    return add_ticks(floor_tick(window.controller.view.reference), -_TICKS_THROUGH)


def _write_order(window: Window) -> Phrase:
    price = _limit(window)
    window.order_entry().prepare(side="sell", type="loc", qty=_ORDER_QTY, price=price)
    return phrase("tour.ticket", qty=_ORDER_QTY, price=price)


def _send_order(window: Window) -> Phrase:
    before = _message(window)
    window.controller.ticket_filled.emit(TicketFill("sell", True, _limit(window), send=True))
    window.controller.step_message()
    return phrase("tour.sent", before=before.qty, what=imbalance_words(_message(window)))


def _towards_freeze(window: Window) -> Phrase:
    rules = window.session.run.rules
    return phrase("tour.waiting", start=rules.freeze_from, end=rules.freeze_until)


def _freeze(window: Window) -> Phrase:
    ticket = window.order_entry()
    ticket.prepare(side="buy", type="moc")
    ticket.send()
    return phrase("tour.freeze", at=window.session.run.exchange().day.freeze_at)


def _call(window: Window) -> Phrase:
    view = window.controller.view
    return phrase("tour.call", price=view.close and view.close.price, qty=view.close and view.close.qty)


def _tiers(window: Window) -> Phrase:
    return phrase("tour.tiers", filled=sum(fill.qty for fill in window.controller.view.fills), qty=_ORDER_QTY)


STOPS = (
    Stop(9, None, _welcome, lambda run: run.rules.imbalance_from - SECOND),
    Stop(10, "ladder", _hidden_book),  # the clock stands still, or the ladder would leave the quoted totals behind
    Stop(9, "message", _first_message),
    Stop(10, "chart", _prices, lambda run: run.rules.imbalance_from + 3 * MINUTE),
    Stop(9, "curves", _curves),
    Stop(10, "ticket", _write_order),
    Stop(9, "message", _send_order),
    Stop(8, "chart", _towards_freeze, lambda run: run.scenario.freeze_time or run.time),
    Stop(10, "ticket", _freeze),
    Stop(8, "chart", lambda window: phrase("tour.last_minutes"), lambda run: run.rules.call_at),
    Stop(9, "curves", _call),
    Stop(10, "tiers", _tiers),
    Stop(9, None, lambda window: phrase("tour.goodbye")),
)
