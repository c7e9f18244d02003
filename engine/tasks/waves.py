"""A wave: one instruction for many legs of a basket, as the orders that it would send."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from math import ceil, floor
from typing import Literal, NamedTuple

from engine.exchange.entry import is_pegged
from engine.model.commands import IOC, PLAIN, SIGN, NewOrder, OrderType, Side
from engine.model.phrases import Phrase
from engine.model.prices import MAX_PRICE, MIN_PRICE, Price, passive_tick
from engine.simulation.scenario import Task
from engine.tasks.position import position
from engine.tasks.score import BASIS_POINTS, task_of
from engine.tasks.session import Session

Way = Literal["moc", "loc", "book"]
_MOST_PIECES = 100  # for one leg, where the task limits an order's size


class Wave(NamedTuple):
    percent: Fraction  # of what is neither filled nor in an order
    way: Way
    through_bps: Fraction = Fraction(
        0
    )  # an LOC's limit is this much worse than the reference price; better if negative


class Slice(NamedTuple):
    """One order of a wave."""

    order: NewOrder  # it gets its id as it is sent
    reference: Price  # the reference price now, which may differ from the last message's
    obstacle: Phrase | None  # why it would not be taken
    pegged: bool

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


def _slices(session: Session, task: Task, wave: Wave) -> Iterator[Slice]:
    run = session.run
    side = task.side or "buy"
    view = run.view(task.symbol, session.participant)
    left = max(0, task.qty - position(view.fills).done(task) - view.working(side))
    qty = _shares_to_send(left, wave.percent, view.instrument.lot)
    if not qty:
        return
    type: OrderType = "market" if wave.way == "book" else wave.way
    price = _loc_limit(side, view.reference, wave.through_bps) if type == "loc" else None
    terms = IOC if type == "market" else PLAIN
    largest = task.max_order or qty
    qty = min(qty, largest * _MOST_PIECES)
    for sent in range(0, qty, largest):
        piece = min(largest, qty - sent)
        order = run.new_order(side, type, piece, price, task.broker, terms, task.symbol, view.participant)
        yield Slice(order, view.reference, _obstacle(session, order), is_pegged(type, view.period))


def _shares_to_send(left: int, percent: Fraction, lot: int) -> int:
    """Returns that percentage of `left`, to the nearest board lot. At 100% it returns all, odd shares included."""
    if percent >= 100:
        return left
    lots = left * percent / 100 / lot
    nearest_lots = floor(lots + Fraction(1, 2))
    return min(left, nearest_lots * lot)


def _loc_limit(side: Side, reference: Price, through_bps: Fraction) -> Price:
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
