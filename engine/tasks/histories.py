"""What became of each of a participant's orders, read from the exchange's events."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from engine.exchange.exchange import Exchange
from engine.model.events import Accepted, Amended, Cancelled, Event, Expired
from engine.model.orders import OrderState
from engine.model.participants import own_id
from engine.model.prices import Price
from engine.model.times import Time

_CHANGES = (Amended, Cancelled, Expired)


class OrderVersion(NamedTuple):
    """An order's limit as it was entered, or after an amendment."""

    time: Time
    limit: Price | None


@dataclass(slots=True)
class OrderHistory:
    state: OrderState  # now
    versions: list[OrderVersion]  # the earliest first
    largest_qty: int
    removed_at: Time | None = None  # when it was cancelled or expired

    @property
    def entered_at(self) -> Time:
        return self.versions[0].time

    def limit_before(self, time: Time) -> Price | None:
        """`time` must be after its entry."""
        return next(version.limit for version in reversed(self.versions) if version.time < time)


Histories = Mapping[str, OrderHistory]  # by the participant's own ids, in order of entry


def order_histories(exchange: Exchange, participant: str, events: Iterable[Event]) -> Histories:
    """Of the orders that the exchange accepted. `events` may leave out those of other people."""
    histories: dict[str, OrderHistory] = {}
    for event in events:  # a close has tens of thousands, so the cheapest tests come first
        if type(event) is Accepted:
            order = event.order
            if order.owner == participant and (state := exchange.order(order.id)):
                histories[order.id] = OrderHistory(state, [OrderVersion(event.time, order.price)], order.qty)
        elif histories and isinstance(event, _CHANGES) and event.id in histories:
            _record_change(histories[event.id], event)
    return {own_id(participant, id): history for id, history in histories.items()}


def _record_change(history: OrderHistory, event: Amended | Cancelled | Expired) -> None:
    if isinstance(event, Amended):
        history.versions.append(OrderVersion(event.time, event.price))
        history.largest_qty = max(history.largest_qty, event.qty)
    elif not history.state.open:  # a cancel may take away only part of an order
        history.removed_at = event.time
