"""A wave: one instruction for many legs of a basket, as the orders that it would send."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from math import ceil, floor
from typing import Literal, NamedTuple

from engine.exchange.entry import is_pegged
from engine.model.commands import IOC, PLAIN, SIGN, NewOrder, OrderType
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
    through_bps: Fraction = Fraction(0)  # how much worse than the reference price an LOC will go; negative holds out


class Slice(NamedTuple):
    order: NewOrder  # it gets its id as it is sent
    reference: Price  # now, which may be later than the last message
    obstacle: Phrase | None  # why it would not be taken
    pegged: bool

    @property
    def value(self) -> Price:
        return self.order.qty * self.reference


def plan_wave(session: Session, symbols: Iterable[str], wave: Wave) -> list[Slice]:
    """A leg with nothing to send has no slice."""
    task = task_of(session.run.scenario)
    return [piece for symbol in symbols if (part := task.on(symbol)) for piece in _slices(session, part, wave)]


def named(session: Session, order: NewOrder) -> NewOrder:
    """With an id that is free now."""
    return replace(
        order, id=session.run.new_order(order.side, order.type, 0, symbol=order.symbol, owner=order.owner).id
    )


def _slices(session: Session, task: Task, wave: Wave) -> Iterator[Slice]:
    run = session.run
    side = task.side or "buy"
    view = run.view(task.symbol, session.participant)
    sign = SIGN[side]
    left = max(0, task.qty - position(view.fills).done(task) - view.working(side))
    lot = view.instrument.lot
    qty = left if wave.percent >= 100 else min(left, floor(left * wave.percent / 100 / lot + Fraction(1, 2)) * lot)
    type: OrderType = "market" if wave.way == "book" else wave.way
    limit = (floor if sign > 0 else ceil)(view.reference * (1 + sign * wave.through_bps / BASIS_POINTS))
    price = min(MAX_PRICE, max(MIN_PRICE, passive_tick(max(MIN_PRICE, limit), sign))) if type == "loc" else None
    terms = IOC if type == "market" else PLAIN
    most = task.max_order or max(1, qty)
    for sent in range(0, min(qty, most * _MOST_PIECES), most):
        order = run.new_order(
            side, type, min(most, qty - sent), price, task.broker, terms, task.symbol, view.participant
        )
        rejected = run.exchange(task.symbol).check(order)
        obstacle = session.refusal(order) or (rejected.phrase if rejected else None)
        yield Slice(order, view.reference, obstacle, is_pegged(type, view.period))
