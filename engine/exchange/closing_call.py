"""Between the books and the pure call: who takes part (7.1), and what the call leaves (3.7, 7.6, 7.7)."""

from collections import Counter
from collections.abc import Iterator, Sequence
from operator import attrgetter
from typing import Literal, cast

from engine.auction.call import Call
from engine.auction.imbalance import pegged_price
from engine.auction.ranks import Entry, EntryKind
from engine.auction.tiers import Match
from engine.book.book import Book
from engine.book.ledger import Ledger
from engine.book.quotes import less_aggressive
from engine.model.commands import CLOSING_TYPES, DISPLAYED_TYPES, PEG_TYPES, SIGN, OrderType, Side, Terms
from engine.model.orders import Order
from engine.model.packing import packed
from engine.model.prices import Price
from engine.model.reasons import because
from engine.model.rulebooks import Rulebook

_BLOCK = 256  # matches; so few stay in the processor's cache
_BUY_ID = attrgetter("buy.order.id")
_SELL_ID = attrgetter("sell.order.id")


def left_out(type: OrderType, terms: Terms, rules: Rulebook) -> Literal["peg", "dark", "minimum"] | None:
    """Returns why an open order takes no part in the call, or None if it takes part."""
    if type in PEG_TYPES:
        return "peg"
    if type == "dark" and not rules.dark_in_call:
        return "dark"
    return "minimum" if type == "dark" and (terms.min_qty or terms.mis) else None


def counts_at(kind: str, side: Side, limit: Price, reference: Price, own_best: Price | None) -> Price:
    """Returns the price at which an entry of that kind counts. `own_best` is its own side's bid or ask."""
    if kind == "pegged_loc":
        return pegged_price(limit, SIGN[side], reference)
    if kind in ("dark", "closing_offset") and own_best:
        return less_aggressive(SIGN[side], limit, own_best)
    return limit


def entry_of(order: Order, book: Book, reference: Price) -> Entry:
    """Returns the entry of a closing order or a dark limit."""
    kind = "pegged_loc" if order.pegged else cast(EntryKind, order.type)
    price = counts_at(kind, order.side, order.limit, reference, book.ladders[order.side].best)
    return packed(Entry, (order.request, kind, order.open, price, order.limit, order.sequence, order.since))


def entries(book: Book, reference: Price) -> dict[Side, list[Entry]]:
    sides: dict[Side, list[Entry]] = {"buy": [], "sell": []}
    for order in book.ledger.open.values():
        type = order.type
        limit = order.limit
        add = sides[order.side].append
        if type in DISPLAYED_TYPES:
            if order.shown:
                add(packed(Entry, (order.request, "displayed", order.shown, limit, limit, order.sequence, order.since)))
            if reserve := order.open - order.odd - order.shown:
                add(packed(Entry, (order.request, "reserve", reserve, limit, limit, order.sequence, order.since)))
        elif type in CLOSING_TYPES or not left_out(type, order.terms, book.rules):
            add(entry_of(order, book, reference))
    return sides


def print_call(book: Book, call: Call) -> None:
    continuous_fills = _report_trades(book.ledger, call)
    book.ledger.last_sale = call.price
    _take_from_book(book, continuous_fills)
    book.ledger.expire(CLOSING_TYPES)


def _report_trades(ledger: Ledger, call: Call) -> Counter[Order]:
    """Takes the closing orders' fills from their open shares. Returns the continuous orders' fills, not yet taken."""
    price = call.price
    taken: Counter[Order] = Counter()
    for match, buyer, seller in _with_their_orders(ledger, call.matches):
        qty = match.qty
        suppressed = buyer.terms.stp is not None and call.suppresses(match)
        ledger.trade(buyer, seller, qty, price, "call", match.tier, suppressed)
        if buyer.type in CLOSING_TYPES:
            buyer.open -= qty
        else:
            taken[buyer] += qty
        if seller.type in CLOSING_TYPES:
            seller.open -= qty
        else:
            taken[seller] += qty
    return taken


def _with_their_orders(ledger: Ledger, matches: Sequence[Match]) -> Iterator[tuple[Match, Order, Order]]:
    """Yields each match with its buyer and its seller.

    A large call meets its orders all over memory. Looked up a block at a time, several are fetched at once.
    """
    find = ledger.open.__getitem__
    for start in range(0, len(matches), _BLOCK):
        block = matches[start : start + _BLOCK]
        buy_ids = list(map(_BUY_ID, block))
        sell_ids = list(map(_SELL_ID, block))
        buyers = list(map(find, buy_ids))
        sellers = list(map(find, sell_ids))
        yield from zip(block, buyers, sellers, strict=True)


def _take_from_book(book: Book, fills: Counter[Order]) -> None:
    """The call trades share for share, but the book holds only board lots. So the rest of a broken lot goes too."""
    for order, qty in fills.items():
        rest_of_lot = -qty % book.lot
        if rest_of_lot:
            book.ledger.report_cancel(order, rest_of_lot, because("call_odd_lot", lot=book.lot))
        gone = qty + rest_of_lot
        shown = max(0, order.shown - gone)
        book.resize(order, order.open - gone, shown, "cancelled" if rest_of_lot else "filled")
    for order in fills:
        book.refill(order)
