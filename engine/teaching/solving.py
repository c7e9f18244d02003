"""The orders that the engine tries, in search of one that meets a step's goals."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product
from typing import Any

from engine.model.commands import PLAIN, SIDES, UNPRICED_TYPES, NewOrder, Terms
from engine.model.participants import DEFAULT_BROKER
from engine.model.prices import nearest_tick
from engine.teaching.scene import LessonScene

_TYPES = ("moc", "loc", "limit")


def candidate_orders(scene: LessonScene, given: Mapping[str, Any]) -> Iterator[NewOrder]:
    """Those that the exchange would take, made of the sizes, prices and brokers that are in the book, likeliest first.

    `given` is what the goals fix of the order's side, type, qty and limit.
    """
    exchange = scene.exchange
    book = list(scene.orders.values())
    lot = exchange.book.lot
    imbalance = scene.latest_message.qty or lot
    sizes = [imbalance, lot, *sorted((order.qty for order in book), reverse=True)]
    limits = [None, nearest_tick(exchange.reference), *(order.price for order in book if order.price)]
    senders = [(DEFAULT_BROKER, PLAIN), *((order.broker, order.terms) for order in book)]

    def to_try(field: str, usual: list[Any]) -> list[Any]:
        if field in given:
            return [given[field]]
        return list(dict.fromkeys(usual))

    blank = scene.run().new_order("buy", "moc", qty=1)  # for its time, symbol, id and owner
    for (broker, terms), qty, limit, type, side in product(
        dict.fromkeys(senders),
        to_try("qty", sizes),
        to_try("limit", limits),
        to_try("type", [*_TYPES]),
        to_try("side", [*SIDES]),
    ):
        limit_suits_type = (limit is None) == (type in UNPRICED_TYPES)
        if not (side and qty and limit_suits_type):
            continue
        order = replace(blank, side=side, type=type, qty=qty, price=limit, broker=broker, terms=_self_trade_only(terms))
        refusal = exchange.check(order)
        if not refusal:
            yield order


def _self_trade_only(terms: Terms) -> Terms:
    return Terms(stp=terms.stp, stp_key=terms.stp_key) if terms.stp else PLAIN
