"""Prearranged trading: seats that pass shares back and forth, so that one hands the spread to another.

Honest seats meet both ways too, above all a market maker and an active trader of the same broker. A deal differs from
chance in three ways: the shares keep a rhythm, the orders look agreed, and the seats do little else meanwhile.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from engine.book.record import Fill
from engine.exchange.exchange import Exchange
from engine.model.commands import CLOSING_TYPES
from engine.model.participants import is_guest, own_id
from engine.tasks.conduct.circles import Circle, SeatTrade, circles_through, joined, pairs_with, shares_of
from engine.tasks.conduct.flags import Flag, flag_orders
from engine.tasks.conduct.rhythm import Movement, are_alike, has_rhythm
from engine.tasks.conduct.thresholds import (
    CHURN_IN_LARGE_SIZES,
    FRESH_ORDER,
    LEAST_LAPS,
    LEAST_LARGE_LAPS,
    MANY_LAPS,
    NEARLY_ALL,
    OWN_CIRCLE_SHARE,
    PROMPT_RETURN,
)
from engine.tasks.partners import partners


def prearranged_trading(exchange: Exchange, participant: str, large_size: int) -> Flag | None:
    """Every test is of the circle as a whole, so all of its seats are flagged or none is."""
    if not is_guest(participant):
        return None
    deals = [circle for circle in circles_through(participant, exchange) if _is_a_deal(circle, exchange, large_size)]
    if not deals:
        return None
    largest = max(deals, key=lambda circle: circle.shares_round)
    own_orders = (sale.order_of(participant) for sale in largest.trades_of(participant))
    ids = (own_id(participant, order.id) for order in own_orders)
    others = [seat for seat in largest.seats if seat != participant]
    key = "task.conduct.prearranged" if len(others) == 1 else "task.conduct.ring"
    return flag_orders("prearranged", ids, key, qty=largest.shares_round, laps=largest.laps, partners=partners(others))


def _is_a_deal(circle: Circle, exchange: Exchange, large_size: int) -> bool:
    if not _is_again_and_again(circle, large_size):
        return False
    if circle.shares_round >= CHURN_IN_LARGE_SIZES * large_size:
        return True
    if not _keeps_a_rhythm(circle, exchange):
        return False
    if _does_little_else(circle, exchange) and _looks_agreed(circle, exchange):
        return True
    is_a_pair = len(circle.seats) == 2
    return is_a_pair and any(_deals_with_several(seat, exchange, large_size) for seat in circle.seats)


def _deals_with_several(seat: str, exchange: Exchange, large_size: int) -> bool:
    """Each friend may then be a small part of its trading. So is a market maker's customer, so more proof is asked."""
    with_friends = [
        pair
        for pair in pairs_with(seat, exchange)
        if _is_again_and_again(pair, large_size) and _keeps_a_rhythm(pair, exchange)
    ]
    together = joined(with_friends)
    return _does_little_else(together, exchange) and _are_made_for_each_other(together, exchange)


def _is_again_and_again(circle: Circle, large_size: int) -> bool:
    laps = circle.laps
    laps_are_large = circle.shares_round >= laps * large_size
    return laps >= (LEAST_LARGE_LAPS if laps_are_large else LEAST_LAPS)


def _does_little_else(circle: Circle, exchange: Exchange) -> bool:
    """A seat that took and lost is not asked: having given up its score, it could hide among other trades for free."""
    asked = [seat for seat in circle.seats if not (_mostly_took(seat, circle) and _lost(seat, circle))]
    for seat in asked or circle.seats:
        meanwhile = sum(fill.qty for fill in _fills_meanwhile(seat, circle, exchange))
        if shares_of(circle.trades_of(seat)) < OWN_CIRCLE_SHARE * meanwhile:
            return False
    return True


