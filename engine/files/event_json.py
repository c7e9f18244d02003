"""Events as the command line prints them: prices as decimal strings, times as HH:MM:SS."""

import json
from collections.abc import Collection, Iterator, Sequence
from dataclasses import fields
from functools import cache, lru_cache
from json.encoder import encode_basestring_ascii as _quoted
from typing import Any

from engine.exchange.exchange import Exchange
from engine.files.terms import unusual_terms
from engine.model.commands import PLAIN
from engine.model.events import Accepted, Busted, Cancelled, Delayed, Event, Imbalance, Rejected, Trade
from engine.model.participants import guest_of, own_id
from engine.model.prices import Price, price_text
from engine.model.times import SECOND, time_text
from engine.words import tell

_PRICE_FIELDS = frozenset({"price", "reference", "near", "far", "close", "bid", "ask"})
_FULL_MESSAGE_FIELDS = ("paired", "market_side", "market_qty", "near", "far", "variation")
_OWNER_FIELDS = {"id": "owner", "buy": "buyer", "sell": "seller"}  # the owner's field, for each id field
_LINES_PER_BLOCK = 5_000
_VWAP_DECIMALS = 4


@lru_cache(maxsize=4_096)
def _price(price: Price | None) -> str | None:
    return None if price is None else price_text(price)


@lru_cache(maxsize=4_096)
def _quoted_price(price: Price | None) -> str:
    return json.dumps(_price(price))


@cache
def _own_field_names(event_type: type) -> list[str]:
    return [field.name for field in fields(event_type) if field.name not in ("time", "symbol")]


def event_fields(event: Event, guests: Collection[str] = ()) -> dict[str, Any]:
    """Returns the event's fields for JSON.

    An order from one of the `guests` shows the id that the guest gave it, and the guest's name is added as `owner`,
    `buyer` or `seller`.
    """
    shown = _fields(event)
    if not guests:
        return shown
    for id_field, owner_field in _OWNER_FIELDS.items():
        id = shown.get(id_field)
        if not id:
            continue
        guest = guest_of(id)
        if guest and guest in guests:
            shown[id_field] = own_id(guest, id)
            shown[owner_field] = guest
    return shown


def _fields(event: Event) -> dict[str, Any]:
    shown: dict[str, Any] = {"event": event.event, "time": time_text(event.time), "symbol": event.symbol}
    if isinstance(event, Accepted):
        order = event.order
        shown.update(
            id=order.id,
            side=None if order.type == "cross" else order.side,
            type=order.type,
            qty=order.qty,
            price=_price(order.price),
            broker=order.broker or None,
        )
        if order.terms != PLAIN:
            shown.update(unusual_terms(order.terms))
    elif isinstance(event, Cancelled):
        shown.update(id=event.id, qty=event.qty, reason=event.reason.code)
    elif isinstance(event, Rejected):
        shown.update(
            id=event.command.id or None,
            action=event.command.action,
            reason=event.reason.code,
            rule=event.reason.rule,
            message=tell(event.reason.phrase),
        )
    elif isinstance(event, Busted):
        shown.update(number=event.trade.number, qty=event.trade.qty, price=_price(event.trade.price))
    else:
        event_type: type = type(event)
        for name in _own_field_names(event_type):
            value = getattr(event, name)
            if name in _PRICE_FIELDS:
                shown[name] = _price(value)
            elif name == "until":
                shown[name] = time_text(value)
            else:
                shown[name] = value
        if isinstance(event, Imbalance):
            _finish_message(shown, event)
        elif isinstance(event, Delayed):
            shown["vwap"] = None if event.vwap is None else price_text(event.vwap, _VWAP_DECIMALS)
    return shown


def _finish_message(shown: dict[str, Any], message: Imbalance) -> None:
    """The variation becomes a percentage, and a short message loses the fields that only a full one has."""
    del shown["full"]
    if not message.full:
        for name in _FULL_MESSAGE_FIELDS:
            del shown[name]
    elif message.variation is not None:
        percent, hundredths = divmod(message.variation, 100)
        shown["variation"] = f"{percent}.{hundredths:02d}"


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
def _clock_text(seconds: int) -> str:
    return time_text(seconds * SECOND)


def _line(event: Event) -> str:
    """Returns the event as a line of JSON.

    Orders, cancels and trades make up nearly all of a day, so they are formatted by hand, which is several times faster
    than `json.dumps`.
    """
    if type(event) is Accepted and event.order.terms == PLAIN and event.order.type != "cross":
        order = event.order
        broker = _quoted(order.broker) if order.broker else "null"
        rest = (
            f'"id": {_quoted(order.id)}, "side": "{order.side}", "type": "{order.type}", "qty": {order.qty}, '
            f'"price": {_quoted_price(order.price)}, "broker": {broker}'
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
    seconds, nanoseconds = divmod(event.time, SECOND)
    time = _clock_text(seconds)
    if nanoseconds:
        decimals = str(nanoseconds).zfill(9).rstrip("0")
        time = f"{time}.{decimals}"
    return f'{{"event": "{event.event}", "time": "{time}", "symbol": {_quoted(event.symbol)}, {rest}}}\n'


def json_lines(events: Sequence[Event], guests: Collection[str] = ()) -> Iterator[str]:
    """Yields the events as text, a block of lines at a time. Each line is the JSON of `event_fields`."""

    def line_with_owners(event: Event) -> str:
        return json.dumps(event_fields(event, guests)) + "\n"

    line = line_with_owners if guests else _line
    for start in range(0, len(events), _LINES_PER_BLOCK):
        yield "".join(map(line, events[start : start + _LINES_PER_BLOCK]))
