"""What an order would do, found by sending it to a copy of the exchange."""

from dataclasses import dataclass, replace

from engine.analysis.standing import QueueStanding, standing
from engine.auction.call import Auction, Call, run_call
from engine.exchange.closing_call import entry_of
from engine.exchange.entry import is_pegged
from engine.exchange.exchange import Exchange
from engine.model.commands import CLOSING_TYPES, NewOrder
from engine.model.events import Cancelled
from engine.model.orders import Order, OrderState
from engine.model.prices import Price
from engine.model.reasons import Reason


@dataclass(frozen=True, slots=True)
class Preview:
    order: OrderState  # just after its entry
    price: Price | None  # where what is left of it could trade
    cancelled: Reason | None  # why some of it was removed at once
    call: Call | None  # if the call ran right after it; None where no call is to come
    standing: QueueStanding | None
    extends: bool  # that call's price would start an extension


def call_to_come(exchange: Exchange) -> bool:
    return exchange.day.instrument.kind == "equity" and exchange.day.close is None


def would_extend(exchange: Exchange, call: Call) -> bool:
    if exchange.day.delayed or call.pricing is None:
        return False
    low, high = exchange.closing_band
    return not low <= call.price <= high


def preview(exchange: Exchange, order: NewOrder, call_now: Call | None = None) -> Preview | Reason:
    """Returns what the order would do, or the reason that it would be rejected.

    Pass `call_now` if it is known, which saves listing the call's orders again.
    """
    if reason := exchange.check(order):
        return reason
    if order.type in CLOSING_TYPES:
        return _preview_closing(exchange, order, call_now.auction if call_now else exchange.auction())
    return _preview_continuous(exchange, order)


def _preview_continuous(exchange: Exchange, request: NewOrder) -> Preview:
    trial = exchange.copy()
    trial.submit(replace(request, time=trial.now))
    order = trial.order(request.id)
    assert order is not None
    caused = trial.events[len(exchange.events) :]
    removals = [event for event in caused if isinstance(event, Cancelled) and event.id == request.id]
    call = trial.call_now() if call_to_come(trial) else None
    return Preview(
        order=order,
        price=trial.executable_price(request.id) if order.open else None,
        cancelled=removals[0].reason if removals else None,
        call=call,
        standing=standing(call, request.side, request.id) if call else None,
        extends=call is not None and would_extend(trial, call),
    )


def _preview_closing(exchange: Exchange, request: NewOrder, auction: Auction) -> Preview:
    """Previews a closing order by adding it to the call.

    It changes nothing before the call, so the exchange need not be copied.
    """
    entries = auction.entries(request.side)
    last_sequence = max((entry.sequence for entry in entries), default=0)
    order = Order(replace(request, time=exchange.now), last_sequence + 1)
    order.pegged = is_pegged(order.type, exchange.period)
    entry = entry_of(order, exchange.book, exchange.reference)
    call = run_call(auction.with_entries(order.side, [*entries, entry]))
    return Preview(
        order=order.state(),
        price=entry.price or None,
        cancelled=None,
        call=call,
        standing=standing(call, order.side, order.id),
        extends=would_extend(exchange, call),
    )
