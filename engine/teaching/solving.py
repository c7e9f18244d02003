"""The orders that the engine tries, in search of one that meets a step's goals."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product
from typing import Any

from engine.model.commands import PLAIN, SIDES, UNPRICED_TYPES, NewOrder, OrderType, Terms
from engine.model.participants import DEFAULT_BROKER
from engine.model.prices import Price, nearest_tick
from engine.teaching.scene import LessonScene

_TYPES = ("moc", "loc", "limit")


def candidate_orders(scene: LessonScene, given: Mapping[str, Any]) -> Iterator[NewOrder]:
    """Yields valid orders made from the sizes, prices and brokers that are in the book, the likeliest first.

    `given` holds the order's side, type, qty or limit, where the step's goals fix them.
    """
    exchange = scene.exchange
    book = list(scene.orders.values())
    lot = exchange.book.lot
    imbalance = scene.latest_message.qty or lot
    sizes = [imbalance, lot, *sorted((order.qty for order in book), reverse=True)]
    limits = [None, nearest_tick(exchange.reference), *(order.price for order in book if order.price)]
    # A goal may need another order's broker, for priority, or its self-trade terms.
    senders = [(DEFAULT_BROKER, PLAIN), *((order.broker, order.terms) for order in book)]

    def to_try(field: str, usual: list[Any]) -> list[Any]:
        if field in given:
            return [given[field]]
        return list(dict.fromkeys(usual))

    blank = scene.run().new_order("buy", "moc", qty=1)  # for its time, symbol, id and owner
    sizes = to_try("qty", sizes)
    limits = to_try("limit", limits)
    types = to_try("type", list(_TYPES))
    sides = to_try("side", list(SIDES))
    for broker, terms in dict.fromkeys(senders):
        from_sender = replace(blank, broker=broker, terms=_self_trade_only(terms))
        for qty, limit, type, side in product(sizes, limits, types, sides):
            if not side or not qty:  # a goal may copy these from an imbalance, and there may be none
                continue
            if not _limit_suits(type, limit):
                continue
            order = replace(from_sender, side=side, type=type, qty=qty, price=limit)
            refusal = exchange.check(order)
            if not refusal:
                yield order


def _limit_suits(type: OrderType, limit: Price | None) -> bool:
    if type in UNPRICED_TYPES:
        return limit is None
    return limit is not None


def _self_trade_only(terms: Terms) -> Terms:
    return Terms(stp=terms.stp, stp_key=terms.stp_key) if terms.stp else PLAIN
