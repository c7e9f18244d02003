"""A wave: one instruction for many legs of a basket, as the orders that it would send."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from math import ceil, floor
from typing import Literal, NamedTuple

from engine.exchange.entry import is_pegged
from engine.model.commands import IOC, PLAIN, PRICED_TYPES, SIGN, NewOrder, OrderType, Side
from engine.model.events import Event, Trade
from engine.model.phrases import Phrase
from engine.model.prices import MAX_PRICE, MIN_PRICE, Price, passive_tick
from engine.simulation.scenario import Task
from engine.tasks.displayed_book import BookEstimate, DisplayedBook
from engine.tasks.limits import unplaced_shares
from engine.tasks.score import BASIS_POINTS, task_of
from engine.tasks.session import Session

Way = Literal["moc", "loc", "book"]
_MOST_PIECES = 100  # for one leg, where the task limits an order's size


class Wave(NamedTuple):
    percent: Fraction  # of what is neither filled nor in an order
    way: Way
    # The limit is this much worse than the reference price, or better if negative. With none, an LOC is limited at the
    # reference price, and an order into the book takes any price.
    through_bps: Fraction | None = None


class Slice(NamedTuple):
    """One order of a wave."""

    order: NewOrder  # it gets its id as it is sent
    reference: Price  # the reference price now, which may differ from the last message's
    obstacle: Phrase | None  # why it would not be taken
    pegged: bool
    estimate: BookEstimate | None  # for an order into the book that would be taken

    @property
    def value(self) -> Price:
        return self.order.qty * self.reference


def plan_wave(session: Session, symbols: Iterable[str], wave: Wave) -> list[Slice]:
    """A leg with nothing to send has no slice."""
    task = task_of(session.run.scenario)
    slices: list[Slice] = []
    for symbol in symbols:
        if leg := task.on(symbol):
            slices += _slices(session, leg, wave)
    return slices


def named(session: Session, order: NewOrder) -> NewOrder:
    """Returns the order with an id that is not yet in use."""
    fresh = session.run.new_order(order.side, order.type, order.qty, symbol=order.symbol, owner=order.owner)
    return replace(order, id=fresh.id)


def outcome_in_book(sent: Slice, events: Iterable[Event]) -> BookEstimate:
    """Returns what an order into the book got, measured as its estimate was. `sent` has the id that it went with."""
    order = sent.order
    trades = [event for event in events if isinstance(event, Trade) and order.id in (event.buy, event.sell)]
    filled = sum(trade.qty for trade in trades)
    value = sum(trade.qty * trade.price for trade in trades)
    reference_value = filled * sent.reference
    cost = SIGN[order.side] * (value - reference_value)
    return BookEstimate(filled, order.qty - filled, value, reference_value, cost)


def _slices(session: Session, task: Task, wave: Wave) -> Iterator[Slice]:
    run = session.run
    side = task.side or "buy"
    view = run.view(task.symbol, session.participant)
    left = max(0, unplaced_shares(task, view))
    qty = _shares_to_send(left, wave.percent, view.instrument.lot)
    if not qty:
        return
    type = _order_type(wave)
    price = _limit(side, view.reference, wave.through_bps or Fraction(0)) if type in PRICED_TYPES else None
    into_book = wave.way == "book"
    terms = IOC if into_book else PLAIN
    book = DisplayedBook(view, side)
    largest = task.max_order or qty
    qty = min(qty, largest * _MOST_PIECES)
    for sent in range(0, qty, largest):
        piece = min(largest, qty - sent)
        order = run.new_order(side, type, piece, price, task.broker, terms, task.symbol, view.participant)
        obstacle = _obstacle(session, order)
        estimate = book.take(piece, price) if into_book and not obstacle else None
        yield Slice(order, view.reference, obstacle, is_pegged(type, view.period), estimate)


def _order_type(wave: Wave) -> OrderType:
    if wave.way != "book":
        return wave.way
    return "market" if wave.through_bps is None else "limit"


def _shares_to_send(left: int, percent: Fraction, lot: int) -> int:
    """Returns that percentage of `left`, to the nearest board lot. At 100% it returns all, odd shares included."""
    if percent >= 100:
        return left
    lots = left * percent / 100 / lot
    nearest_lots = floor(lots + Fraction(1, 2))
    return min(left, nearest_lots * lot)


def _limit(side: Side, reference: Price, through_bps: Fraction) -> Price:
    """Returns a limit that is on a tick, and no further through the reference price than was asked."""
    exact = reference * (1 + SIGN[side] * through_bps / BASIS_POINTS)
    limit = floor(exact) if side == "buy" else ceil(exact)
    on_tick = passive_tick(max(MIN_PRICE, limit), SIGN[side])
    return min(MAX_PRICE, max(MIN_PRICE, on_tick))


def _obstacle(session: Session, order: NewOrder) -> Phrase | None:
    if refusal := session.refusal(order):
        return refusal
    reason = session.run.exchange(order.symbol).check(order)
    return reason.phrase if reason else None
