"""Each order's entries in a call, and what they fill."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from engine.auction.call import Call
from engine.auction.ranks import Entry
from engine.model.commands import NewOrder


class EntryFill(NamedTuple):
    entry: Entry
    tier: int
    qty: int


@dataclass(slots=True)
class OrderInCall:
    request: NewOrder
    entries: list[Entry] = field(default_factory=list)  # an iceberg has two
    fills: list[EntryFill] = field(default_factory=list)  # tier by tier

    @property
    def qty(self) -> int:
        return sum(entry.qty for entry in self.entries)

    @property
    def filled(self) -> int:
        return sum(fill.qty for fill in self.fills)

    def filled_from(self, entry: Entry) -> int:
        return sum(fill.qty for fill in self.fills if fill.entry is entry)


def orders_in_call(call: Call, is_wanted: Callable[[NewOrder], bool]) -> dict[str, OrderInCall]:
    """Returns the call's wanted orders by id, including those whose price kept them from trading."""
    orders: dict[str, OrderInCall] = {}
    for entry in (*call.auction.buys, *call.auction.sells):
        request = entry.order
        if is_wanted(request):
            if request.id not in orders:
                orders[request.id] = OrderInCall(request)
            orders[request.id].entries.append(entry)
    if not orders:
        return orders
    for tier, buy, sell, qty in call.matches:
        if buyer := orders.get(buy.order.id):
            buyer.fills.append(EntryFill(buy, tier, qty))
        if seller := orders.get(sell.order.id):
            seller.fills.append(EntryFill(sell, tier, qty))
    return orders
