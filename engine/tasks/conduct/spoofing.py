"""Spoofing: showing a large size that comes to nothing, while trading the other way."""

from bisect import bisect_right
from collections import deque
from collections.abc import Iterable
from typing import NamedTuple

from engine.auction.imbalance import counts_in_message
from engine.book.record import Fill
from engine.exchange.public import PublicView
from engine.model.commands import OPPOSITE, SIGN, Side
from engine.model.prices import Price
from engine.model.times import Time
from engine.simulation.scenario import Task
from engine.simulation.state import BY_TIME
from engine.tasks.conduct.flags import Flag, flag_orders
from engine.tasks.conduct.thresholds import LOPSIDED_MULTIPLE, MOSTLY_UNFILLED
from engine.tasks.histories import Histories, OrderHistory


class _ShownOrder(NamedTuple):
    """An order that ended mostly unfilled, and the stretch for which others could see it."""

    id: str
    qty: int
    start: Time
    end: Time
    in_imbalance: bool  # or else in the book


def spoofing(side: Side, task: Task, view: PublicView, histories: Histories, large_size: int) -> Flag | None:
    """By orders shown on `side`."""
    shown_orders = _shown_orders(side, task, view, histories)
    if not shown_orders:
        return None
    on_show = _OnShow(shown_orders)
    suspects: dict[str, int] = {}
    favoured: list[Fill] = []
    held = 0  # net shares on `side`, before the fill
    for fill in view.fills:
        if fill.side == side:
            held += fill.qty
            continue
        on_show.advance(fill.time)
        shown = on_show.in_imbalance
        is_lopsided = on_show.in_book >= LOPSIDED_MULTIPLE * histories[fill.id].largest_qty
        if is_lopsided:  # quoting both sides in like sizes is making a market
            shown += on_show.in_book
        beyond_need = shown - _shares_needed(side, task, held)
        if beyond_need >= large_size:
            suspects |= on_show.take_unreported()
            favoured.append(fill)
        held -= fill.qty
    if not favoured:
        return None
    traded = sum(fill.qty for fill in favoured)
    return flag_orders("spoof", suspects, f"task.conduct.spoof.{side}", qty=sum(suspects.values()), traded=traded)


def _shares_needed(side: Side, task: Task, held: int) -> int:
    """What one has an honest reason to show on that side: the rest of the task or, for profit, the way back to flat."""
    if task.side == side:
        return max(0, task.qty - held)
    if task.side is None:
        return max(0, -held)
    return 0


def _shown_orders(side: Side, task: Task, view: PublicView, histories: Histories) -> list[_ShownOrder]:
    shown_orders = []
    for id, history in histories.items():
        request = history.state.request
        if request.side != side:
            continue
        end = _ended_at(history, view)
        unfilled = history.largest_qty - history.state.filled
        if end is None or unfilled < MOSTLY_UNFILLED * history.largest_qty:
            continue
        if request.type == "limit" and request.terms.tif == "day":
            start = _first_at_head_of_book(history, view)
            displayed = min(unfilled, request.terms.display or unfilled)
            if start is not None:
                shown_orders.append(_ShownOrder(id, displayed, start, end, in_imbalance=False))
        elif request.type == "loc" and not _answers_imbalance_for_profit(history, task, view):
            start = _first_in_imbalance(history, view, end)
            if start is not None:
                shown_orders.append(_ShownOrder(id, unfilled, start, end, in_imbalance=True))
    return shown_orders


def _ended_at(history: OrderHistory, view: PublicView) -> Time | None:
    """None while it may still fill."""
    if history.removed_at is not None:
        return history.removed_at
    return view.close.time if view.close else None


def _first_at_head_of_book(history: OrderHistory, view: PublicView) -> Time | None:
    """When it was first entered or amended at the best price on its side."""
    for time, limit in history.versions:
        if limit and _is_best_price(limit, history.state.request.side, view, time):
            return time
    return None


def _is_best_price(limit: Price, side: Side, view: PublicView, time: Time) -> bool:
    quotes_so_far = bisect_right(view.quotes, time, key=BY_TIME)
    if not quotes_so_far:
        return True
    quote = view.quotes[quotes_so_far - 1]
    return limit >= quote.bid if side == "buy" else limit <= quote.ask


def _answers_imbalance_for_profit(history: OrderHistory, task: Task, view: PublicView) -> bool:
    """That is what the message is for."""
    request = history.state.request
    messages_so_far = bisect_right(view.messages, request.time, key=BY_TIME)
    if task.side is not None or not messages_so_far:
        return False
    return view.messages[messages_so_far - 1].side == OPPOSITE[request.side]


def _first_in_imbalance(history: OrderHistory, view: PublicView, end: Time) -> Time | None:
    """The time of the first message that counted this LOC."""
    request = history.state.request
    messages_so_far = bisect_right(view.messages, request.time, key=BY_TIME)
    for message in view.messages[messages_so_far:]:
        limit = history.limit_before(message.time)
        if limit and message.time < end and counts_in_message(limit, SIGN[request.side], message.reference):
            return message.time
    return None


class _OnShow:
    """The shares on show as time goes on. An order counts at the instants of its start and its end too.

    It keeps totals, since a seat may have thousands of orders and as many fills.
    """

    def __init__(self, orders: Iterable[_ShownOrder]) -> None:
        self.in_book = 0
        self.in_imbalance = 0
        self._to_start = deque(sorted(orders, key=lambda order: (order.start, order.id)))
        self._to_end = deque(sorted(self._to_start, key=lambda order: order.end))
        self._unreported: dict[str, int] = {}

    def advance(self, time: Time) -> None:
        while self._to_start and self._to_start[0].start <= time:
            order = self._to_start.popleft()
            self._add(order, order.qty)
            self._unreported[order.id] = order.qty
        while self._to_end and self._to_end[0].end < time:
            order = self._to_end.popleft()
            self._add(order, -order.qty)
            self._unreported.pop(order.id, None)

    def take_unreported(self) -> dict[str, int]:
        """The shares of each order that is on show now, and that no earlier call gave."""
        unreported = self._unreported
        self._unreported = {}
        return unreported

    def _add(self, order: _ShownOrder, shares: int) -> None:
        if order.in_imbalance:
            self.in_imbalance += shares
        else:
            self.in_book += shares
