"""The resting continuous orders of one symbol, and every change to them that is not a match."""

from engine.book.dark import DarkPool, style_of
from engine.book.ladder import Ladder
from engine.book.ledger import Ledger
from engine.book.odd_lots import OddLots
from engine.book.quotes import Quote, dark_bound, make_quote, within_limit
from engine.book.refills import Refills
from engine.model.commands import DISPLAYED_TYPES, SIGN, Side
from engine.model.events import Cancelled, Refilled
from engine.model.orders import Order, Status
from engine.model.prices import Price
from engine.model.reasons import Reason, because
from engine.model.rulebooks import Rulebook


class Book:
    def __init__(self, ledger: Ledger, rules: Rulebook, refills: Refills) -> None:
        self.ledger = ledger
        self.rules = rules
        self.refills = refills
        self.lot = ledger.lot
        self.bids = Ladder(SIGN["buy"])
        self.asks = Ladder(SIGN["sell"])
        self.ladders: dict[Side, Ladder] = {"buy": self.bids, "sell": self.asks}
        self.pools = {side: DarkPool(sign, rules) for side, sign in SIGN.items()}
        self.odd_lots = {side: OddLots(sign) for side, sign in SIGN.items()}
        self.away: dict[Side, Price | None] = {"buy": None, "sell": None}  # the other markets' best prices
        self.needs_settling = False  # a dark order or an odd lot may now trade, even if the quote has not moved
        self._quote = make_quote(bid=None, ask=None, away_bid=None, away_ask=None)

    @property
    def quote(self) -> Quote:
        quote = self._quote
        if quote.bid != self.bids.best or quote.ask != self.asks.best:
            self._quote = make_quote(self.bids.best, self.asks.best, quote.away_bid, quote.away_ask)
        return self._quote

    def set_away(self, side: Side, price: Price | None) -> None:
        self.away[side] = price
        self._quote = make_quote(self.bids.best, self.asks.best, self.away["buy"], self.away["sell"])
        self.needs_settling = True

    def executable_price(self, order: Order) -> Price | None:
        """Returns the price at which a resting order can trade now, or None for a peg that cannot trade."""
        if order.type in DISPLAYED_TYPES:
            return order.limit
        sign = SIGN[order.side]
        style = style_of(order)
        bound = dark_bound(style.type, style.offset, style.conditional, sign, self.quote, self.rules)
        return within_limit(order.type, sign, bound, order.limit)

    def rest(self, order: Order) -> None:
        """Puts an order into the book, once it has made the trades that it could on arrival."""
        if order.type not in DISPLAYED_TYPES:
            self.pools[order.side].add(order)  # this needs no settling, since only a newer order could trade with it
            return
        board_lot_shares = order.open - order.odd  # `order.lots`, without the cost of a call
        if board_lot_shares:
            if order.terms.display:
                order.shown = self.refills.draw(order, self.lot)
                ledger = self.ledger
                ledger.record.events.append(Refilled(ledger.now, ledger.symbol, order.id, order.shown))
            else:
                order.shown = board_lot_shares
            self.ladders[order.side].add(order)
        if order.odd:
            self.odd_lots[order.side].add(order)
            self.needs_settling = True

    def lift(self, order: Order) -> None:
        """Takes a resting order out of the book, and leaves it open."""
        if order.type not in DISPLAYED_TYPES:
            self.pools[order.side].remove(order)
            self.needs_settling = True  # an order with a minimum interaction size may have been stuck behind it
            return
        has_board_lots = order.open > order.odd
        if has_board_lots:
            self.ladders[order.side].remove(order)
        if order.odd:
            self.odd_lots[order.side].discard(order)
        order.shown = 0

    def cancel(self, order: Order, reason: Reason) -> bool:
        """Cancels a resting order, and returns whether the book may now need settling."""
        ladder = self.ladders[order.side]
        ledger = self.ledger
        if order.shown and not order.odd:  # most cancels: these change nothing for other orders but the quote
            best_before = ladder.best
            ladder.remove(order)
            needs_settling = ladder.best != best_before
        else:
            self.lift(order)
            needs_settling = True
        ledger.record.events.append(Cancelled(ledger.now, ledger.symbol, order.id, order.open, reason))
        ledger.finish(order, "cancelled")
        return needs_settling

    def resize(self, order: Order, open: int, shown: int, emptied: Status) -> None:
        """Changes a resting order's size, and keeps its priority. `emptied` is its status if nothing is left."""
        odd = open % self.lot
        if odd and order.type not in DISPLAYED_TYPES:
            self.ledger.report_cancel(order, odd, because("dark_odd_lot", lot=self.lot))
            open -= odd
            emptied = "cancelled"
        if not open:
            self.lift(order)
            self.ledger.finish(order, emptied)
        elif order.type not in DISPLAYED_TYPES:
            self.pools[order.side].resize(order, open)
            self.needs_settling = True
        else:
            board_lot_shares = open - odd
            shown = min(shown, board_lot_shares)
            if board_lot_shares:
                self.ladders[order.side].resize(order, shown, reserve=board_lot_shares - shown)
            elif order.lots:  # it had board lots, and now has none
                self.ladders[order.side].remove(order)
            if odd:
                self.odd_lots[order.side].add(order)
                self.needs_settling = True
            elif order.odd:  # it had an odd lot, and now has none
                self.odd_lots[order.side].discard(order)
            order.open = open
            order.odd = odd
            order.shown = shown

    def refill(self, order: Order) -> None:
        """An iceberg whose display is empty shows more, and goes to the back of the queue (3.3)."""
        if not order.shown and order.type in DISPLAYED_TYPES and order.lots:
            self.lift(order)
            self.ledger.send_to_back(order)
            self.rest(order)
