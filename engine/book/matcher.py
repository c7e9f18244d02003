"""Continuous matching: an incoming order's life from its arrival until the book is still again."""

from itertools import takewhile
from operator import attrgetter

from engine.book.book import Book
from engine.book.dealer import deal_incoming, deal_waiting, dealer_price
from engine.book.queue import AnyQueue
from engine.book.quotes import Quote, cap, dark_bound, less_aggressive, seeking_bound, within_limit
from engine.book.record import QuoteChange
from engine.book.sweep import FILLS, Sweep
from engine.model.commands import DISPLAYED_TYPES, OPPOSITE, PLAIN, SEEKING_TYPES, SIDES, SIGN, NewOrder, Side
from engine.model.events import SteppedAway, TradeKind
from engine.model.orders import Order, Status
from engine.model.packing import packed
from engine.model.prices import Price, add_ticks, on_tick, passive_tick
from engine.model.reasons import REQUESTED, because

_BY_TIME = attrgetter("sequence")
_MINIMUM = attrgetter("minimum")
_FAR = 1 << 62  # beyond any price


class Matcher:
    def __init__(self, book: Book) -> None:
        self.book = book
        self.ledger = book.ledger
        self._bid: Price | None = None
        self._ask: Price | None = None

    def take_plain(self, request: NewOrder) -> bool:
        """The short way for nine messages in ten, during continuous trading: a valid limit order, in board lots and
        with no instructions. False, with nothing done, for any other; the long way then gives the reason.
        """
        book, ledger, price, qty = self.book, self.ledger, request.price, request.qty
        if not (
            request.terms is PLAIN and request.type == "limit" and price and on_tick(price)
            and qty > 0 and not qty % book.lot
            and request.id not in ledger.open and request.id not in ledger.record.finished
        ):  # fmt: skip
            return False
        order = ledger.accept(request)
        if request.side == "buy":
            own, best, pool, cost = book.bids, book.asks.best, book.pools["sell"], price
            reaches = best is not None and price >= best
        else:
            own, best, pool, cost = book.asks, book.bids.best, book.pools["buy"], -price
            reaches = best is not None and price <= best
        if reaches or (pool.groups and (dark := pool.best_cost(book.quote)) is not None and dark <= cost):
            self.enter(order)
            self.settle()
        else:
            order.shown, before = qty, own.best
            own.add(order)
            if own.best != before:
                self.settle()
        return True

    def cancel_plain(self, id: str) -> bool:
        """The same short way, for a cancel of such an order."""
        ledger = self.ledger
        order = ledger.open.get(id)
        if order is None or order.terms is not PLAIN or order.type != "limit" or order.odd:
            return False
        ladder = self.book.ladders[order.side]
        before = ladder.best
        ladder.remove(order)
        ledger.report_cancel(order, order.open, REQUESTED)
        ledger.finish(order, "cancelled")
        if ladder.best != before:
            self.settle()
        return True

    def enter(self, order: Order, session_price: Price | None = None, quote: Quote | None = None) -> None:
        """Takes an order that is not in the book: a new one, or one whose amend lost its priority.

        With `session_price`, the extended session is on: only displayed orders trade, and only at that price (9.1).
        With `quote`, the resting dark orders are priced from it and not from the book as it stands.
        """
        book, sign = self.book, SIGN[order.side]
        order.odd = order.open % book.lot
        unpriced = not order.limit
        if unpriced:
            order.limit = cap(sign, book.quote, self.ledger.last_sale)
        if order.odd:
            self._drop_dark_odd_lot(order)
        sweep = self._plan(order, session_price, quote) if order.open else None
        shortfall = None if order.terms is PLAIN else self._shortfall(order, sweep, dealer=session_price is None)
        if shortfall == "fok":
            self._drop(order, order.open, "fok")
        elif sweep and not shortfall:
            self._carry_out(sweep, session_price, resting=False)
            self._drop_dark_odd_lot(order)  # a decrement may leave one
        if order.odd and session_price is None and not self._lots_will_rest(order):
            deal_incoming(book, order)
        if order.open and (order.terms.tif != "day" or order.terms.bypass):
            self._drop(order, order.open, shortfall or ("ioc" if order.terms.tif != "day" else "bypass"))
        if order.open:
            if unpriced and order.type == "market":
                order.limit = self._market_resting_price(order, sweep)
            book.rest(order)
            if sweep and sweep.too_small_for:
                self._step_away(order, sweep.too_small_for)

    def settle(self, trading: bool = True) -> None:
        """Once an order is done: dark orders act on their new prices (4.2), the dealer fills, the quote is noted."""
        book = self.book
        if not (book.stirred or book.bids.best != self._bid or book.asks.best != self._ask):
            return
        if trading:
            while (book.pools["buy"].groups or book.pools["sell"].groups) and self._dark_orders_act():
                pass
            if book.odd_lots["buy"].places or book.odd_lots["sell"].places:
                deal_waiting(book)
        book.stirred = False
        bid, ask = book.bids.best, book.asks.best
        if trading and bid and ask and (bid != self._bid or ask != self._ask):
            record = self.ledger.record
            record.quotes.append(packed(QuoteChange, (self.ledger.now, bid, ask, len(record.tape))))
        self._bid, self._ask = bid, ask

    def _reach(self, order: Order) -> Price | None:
        if order.type in DISPLAYED_TYPES:
            return order.limit
        sign, book = SIGN[order.side], self.book
        if order.type in SEEKING_TYPES:
            return less_aggressive(sign, seeking_bound(order.type, sign, book.quote), order.limit)
        bound = dark_bound(order.type, order.terms.offset, False, sign, book.quote, book.rules)
        return within_limit(order.type, sign, bound, order.limit)

    def _plan(self, order: Order, session_price: Price | None, quote: Quote | None) -> Sweep | None:
        reach = self._reach(order)
        if reach is None or (session_price and order.type not in DISPLAYED_TYPES):
            return None
        if session_price:
            if (reach - session_price) * SIGN[order.side] < 0:
                return None
            reach = session_price
        return self._sweep(order, reach, None if order.terms.bypass or session_price else quote or self.book.quote)

    def _sweep(self, order: Order, reach: Price, quote: Quote | None, newer_than: int | None = None) -> Sweep | None:
        """None if nothing is within reach. Dark orders take part if there is a `quote` to price them."""
        book, other, sign = self.book, OPPOSITE[order.side], SIGN[order.side]
        ladder, pool = book.ladders[other], book.pools[other]
        if quote and pool.groups:
            best_dark = pool.best_cost(quote)
            if best_dark is not None and best_dark <= sign * reach:
                return Sweep(order, reach, ladder, book.lot, book.rules).run(pool, quote, newer_than)
        if ladder.best is None or (reach - ladder.best) * sign < 0:
            return None
        return Sweep(order, reach, ladder, book.lot, book.rules).run(None, None)

    def _shortfall(self, order: Order, sweep: Sweep | None, *, dealer: bool) -> str | None:
        """The condition that the sweep does not meet, if any."""
        filled = sweep.filled if sweep else 0
        if order.terms.tif == "fok" and order.open:
            if filled < order.lots:
                return "fok"
            if order.odd and not (dealer and dealer_price(self.book, order, sweep)):
                return "fok"
        return "minimum_not_met" if not order.terms.mis and filled < order.minimum else None

    def _carry_out(self, sweep: Sweep, session_price: Price | None, *, resting: bool) -> None:
        book, order = self.book, sweep.order
        for what, other, qty, price in sweep.steps:
            if what == "cancel_oldest":
                book.cancel(other, because(what, other=order.id))
            elif what == "cancel_newest":
                self.ledger.report_cancel(order, qty, because(what, other=other.id))
            elif what == "decrement":
                self.ledger.report_cancel(order, qty, because(what, other=other.id))
                self.ledger.report_cancel(other, qty, because(what, other=order.id))
                book.resize(other, other.open - qty, other.shown, "cancelled")
            else:
                self.fill_resting(order, other, qty, session_price or price, what)
        if sweep.steps:
            status: Status = "filled" if sweep.steps[-1].what in FILLS else "cancelled"
            if resting:
                book.resize(order, sweep.left, 0, status)
            elif sweep.left:
                order.open, order.odd = sweep.left, sweep.left % book.lot
            else:
                self.ledger.finish(order, status)
        for _, other, _, _ in sweep.steps:
            if other.open:
                book.refill(other)

    def fill_resting(self, incoming: Order, resting: Order, qty: int, price: Price, kind: TradeKind) -> None:
        buy, sell = (resting, incoming) if resting.side == "buy" else (incoming, resting)
        managed = (
            bool(incoming.terms.stp) and incoming.type != "cross" and incoming.request.is_managed_with(resting.request)
        )
        self.ledger.trade(buy, sell, qty, price, kind, None, managed)
        self.book.resize(resting, resting.open - qty, resting.shown - (qty if kind == "displayed" else 0), "filled")

    def _drop(self, order: Order, qty: int, code: str) -> None:
        """Cancels shares of an order that is not in the book."""
        self.ledger.report_cancel(order, qty, because(code, lot=self.book.lot, minimum=order.minimum))
        order.open -= qty
        order.odd = order.open % self.book.lot
        if not order.open:
            self.ledger.finish(order, "cancelled")

    def _drop_dark_odd_lot(self, order: Order) -> None:
        if order.odd and order.type not in DISPLAYED_TYPES:
            self._drop(order, order.odd, "dark_odd_lot")

    def _market_resting_price(self, order: Order, sweep: Sweep | None) -> Price:
        """At the cap if that stopped it; otherwise it emptied the other side (3.5)."""
        if self.book.ladders[OPPOSITE[order.side]].best is not None:
            return order.limit
        fills = [step.price for step in sweep.steps if step.what in FILLS] if sweep else []
        sign = SIGN[order.side]
        return less_aggressive(sign, order.limit, passive_tick(fills[-1] if fills else self.ledger.last_sale, sign))

    def _step_away(self, small: Order, skipped: list[tuple[Price, AnyQueue]]) -> None:
        """The dark limits that a small order skipped, and now locks or crosses, move one tick beyond it (4.3)."""
        book, sign = self.book, SIGN[small.side]
        price = book.executable_price(small)
        if price is None or not small.lots or (beyond := add_ticks(price, sign)) <= 0:
            return
        for order in [order for level, queue in skipped if (price - level) * sign >= 0 for order in queue.orders]:
            book.lift(order)
            order.limit = beyond
            book.rest(order)
            self.ledger.record.events.append(SteppedAway(self.ledger.now, self.ledger.symbol, order.id, beyond))

    def _dark_orders_act(self) -> bool:
        """One pass, newest first. True if any order traded or was cancelled."""
        acted = False
        waiting = self._crossing_dark_orders()
        while waiting:
            order = waiting.pop()
            price = self.book.executable_price(order) if order.open else None
            before = self.book.quote
            sweep = self._sweep(order, price, before, newer_than=order.sequence) if price else None
            if sweep and sweep.steps and not self._shortfall(order, sweep, dealer=False):
                conditional = order.minimum or any(step.resting.minimum for step in sweep.steps)
                self._carry_out(sweep, None, resting=True)
                acted = True
                if conditional or self.book.quote != before:
                    waiting = [each for each in self._crossing_dark_orders() if each.sequence < order.sequence]
        return acted

    def _crossing_dark_orders(self) -> list[Order]:
        """Those whose price reaches something on the other side that they are not too small for, oldest first."""
        book, quote = self.book, self.book.quote
        buys, sells = book.pools["buy"].best_cost(quote), book.pools["sell"].best_cost(quote)
        if (buys is None or -buys < min(sells or _FAR, quote.ask or _FAR)) and (sells or _FAR) > (quote.bid or 0):
            return []
        crossing: dict[Side, list[Order]] = {"buy": [], "sell": []}
        reaches_displayed = False
        for side in SIDES:
            pool, other = book.pools[side], OPPOSITE[side]
            own = pool.best_cost(quote)
            if own is None:
                continue
            reached, displayed = book.pools[other].best_cost(quote), book.ladders[other].best
            if displayed and own <= -SIGN[side] * displayed:
                reaches_displayed = True
                reached = SIGN[side] * displayed if reached is None else min(reached, SIGN[side] * displayed)
            if reached is not None and own <= (edge := -reached):
                for _, queues in takewhile(lambda level: level[0] <= edge, pool.levels(quote)):
                    crossing[side] += [order for _, queue in queues for order in queue.orders]
        orders: list[Order] = []
        for side in SIDES:
            facing = crossing[OPPOSITE[side]]
            least = 0 if reaches_displayed or not all(map(_MINIMUM, facing)) else min(map(_MINIMUM, facing), default=0)
            orders += [order for order in crossing[side] if order.size >= least]
        return sorted(orders, key=_BY_TIME)

    @staticmethod
    def _lots_will_rest(order: Order) -> bool:
        return bool(order.lots) and order.terms.tif == "day" and not order.terms.bypass
