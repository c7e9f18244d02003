"""One symbol's orders and trades: who is open, what filled, and the last sale."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from fractions import Fraction

from engine.book.record import Fill, Print, Record
from engine.model.commands import NewOrder, Side
from engine.model.events import Accepted, Busted, Cancelled, Trade, TradeKind
from engine.model.orders import Order, Status
from engine.model.packing import packed
from engine.model.participants import MARK, own_id
from engine.model.prices import Price
from engine.model.reasons import Reason
from engine.model.rulebooks import Instrument
from engine.model.times import Time

_NO_SALE = frozenset({"odd_lot", "basis", "vwap", "session"})
ANONYMOUS_BROKER = "001"


def _published(order: Order | None) -> str:
    return "" if order is None else ANONYMOUS_BROKER if order.terms.anonymous else order.request.broker


class Ledger:
    def __init__(self, instrument: Instrument) -> None:
        self.symbol = instrument.symbol
        self.lot = instrument.lot
        self.prev_close = self.last_sale = instrument.prev_close
        self.now: Time = 0
        self.record = Record()
        self.open: dict[str, Order] = {}
        self.by_owner: defaultdict[str, dict[str, Order]] = defaultdict(dict)  # the open ones, by their own ids
        self._sequence = 0

    def find(self, id: str) -> Order | None:
        return self.open.get(id) or self.record.finished.get(id)

    def accept(self, request: NewOrder) -> Order:
        self._sequence += 1
        order = self.open[request.id] = Order(request, self._sequence)
        if owner := request.owner:
            order.own_id = id = own_id(owner, request.id) if MARK in request.id else request.id
            self.by_owner[owner][id] = order
        self.record.events.append(Accepted(self.now, self.symbol, request))
        return order

    def send_to_back(self, order: Order) -> None:
        self._sequence += 1
        order.sequence = self._sequence
        order.since = self.now

    def finish(self, order: Order, status: Status) -> None:
        order.status = status
        order.open = order.odd = order.shown = 0
        self.record.finished[order.id] = self.open.pop(order.id)
        if owner := order.request.owner:
            del self.by_owner[owner][order.own_id]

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
        trade = Trade(
            now, self.symbol, number, buy.id if buy else None, sell.id if sell else None,
            qty, price, kind, tier, suppressed,
        )  # fmt: skip
        record.trades.append(trade)
        record.events.append(trade)
        if buy:
            buy.filled += qty
            buy.value += qty * price
            if buy.request.owner:
                self._tell_owner(buy, "buy", trade)
        if sell:
            if sell is not buy:
                sell.filled += qty
                sell.value += qty * price
            if sell.request.owner:
                self._tell_owner(sell, "sell", trade)
        if not (buy and sell):
            record.odd_lots_sold += qty if buy else -qty
        if not suppressed:
            sale = qty >= self.lot and kind not in _NO_SALE
            record.tape.append(packed(Print, (now, qty, price, sale, False, _published(buy), _published(sell))))
            record.tape_numbers.append(number)
            if sale:
                self.last_sale = price

    def _tell_owner(self, order: Order, side: Side, trade: Trade) -> None:
        owner = order.request.owner
        record = self.record
        fill = trade.time, order.own_id, side, trade.qty, trade.price, trade.tier, trade.suppressed
        record.fills[owner].append(packed(Fill, fill))
        record.fill_numbers[owner].append(trade.number)

    def bust(self, trade: Trade) -> None:
        """The trade leaves every statistic. Its orders do not come back."""
        record = self.record
        record.busted.add(trade.number)
        for owner, numbers in record.fill_numbers.items():
            gone = slice(bisect_left(numbers, trade.number), bisect_right(numbers, trade.number))
            del numbers[gone], record.fills[owner][gone]
        if not trade.suppressed:
            place = bisect_left(record.tape_numbers, trade.number)
            record.tape[place] = record.tape[place]._replace(sale=False, busted=True)
        record.events.append(Busted(self.now, self.symbol, trade))

    def latest_sale(self, before: Time) -> tuple[int, Print] | None:
        """The last sale before that time, with its place on the tape."""
        tape = self.record.tape
        for place in range(bisect_left(tape, before, key=lambda line: line.time) - 1, -1, -1):
            if tape[place].sale:
                return place, tape[place]
        return None

    def vwap(self, since: Time, before: Time) -> Fraction | None:
        tape = self.record.tape
        first, last = (bisect_left(tape, edge, key=lambda line: line.time) for edge in (since, before))
        sales = [line for line in tape[first:last] if line.counts_in_vwap(self.lot)]
        shares = sum(line.qty for line in sales)
        return Fraction(sum(line.qty * line.price for line in sales), shares) if shares else None
