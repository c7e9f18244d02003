"""The call that one changed closing order would have led to, with every other order as it was sent.

Closing orders never touch the continuous book, so the day need not be replayed. But a change can still get the order
refused, get others refused through a message, or start or avert an extension. Where the outcome cannot be known
from the call alone, there is no answer.
"""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from engine.auction.call import Auction, Call, run_call
from engine.auction.imbalance import closing_band, counts_in_message
from engine.auction.ranks import Entry, EntryKind
from engine.exchange.closing_call import counts_at
from engine.exchange.entry import Moment, check_new, is_pegged
from engine.exchange.exchange import Exchange
from engine.model.commands import SIGN, NewOrder, Side
from engine.model.events import Accepted, Amended, Busted, Cancelled, Close, Imbalance, Rejected
from engine.model.prices import Price
from engine.model.times import Time


class CallOutcome(NamedTuple):
    call: Call
    on_time: bool  # where the real call was delayed


def side_of(auction: Auction, side: Side) -> list[Entry]:
    return list(auction.buys if side == "buy" else auction.sells)


def best_displayed(auction: Auction, side: Side) -> Price | None:
    prices = (entry.price for entry in side_of(auction, side) if entry.kind == "displayed")
    return max(prices, key=lambda price: SIGN[side] * price, default=None)


def swapped(auction: Auction, *entries: Entry) -> Auction:
    """With these entries in place of their order's. They go ahead of others with the same time priority."""
    order = entries[0].order
    side = [*entries, *(entry for entry in side_of(auction, order.side) if entry.order.id != order.id)]
    return auction._replace(buys=side) if order.side == "buy" else auction._replace(sells=side)


class Changes:
    def __init__(self, exchange: Exchange, auction: Auction) -> None:
        self.exchange = exchange
        self.auction = auction
        self.rules = exchange.rules
        self._quote = {side: best_displayed(auction, side) for side in SIGN}

    def repriced(self, entry: Entry, limit: Price) -> Entry:
        side = entry.order.side
        price = counts_at(entry.kind, side, limit, self.exchange.reference, self._quote[side])
        return entry._replace(price=price, limit=limit)

    def entered_at(self, entry: Entry, time: Time) -> Entry:
        """As if it had come last in that instant."""
        side = side_of(self.auction, entry.order.side)
        last = max((each.sequence for each in side), default=0) + 1
        sequence = min((each.sequence for each in side if each.since > time), default=last)
        kind: EntryKind = entry.kind
        if entry.order.type == "loc":
            kind = "pegged_loc" if is_pegged("loc", self.exchange.day.period_at(time)) else "loc"
        return self.repriced(entry._replace(kind=kind, sequence=sequence, since=time), entry.limit)

    def is_taken(self, entry: Entry) -> bool:
        """Whether the entry rules were sure to accept it at its time."""
        time = entry.since
        record = self.exchange.record
        order = replace(entry.order, time=time, qty=entry.qty, price=entry.limit or None)
        message = next((each for each in reversed(record.messages) if each.time <= time and not each.full), None)
        if message is None or order.type != "loc":
            return self._accepts(order, None, self.auction.last_sale)
        return not record.busted and all(self._accepts(order, message, sale) for sale in self._last_sales(time))

    def outcome(self, old: Entry | None, new: Entry) -> CallOutcome | None:
        """None if it cannot be known, or if the change would start an extension."""
        call_at = self.rules.call_at
        changed = swapped(self.auction, new)
        if not self.is_taken(new) or self._unsettled:
            return None
        for message, later in self._offsetting:
            if message.time < call_at and not self._same_verdicts(message, later, old, new):
                return None
        if not self.exchange.day.delayed:
            call = run_call(changed)
            return None if self.extends(call) else CallOutcome(call, False)
        if new.since < call_at:
            buys, sells = ([each for each in side if each.since < call_at] for side in (changed.buys, changed.sells))
            on_time = run_call(changed._replace(buys=buys, sells=sells, limits=None))
            if not self.extends(on_time):
                return CallOutcome(on_time, True)
            if not self._same_verdicts(*self._offsetting[-1], old, new):
                return None
        return CallOutcome(run_call(changed), False)

    @cached_property
    def band(self) -> tuple[Price, Price]:
        return closing_band(self.auction.last_sale, self.exchange.vwap, self.rules)

    def extends(self, call: Call) -> bool:
        return call.pricing is not None and not self.band[0] <= call.price <= self.band[1]

    @cached_property
    def _unsettled(self) -> bool:
        """Whether what the call found at its first time has since been changed, and is lost."""
        call_at = self.rules.call_at
        closed = self.exchange.day.close is not None
        for event in reversed(self.exchange.events):
            if event.time < call_at:
                break
            closed = closed and not isinstance(event, Close)
            if isinstance(event, Busted):
                return True
            if not closed and isinstance(event, Amended | Cancelled):
                order = self.exchange.ledger.find(event.id)
                if order and order.type == "closing_offset" and order.request.time < call_at:
                    return True
        return False

    @cached_property
    def _offsetting(self) -> list[tuple[Imbalance, list[NewOrder]]]:
        """Each message that limits entry (5.3, 8.3), with the LOC orders sent under it."""
        found: list[tuple[Imbalance, list[NewOrder]]] = []
        if all(message.full for message in self.exchange.record.messages):
            return found
        for event in self.exchange.events:
            if isinstance(event, Close):
                break
            if isinstance(event, Imbalance) and not event.full:
                found.append((event, []))
            elif found and isinstance(event, Accepted | Rejected):
                order = event.order if isinstance(event, Accepted) else event.command
                if isinstance(order, NewOrder) and order.type == "loc":
                    found[-1][1].append(order)
        return found

    def _same_verdicts(self, message: Imbalance, later: list[NewOrder], old: Entry | None, new: Entry) -> bool:
        """Whether the message, as the change leaves it, takes and refuses the same orders."""
        moved = _counted(new, message) - (_counted(old, message) if old else 0)
        if not moved:
            return True
        net = (SIGN[message.side] * message.qty if message.side else 0) + moved
        changed = replace(message, side="buy" if net > 0 else "sell" if net < 0 else None, qty=abs(net))
        # The price limits are the same for the same side, so each order is judged at a price that passes them.
        return all(
            self._accepts(order, message, order.price) == self._accepts(order, changed, order.price)
            for order in later
            if order.id != new.order.id and order.price
        )

    def _accepts(self, order: NewOrder, message: Imbalance | None, last_sale: Price) -> bool:
        day = self.exchange.day
        then = Moment(day.instrument, self.rules, day.period_at(order.time), message, None, last_sale)
        return check_new(then, order) is None

    def _last_sales(self, time: Time) -> set[Price]:
        """Every price that was the last sale in that instant."""
        ledger = self.exchange.ledger
        sales = set()
        found = ledger.latest_sale(time)
        place, sale = found or (-1, None)
        sales.add(sale.price if sale else ledger.prev_close)
        for print_ in ledger.record.tape[place + 1 :] if time < self.rules.call_at else ():
            if print_.time > time:
                break
            if print_.sale:
                sales.add(print_.price)
        return sales


def _counted(entry: Entry, message: Imbalance) -> int:
    """The entry's part of the message's buys less sells."""
    sign = SIGN[entry.order.side]
    if entry.since >= message.time or entry.kind == "closing_offset":
        return 0
    return sign * entry.qty if entry.kind == "moc" or counts_in_message(entry.price, sign, message.reference) else 0