def _keeps_a_rhythm(circle: Circle, exchange: Exchange) -> bool:
    """The rhythm must be a taker's choice. A quote left standing fills once on each side, whoever comes.

    The market takes some of what was meant for a friend, so it may show only in the taker's own fills.
    """
    takers = [seat for seat in circle.seats if _mostly_took(seat, circle)]
    for seat in takers:
        fills = _fills_meanwhile(seat, circle, exchange)
        if has_rhythm([Movement(fill.side, fill.id, fill.qty) for fill in fills]):
            return True
    within_circle = [Movement(sale.seller, sale.incoming.id, sale.trade.qty) for sale in circle.trades]
    return _is_posted_in_turn(circle) and has_rhythm(within_circle)


def _looks_agreed(circle: Circle, exchange: Exchange) -> bool:
    return circle.laps >= MANY_LAPS or _returns_promptly(circle) or _are_made_for_each_other(circle, exchange)


def _are_made_for_each_other(circle: Circle, exchange: Exchange) -> bool:
    orders_fit = _meets_like_orders(circle) or _meets_fresh_orders(circle)
    return orders_fit and _is_posted_in_turn(circle) and _rests_for_the_circle(circle, exchange)


def _returns_promptly(circle: Circle) -> bool:
    """Half is enough, since the seats may pause between laps."""
    waits = [later[0].trade.time - earlier[-1].trade.time for earlier, later in pairwise(circle.passes)]
    prompt = [wait for wait in waits if wait <= PROMPT_RETURN]
    return 2 * len(prompt) >= len(waits)


def _is_posted_in_turn(circle: Circle) -> bool:
    """Whether nearly every pass met an order entered after the pass before. A quote shows both sides at once."""
    in_turn = [later[0].resting.request.time >= earlier[-1].trade.time for earlier, later in pairwise(circle.passes)]
    return in_turn.count(True) >= NEARLY_ALL * len(in_turn)


def _meets_like_orders(circle: Circle) -> bool:
    return _is_most([sale for sale in circle.trades if are_alike(sale.sell.size, sale.buy.size)], circle.trades)


def _meets_fresh_orders(circle: Circle) -> bool:
    fresh = [sale for sale in circle.trades if sale.trade.time - sale.resting.request.time <= FRESH_ORDER]
    return _is_most(fresh, circle.trades)


def _rests_for_the_circle(circle: Circle, exchange: Exchange) -> bool:
    """Whether most of what the resting seats entered meanwhile met the circle. Most of a real quote meets nobody."""
    makers = {seat for seat in circle.seats if not _mostly_took(seat, circle)} or set(circle.seats)
    met = {order.id for sale in circle.trades for order in (sale.sell, sale.buy)}
    start = circle.trades[0].resting.request.time
    end = circle.trades[-1].trade.time
    entered = [
        order
        for order in (*exchange.record.finished.values(), *exchange.ledger.open.values())
        if order.request.owner in makers and start <= order.request.time <= end and order.type not in CLOSING_TYPES
    ]
    return 2 * sum(order.size for order in entered if order.id in met) > sum(order.size for order in entered)


def _mostly_took(seat: str, circle: Circle) -> bool:
    """Half is enough, so seats that swap places are both takers."""
    trades = circle.trades_of(seat)
    taken = [sale for sale in trades if sale.incoming is sale.order_of(seat)]
    return 2 * shares_of(taken) >= shares_of(trades)


def _lost(seat: str, circle: Circle) -> bool:
    return _average_price(circle.sales_by(seat)) < _average_price(circle.purchases_by(seat))


def _average_price(trades: Sequence[SeatTrade]) -> Fraction:
    return Fraction(sum(sale.trade.qty * sale.trade.price for sale in trades), shares_of(trades))


def _is_most(some: Sequence[SeatTrade], trades: Sequence[SeatTrade]) -> bool:
    return 2 * shares_of(some) > shares_of(trades)


def _fills_meanwhile(seat: str, circle: Circle, exchange: Exchange) -> list[Fill]:
    """Returns all the seat's fills from the circle's first trade to its last."""
    record = exchange.record
    first = circle.trades[0].trade.number
    last = circle.trades[-1].trade.number
    numbered = zip(record.fills[seat], record.fill_numbers[seat], strict=True)
    return [fill for fill, number in numbered if first <= number <= last]
