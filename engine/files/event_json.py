"""Events as the command line prints them: prices as decimal strings, times as HH:MM:SS."""

import json
from collections.abc import Collection, Iterator, Sequence
from dataclasses import fields
from functools import cache, lru_cache
from json.encoder import encode_basestring_ascii as _quoted
from typing import Any

from engine.exchange.exchange import Exchange
from engine.model.commands import PLAIN, Terms
from engine.model.events import Accepted, Busted, Cancelled, Delayed, Event, Imbalance, Rejected, Trade
from engine.model.participants import guest_of, own_id
from engine.model.prices import Price, price_text
from engine.model.times import SECOND, time_text
from engine.words import tell

_PRICES = frozenset({"price", "reference", "near", "far", "close", "bid", "ask"})
_TEN_FIELDS_ONLY = ("paired", "market_side", "market_qty", "near", "far", "variation")
_OWNER_FIELDS = ("id", "owner"), ("buy", "buyer"), ("sell", "seller")
_BLOCK = 5_000


@lru_cache(maxsize=4_096)
def _price(price: Price | None) -> str | None:
    return None if price is None else price_text(price)


@lru_cache(maxsize=4_096)
def _quoted_price(price: Price | None) -> str:
    return json.dumps(_price(price))


@cache
def _names(kind: type) -> list[str]:
    return [each.name for each in fields(kind)][2:]


def event_fields(event: Event, guests: Collection[str] = ()) -> dict[str, Any]:
    """An order of one of the `guests` goes by its own id, beside `owner`, or a trade's `buyer` or `seller`."""
    given = _fields(event)
    for id_field, owner_field in _OWNER_FIELDS if guests else ():
        if (id := given.get(id_field)) and (guest := guest_of(id)) and guest in guests:
            given |= {id_field: own_id(guest, id), owner_field: guest}
    return given


def _fields(event: Event) -> dict[str, Any]:
    given: dict[str, Any] = {"event": event.event, "time": time_text(event.time), "symbol": event.symbol}
    if isinstance(event, Accepted):
        order = event.order
        side = None if order.type == "cross" else order.side
        given.update(
            id=order.id,
            side=side,
            type=order.type,
            qty=order.qty,
            price=_price(order.price),
            broker=order.broker or None,
        )
        if order.terms != PLAIN:
            given.update(
                (name, value)
                for name, value, usual in zip(Terms._fields, order.terms, PLAIN, strict=True)
                if value != usual
            )
    elif isinstance(event, Cancelled):
        given.update(id=event.id, qty=event.qty, reason=event.reason.code)
    elif isinstance(event, Rejected):
        command = event.command
        reason = event.reason
        given.update(
            id=command.id or None,
            action=command.action,
            reason=reason.code,
            rule=reason.rule,
            message=tell(reason.phrase),
        )
    elif isinstance(event, Busted):
        given.update(number=event.trade.number, qty=event.trade.qty, price=_price(event.trade.price))
    else:
        kind: type = type(event)
        for name in _names(kind):
            value = getattr(event, name)
            given[name] = _price(value) if name in _PRICES else time_text(value) if name == "until" else value
        if isinstance(event, Imbalance):
            given["variation"] = (
                None if event.variation is None else f"{event.variation // 100}.{event.variation % 100:02d}"
            )
            for name in ("full", *(() if event.full else _TEN_FIELDS_ONLY)):
                del given[name]
        elif isinstance(event, Delayed):
            given["vwap"] = None if event.vwap is None else price_text(event.vwap, 4)
    return given


def book_fields(exchange: Exchange) -> dict[str, Any]:
    orders = [
        {
            "id": order.request.id,
            "side": order.request.side,
            "qty": order.open,
            "price": _price(exchange.executable_price(order.request.id)),
        }
        for order in exchange.open_orders()
    ]
    return {"event": "book", "time": time_text(exchange.now), "symbol": exchange.symbol, "orders": orders}


@lru_cache(maxsize=1_024)
def _second(seconds: int) -> str:
    return time_text(seconds * SECOND)


def _line(event: Event) -> str:
    """The three kinds that make up nearly all of a day are spelt out, at several times the speed of `json.dumps`."""
    if type(event) is Accepted and (order := event.order).terms == PLAIN and order.type != "cross":
        rest = (
            f'"id": {_quoted(order.id)}, "side": "{order.side}", "type": "{order.type}", "qty": {order.qty}, '
            f'"price": {_quoted_price(order.price)}, "broker": {_quoted(order.broker) if order.broker else "null"}'
        )
    elif type(event) is Cancelled:
        rest = f'"id": {_quoted(event.id)}, "qty": {event.qty}, "reason": "{event.reason.code}"'
    elif type(event) is Trade and event.buy and event.sell and not event.suppressed:
        rest = (
            f'"number": {event.number}, "buy": {_quoted(event.buy)}, "sell": {_quoted(event.sell)}, '
            f'"qty": {event.qty}, "price": {_quoted_price(event.price)}, "kind": "{event.kind}", '
            f'"tier": {event.tier or "null"}, "suppressed": false'
        )
    else:
        return json.dumps(event_fields(event)) + "\n"
    seconds, part = divmod(event.time, SECOND)
    time = f"{_second(seconds)}.{str(SECOND + part)[1:].rstrip('0')}" if part else _second(seconds)
    return f'{{"event": "{event.event}", "time": "{time}", "symbol": {_quoted(event.symbol)}, {rest}}}\n'


def json_lines(events: Sequence[Event], guests: Collection[str] = ()) -> Iterator[str]:
    """Blocks of lines, each line the JSON of `event_fields`."""
    line = (lambda event: json.dumps(event_fields(event, guests)) + "\n") if guests else _line
    for start in range(0, len(events), _BLOCK):
        yield "".join(map(line, events[start : start + _BLOCK]))
