"""The call that one changed closing order would have led to, with every other order as it was sent.

Closing orders never touch the continuous book, so the day need not be replayed. But a change can still get the order
refused, get others refused through a message, or start or avert an extension. Where the outcome cannot be known
from the call alone, there is no answer.
"""

from bisect import bisect_left
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from engine.auction.call import Auction, Call, run_call
from engine.auction.imbalance import closing_band, counts_in_message, net_buys_of, side_and_size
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
    averts_extension: bool  # it runs on time, where the real call was put off


@dataclass(slots=True)
class _EntryWindow:
    """A message that limits entry (5.3, 8.3), with the LOC orders sent under it."""

    message: Imbalance
    orders: list[NewOrder]


def best_displayed(auction: Auction, side: Side) -> Price | None:
    prices = [entry.price for entry in auction.entries(side) if entry.kind == "displayed"]
    return max(prices, default=None) if side == "buy" else min(prices, default=None)


def swapped(auction: Auction, *entries: Entry) -> Auction:
    """Returns the auction with one order's entries replaced. They go ahead of others of equal time priority."""
    order = entries[0].order
    others = [entry for entry in auction.entries(order.side) if entry.order.id != order.id]
    return auction.with_entries(order.side, [*entries, *others])


class Changes:
    """Makes changed entries for one auction, and finds what each would have led to."""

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
        """Returns the entry as if its order had been the last to arrive at that time."""
        rivals = self.auction.entries(entry.order.side)
        after_all = max((rival.sequence for rival in rivals), default=0) + 1
        # It shares its time priority with the first order to come later, and `swapped` puts it ahead of that one.
        sequence = min((rival.sequence for rival in rivals if rival.since > time), default=after_all)
        kind: EntryKind = entry.kind
        if entry.order.type == "loc":
            kind = "pegged_loc" if is_pegged("loc", self.exchange.day.period_at(time)) else "loc"
        return self.repriced(entry._replace(kind=kind, sequence=sequence, since=time), entry.limit)

    def is_taken(self, entry: Entry) -> bool:
        """Whether the exchange would surely have accepted the changed entry at its time."""
        time = entry.since
        order = replace(entry.order, time=time, qty=entry.qty, price=entry.limit or None)
        message = self._limiting_message(time)
        if message is None or order.type != "loc":
            return self._accepts(order, message=None, last_sale=self.auction.last_sale)
        if self.exchange.record.busted:  # the tape then no longer shows what the last sale was at the time
            return False
        return all(self._accepts(order, message, last_sale) for last_sale in self._last_sales(time))

    def outcome(self, old: Entry | None, new: Entry) -> CallOutcome | None:
        """Returns the call with `new` in place of `old`.

        It returns None if that call cannot be known, or if the change would start an extension.
        """
        call_at = self.rules.call_at
        if not self.is_taken(new) or self._first_call_is_lost:
            return None
        for window in self._entry_windows:
            if window.message.time < call_at and not self._same_verdicts(window, old, new):
                return None
        changed = swapped(self.auction, new)
        if not self.exchange.day.delayed:
            call = run_call(changed)
            return None if self._extends(call) else CallOutcome(call, averts_extension=False)
        if new.since < call_at:
            buys = [entry for entry in changed.buys if entry.since < call_at]
            sells = [entry for entry in changed.sells if entry.since < call_at]
            on_time = run_call(changed._replace(buys=buys, sells=sells, limits=None))
            if not self._extends(on_time):
                return CallOutcome(on_time, averts_extension=True)
            extension = self._entry_windows[-1]
            if not self._same_verdicts(extension, old, new):
                return None
        return CallOutcome(run_call(changed), averts_extension=False)

    @cached_property
    def _closing_band(self) -> tuple[Price, Price]:
        return closing_band(self.auction.last_sale, self.exchange.vwap, self.rules)

    def _extends(self, call: Call) -> bool:
        if call.pricing is None:
            return False
        low, high = self._closing_band
        return not low <= call.price <= high

    def _limiting_message(self, time: Time) -> Imbalance | None:
        """Returns the latest short message by that time. Only the short, four-field messages limit entry."""
        for message in reversed(self.exchange.record.messages):
            if message.time <= time and not message.full:
                return message
        return None

    @cached_property
    def _first_call_is_lost(self) -> bool:
        """Whether a bust, or a change to a closing offset, has since altered the book that the on-time call saw."""
        call_at = self.rules.call_at
        events = self.exchange.events
        since_then = events[bisect_left(events, call_at, key=lambda event: event.time) :]
        if any(isinstance(event, Busted) for event in since_then):
            return True
        for event in since_then:
            if isinstance(event, Close):
                break
            if isinstance(event, Amended | Cancelled):
                order = self.exchange.ledger.find(event.id)
                if order and order.type == "closing_offset" and order.request.time < call_at:
                    return True
        return False

    @cached_property
    def _entry_windows(self) -> list[_EntryWindow]:
        if all(message.full for message in self.exchange.record.messages):
            return []
        windows: list[_EntryWindow] = []
        for event in self.exchange.events:
            if isinstance(event, Close):
                break
            if isinstance(event, Imbalance) and not event.full:
                windows.append(_EntryWindow(event, orders=[]))
            elif windows and isinstance(event, Accepted | Rejected):
                command = event.order if isinstance(event, Accepted) else event.command
                if isinstance(command, NewOrder) and command.type == "loc":
                    windows[-1].orders.append(command)
        return windows

    def _same_verdicts(self, window: _EntryWindow, old: Entry | None, new: Entry) -> bool:
        """Whether the same orders of the window would be accepted if its message counted the change."""
        message = window.message
        moved = _counted(new, message)
        if old:
            moved -= _counted(old, message)
        if not moved:
            return True
        side, qty = side_and_size(net_buys_of(message) + moved)
        changed = replace(message, side=side, qty=qty)
        # The price limits are the same for the same side, so each order is judged at a price that passes them.
        return all(
            self._accepts(order, message, last_sale=order.price) == self._accepts(order, changed, last_sale=order.price)
            for order in window.orders
            if order.id != new.order.id and order.price
        )

    def _accepts(self, order: NewOrder, message: Imbalance | None, last_sale: Price) -> bool:
        day = self.exchange.day
        then = Moment(day.instrument, self.rules, day.period_at(order.time), message, close=None, last_sale=last_sale)
        return check_new(then, order) is None

    def _last_sales(self, time: Time) -> set[Price]:
        """Returns every price that was the last sale at some point in that instant."""
        ledger = self.exchange.ledger
        before = ledger.latest_sale(time)
        prices = {before.price if before else ledger.prev_close}
        if time >= self.rules.call_at:
            return prices
        for trade in ledger.record.tape[ledger.place_of_latest_sale(time) + 1 :]:
            if trade.time > time:
                break
            if trade.sale:
                prices.add(trade.price)
        return prices


def _counted(entry: Entry, message: Imbalance) -> int:
    """Returns the shares that the entry adds to the message's net buying, which are negative for a sale."""
    sign = SIGN[entry.order.side]
    if entry.since >= message.time or entry.kind == "closing_offset":
        return 0
    counts = entry.kind == "moc" or counts_in_message(entry.price, sign, message.reference)
    return sign * entry.qty if counts else 0
