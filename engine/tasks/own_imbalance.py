"""A participant's own part of a published imbalance."""

from collections.abc import Iterable
from dataclasses import replace

from engine.auction.imbalance import counts_in_message
from engine.model.commands import SIGN, NewOrder
from engine.model.events import Accepted, Amended, Cancelled, Event, Imbalance

_PUBLISHED_TYPES = ("moc", "loc")  # a closing offset is in no message


def own_net_buys(message: Imbalance, participant: str, events: Iterable[Event]) -> int:
    """Returns the participant's shares to buy less those to sell, as that message counted them.

    The orders are taken as they stood when it went out, since what was sent or cancelled later has not moved it.
    """
    orders: dict[str, NewOrder] = {}
    for event in events:
        if event is message:
            break
        if type(event) is Accepted:
            if event.order.owner == participant and event.order.type in _PUBLISHED_TYPES:
                orders[event.order.id] = event.order
        elif type(event) is Amended and event.id in orders:
            orders[event.id] = replace(orders[event.id], qty=event.qty, price=event.price)
        elif type(event) is Cancelled and event.id in orders:
            orders[event.id] = replace(orders[event.id], qty=orders[event.id].qty - event.qty)
    return sum(SIGN[order.side] * order.qty for order in orders.values() if _is_counted(order, message))


def _is_counted(order: NewOrder, message: Imbalance) -> bool:
    """A peg never moves an LOC's price to the wrong side of the reference, so its limit decides."""
    return order.price is None or counts_in_message(order.price, SIGN[order.side], message.reference)
