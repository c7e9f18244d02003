"""One symbol's orders and trades: which orders are open, what they filled, and the last sale."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from fractions import Fraction
from operator import attrgetter

from engine.book.record import Fill, Print, Record
from engine.model.commands import PLAIN, NewOrder, Side
from engine.model.events import Accepted, Busted, Cancelled, Expired, Trade, TradeKind
from engine.model.orders import Order, Status
from engine.model.packing import large_index, packed
from engine.model.participants import MARK, own_id
from engine.model.prices import Price
from engine.model.reasons import Reason
from engine.model.rulebooks import Instrument
from engine.model.times import Time

_NO_SALE = frozenset({"odd_lot", "basis", "vwap", "session"})  # these kinds of trade never set the last sale
_TIME = attrgetter("time")
ANONYMOUS_BROKER = "001"


def _published_broker(order: Order | None) -> str:
    """Returns the broker as the tape shows it, which is blank for the odd-lot dealer, who has no order."""
    if order is None:
        return ""
    if order.terms is PLAIN:  # this spares fetching its request
        return order.broker
    return ANONYMOUS_BROKER if order.terms.anonymous else order.request.broker


class Ledger:
    def __init__(self, instrument: Instrument) -> None:
        self.symbol = instrument.symbol
        self.lot = instrument.lot
        self.prev_close = instrument.prev_close
        self.last_sale = instrument.prev_close
        self.now: Time = 0
        self.record = Record()
        self.open: dict[str, Order] = large_index()
        self.by_owner: defaultdict[str, dict[str, Order]] = defaultdict(dict)  # open orders, by the owner's own ids
        self._sequence = 0

    def find(self, id: str) -> Order | None:
        return self.open.get(id) or self.record.finished.get(id)

    def accept(self, request: NewOrder) -> Order:
        self._sequence += 1
        order = Order(request, self._sequence)
        self.open[request.id] = order
        if owner := request.owner:
            # Only a guest's id holds the mark. Testing for it here spares most orders a call.
            order.own_id = own_id(owner, request.id) if MARK in request.id else request.id
            self.by_owner[owner][order.own_id] = order
        self.record.events.append(Accepted(self.now, self.symbol, request))
        return order

    def send_to_back(self, order: Order) -> None:
        self._sequence += 1
        order.sequence = self._sequence
        order.since = self.now

    def finish(self, order: Order, status: Status) -> None:
        order.status = status
        order.open = 0
        order.odd = 0
        order.shown = 0
        del self.open[order.id]
        self.record.finished[order.id] = order
        if order.owner:
            del self.by_owner[order.owner][order.own_id]

    def expire(self, types: frozenset[str]) -> None:
        """Finishes every open order of those types. One with no shares left is filled, and the others expire.

        They may be nearly all the open orders, so they are moved together: the indexes then grow and shrink only once.
        """
        record = self.record
        staying = large_index()
        for order in self.open.values():
            if order.type not in types:
                staying[order.id] = order
                continue
            order.status = "expired" if order.open else "filled"
            if order.open:
                record.events.append(Expired(self.now, self.symbol, order.id, order.open))
                order.open = 0
            if order.owner:
                del self.by_owner[order.owner][order.own_id]
        record.finished.update(self.open)
        for id in staying:
            del record.finished[id]
        self.open = staying

    def report_cancel(self, order: Order, qty: int, reason: Reason) -> None:
        self.record.events.append(Cancelled(self.now, self.symbol, order.id, qty, reason))

    def trade(
        self,
        buy: Order | None,
        sell: Order | None,
        qty: int,
        price: Price,
        kind: TradeKind,
        tier: int | None = None,
        suppressed: bool = False,
    ) -> None:
        """Reports a trade and credits its orders. Taking the shares out of the book is the caller's job."""
        record = self.record
        now = self.now
        number = len(record.trades) + 1
        buy_id = buy.id if buy else None
        sell_id = sell.id if sell else None
        trade = Trade(now, self.symbol, number, buy_id, sell_id, qty, price, kind, tier, suppressed)
        record.trades.append(trade)
        record.events.append(trade)
        value = qty * price
        if buy:
            buy.filled += qty
            buy.value += value
            if buy.owner:
                self._tell_owner(buy, "buy", trade)
        if sell:
            if sell is not buy:  # a cross is on both sides, and is credited once
                sell.filled += qty
                sell.value += value
            if sell.owner:
                self._tell_owner(sell, "sell", trade)
        if not (buy and sell):  # the side with no order is the odd-lot dealer
            record.odd_lots_sold += qty if buy else -qty
        if not suppressed:
            sale = qty >= self.lot and kind not in _NO_SALE
            busted = False
            buyer = _published_broker(buy)
            seller = _published_broker(sell)
            record.tape.append(packed(Print, (now, qty, price, sale, busted, buyer, seller)))
            record.tape_numbers.append(number)
            if sale:
                self.last_sale = price

    def _tell_owner(self, order: Order, side: Side, trade: Trade) -> None:
        owner = order.owner
        record = self.record
        fill = trade.time, order.own_id, side, trade.qty, trade.price, trade.tier, trade.suppressed
        record.fills[owner].append(packed(Fill, fill))
        record.fill_numbers[owner].append(trade.number)

    def bust(self, trade: Trade) -> None:
        """Takes a trade out of the fills and every statistic. Its shares do not go back into the book."""
        record = self.record
        record.busted.add(trade.number)
        for owner, numbers in record.fill_numbers.items():
            busted_fills = slice(bisect_left(numbers, trade.number), bisect_right(numbers, trade.number))
            del numbers[busted_fills]
            del record.fills[owner][busted_fills]
        if not trade.suppressed:
            place = bisect_left(record.tape_numbers, trade.number)
            record.tape[place] = record.tape[place]._replace(sale=False, busted=True)
        record.events.append(Busted(self.now, self.symbol, trade))

    def place_of_latest_sale(self, before: Time) -> int:
        """Returns the index on the tape of the last sale before that time, or -1 if there was none."""
        tape = self.record.tape
        end = bisect_left(tape, before, key=_TIME)
        for place in reversed(range(end)):
            if tape[place].sale:
                return place
        return -1

    def latest_sale(self, before: Time) -> Print | None:
        place = self.place_of_latest_sale(before)
        return self.record.tape[place] if place >= 0 else None

    def vwap(self, since: Time, before: Time) -> Fraction | None:
        tape = self.record.tape
        start = bisect_left(tape, since, key=_TIME)
        end = bisect_left(tape, before, key=_TIME)
        trades = [trade for trade in tape[start:end] if trade.counts_in_vwap(self.lot)]
        shares = sum(trade.qty for trade in trades)
        value = sum(trade.qty * trade.price for trade in trades)
        return Fraction(value, shares) if shares else None
