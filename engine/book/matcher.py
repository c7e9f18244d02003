"""Continuous matching: all that happens from an accepted order's arrival until nothing more can trade."""

from engine.book.book import Book
from engine.book.dealer import deal_incoming, deal_waiting, dealer_price
from engine.book.execution import carry_out
from engine.book.queue import AnyQueue
from engine.book.quotes import Quote, cap, dark_bound, less_aggressive, seeking_bound, within_limit
from engine.book.record import QuoteChange
from engine.book.repricing import match_repriced
from engine.book.sweep import FILLS, Sweep, plan_sweep
from engine.model.commands import DISPLAYED_TYPES, OPPOSITE, PLAIN, SEEKING_TYPES, SIGN
from engine.model.events import SteppedAway
from engine.model.orders import Order
from engine.model.packing import packed
from engine.model.prices import Price, add_ticks, passive_tick
from engine.model.reasons import because


class Matcher:
    """The matcher rejects no order. The exchange's entry rules have already decided which orders it gets."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self.ledger = book.ledger
        # The bid and ask when the book was last settled.
        self._bid: Price | None = None
        self._ask: Price | None = None

    def rest_if_passive(self, order: Order) -> bool:
        """Rests a plain board-lot order that meets nothing, as most do. For any other order it only returns False."""
        book = self.book
        plain = order.terms is PLAIN or order.terms == PLAIN  # `is` is quicker, and is true of most orders
        if order.type != "limit" or order.open % book.lot or not plain:
            return False
        if order.side == "buy":
            ladder = book.bids
            facing_pool = book.pools["sell"]
            ask = book.asks.best
            if ask and order.limit >= ask:
                return False
        else:
            ladder = book.asks
            facing_pool = book.pools["buy"]
            bid = book.bids.best
            if bid and order.limit <= bid:
                return False
        if facing_pool.groups:
            dark_cost = facing_pool.best_cost(book.quote)
            if dark_cost is not None and dark_cost <= ladder.sign * order.limit:
                return False
        order.shown = order.open
        best_before = ladder.best
        ladder.add(order)
        if ladder.best != best_before:
            self.settle()
        return True

    def enter(self, order: Order, session_price: Price | None = None, quote: Quote | None = None) -> None:
        """Takes an order that is not in the book: a new one, or one whose amend lost its priority.

        With `session_price`, the extended session is on: only displayed orders trade, and only at that price (9.1).
        With `quote`, the resting dark orders are priced from it and not from the book as it stands.
        """
        book = self.book
        terms = order.terms
        unpriced = not order.limit
        if unpriced:
            order.limit = cap(SIGN[order.side], book.quote, self.ledger.last_sale)
        order.odd = order.open % book.lot
        if order.odd:
            self._drop_dark_odd_lot(order)

        sweep = self._plan(order, session_price, quote) if order.open else None
        unmet = None  # the code of a size condition that the sweep fails
        if terms.tif == "fok" or terms.min_qty:
            unmet = self._unmet_condition(order, sweep, dealer_is_open=session_price is None)
        if unmet == "fok":
            self._drop(order, order.open, "fok")
        elif sweep and not unmet:
            carry_out(book, sweep, session_price)
            if order.odd:
                self._drop_dark_odd_lot(order)  # a self-trade decrement may leave an odd part

        may_rest = terms.tif == "day" and not terms.bypass
        if order.odd and session_price is None:
            rests_with_its_lots = may_rest and order.lots > 0
            if not rests_with_its_lots:
                deal_incoming(book, order)
        if not order.open:
            return
        if not may_rest:
            why_not_resting = "bypass" if terms.tif == "day" else "ioc"
            self._drop(order, order.open, unmet or why_not_resting)
            return
        if unpriced and order.type == "market":
            order.limit = self._market_resting_price(order, sweep)
        book.rest(order)
        if sweep and sweep.too_small_for:
            self._step_away(order, sweep.too_small_for)

    def settle(self, trading: bool = True) -> None:
        """Follows each command. Repriced dark orders trade (4.2), the dealer fills, and a new quote is recorded."""
        book = self.book
        if not book.needs_settling and book.bids.best == self._bid and book.asks.best == self._ask:
            return
        if trading:
            if book.pools["buy"].groups or book.pools["sell"].groups:
                match_repriced(book)
            if book.odd_lots["buy"].places or book.odd_lots["sell"].places:
                deal_waiting(book)
        book.needs_settling = False
        bid = book.bids.best
        ask = book.asks.best
        quote_moved = bid != self._bid or ask != self._ask
        if trading and quote_moved and bid and ask:
            record = self.ledger.record
            record.quotes.append(packed(QuoteChange, (self.ledger.now, bid, ask, len(record.tape))))
        self._bid = bid
        self._ask = ask

    def _reach(self, order: Order) -> Price | None:
        """Returns the worst price at which the order may trade now, or None for a peg that cannot (4.1, 4.4)."""
        if order.type in DISPLAYED_TYPES:
            return order.limit
        sign = SIGN[order.side]
        book = self.book
        if order.type in SEEKING_TYPES:
            return less_aggressive(sign, seeking_bound(order.type, sign, book.quote), order.limit)
        conditional = False  # a size condition holds back only the price at which an order rests
        bound = dark_bound(order.type, order.terms.offset, conditional, sign, book.quote, book.rules)
        return within_limit(order.type, sign, bound, order.limit)

    def _plan(self, order: Order, session_price: Price | None, quote: Quote | None) -> Sweep | None:
        book = self.book
        reach = self._reach(order)
        if reach is None:
            return None
        if session_price:
            reaches = order.type in DISPLAYED_TYPES and (reach - session_price) * SIGN[order.side] >= 0
            return plan_sweep(book, order, session_price, quote=None) if reaches else None
        if order.terms.tif == "fok" and self._shares_within(order, reach, quote or book.quote) < order.lots:
            return None  # the totals show that it cannot fill, which spares a walk through the orders
        if order.terms.bypass or not book.pools[OPPOSITE[order.side]].groups:  # it meets no dark order
            return plan_sweep(book, order, reach, quote=None)
        return plan_sweep(book, order, reach, quote or book.quote)

    def _shares_within(self, order: Order, reach: Price, quote: Quote) -> int:
        """Counts the opposite shares within reach. Counting stops once there are enough to fill the order."""
        ladder = self.book.ladders[OPPOSITE[order.side]]
        pool = self.book.pools[OPPOSITE[order.side]]
        sign = SIGN[order.side]
        shares = 0
        for cost in ladder.costs:
            if cost > sign * reach or shares >= order.lots:
                break
            price = sign * cost
            shares += ladder.shown[price] + ladder.reserves.get(price, 0)
        if shares < order.lots:
            shares += pool.shares_within(quote, sign * reach, enough=order.lots - shares)
        return shares

    def _unmet_condition(self, order: Order, sweep: Sweep | None, *, dealer_is_open: bool) -> str | None:
        """Returns a reason's code if the sweep fills too little for the order's FOK or its minimum (3.5, 4.5)."""
        filled = sweep.filled if sweep else 0
        terms = order.terms
        if terms.tif == "fok" and order.open:
            odd_part_fills = not order.odd or (dealer_is_open and dealer_price(self.book, order, sweep))
            if filled < order.lots or not odd_part_fills:
                return "fok"
        return "minimum_not_met" if terms.min_qty and not order.minimum_is_met(filled) else None

    def _drop(self, order: Order, qty: int, code: str) -> None:
        """Cancels shares of an order that is not in the book."""
        self.ledger.report_cancel(order, qty, because(code, lot=self.book.lot, minimum=order.minimum))
        order.open -= qty
        order.odd = order.open % self.book.lot
        if not order.open:
            self.ledger.finish(order, "cancelled")

    def _drop_dark_odd_lot(self, order: Order) -> None:
        if order.type not in DISPLAYED_TYPES:
            self._drop(order, order.odd, "dark_odd_lot")

    def _market_resting_price(self, order: Order, sweep: Sweep | None) -> Price:
        """A market order rests at its cap if that stopped it, or at its last fill if it emptied the book (3.5)."""
        if self.book.ladders[OPPOSITE[order.side]].best is not None:
            return order.limit
        fills = [step.price for step in sweep.steps if step.what in FILLS] if sweep else []
        sign = SIGN[order.side]
        last_price = fills[-1] if fills else self.ledger.last_sale
        return less_aggressive(sign, order.limit, passive_tick(last_price, sign))

    def _step_away(self, small: Order, skipped: list[tuple[Price, AnyQueue]]) -> None:
        """The dark limits that a small order skipped, and now locks or crosses, move one tick beyond it (4.3)."""
        book = self.book
        sign = SIGN[small.side]
        price = book.executable_price(small)
        if price is None or not small.lots:
            return
        new_limit = add_ticks(price, sign)
        if new_limit <= 0:
            return
        in_the_way: list[Order] = []
        for dark_price, queue in skipped:
            if (price - dark_price) * sign >= 0:
                in_the_way += queue.orders
        for order in in_the_way:
            book.lift(order)
            order.limit = new_limit
            book.rest(order)
            self.ledger.record.events.append(SteppedAway(self.ledger.now, self.ledger.symbol, order.id, new_limit))
