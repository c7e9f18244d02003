"""What each field of the latest imbalance message says, and how it came to its value."""

from bisect import bisect_right
from collections.abc import Iterator

from engine.analysis.explaining.answer import BOOK_IS_HIDDEN, HAS_NO_CALL, Explanation, line, veiled
from engine.analysis.explaining.pricing import (
    TESTS_IN_GENERAL,
    deciding_clause,
    deciding_test,
    no_call_clause,
    sides_at,
    tests,
)
from engine.auction.price import find_price
from engine.exchange.exchange import Exchange
from engine.exchange.snapshots import MessageBook
from engine.model.commands import SIGN
from engine.model.events import Imbalance
from engine.model.phrases import Phrase, PublicText, phrase

FIELDS = ("symbol", "reference", "side", "qty", "paired", "market_side", "market_qty", "near", "far", "variation")
_SHORT_MESSAGE = FIELDS[:4]
_COUNTED = ("reference", "side", "qty")  # these depend on which LOC orders the message counts


def explain_field(
    exchange: Exchange, field: str, message: Imbalance | None = None, *, public: bool = False
) -> Explanation:
    """Explains one of the FIELDS in that message, or in the latest message if none is given."""
    rules = exchange.rules
    name = phrase(f"why.field.{field}")
    meaning = line(f"why.meaning.{field}", "6/imbalance" if field in _COUNTED else "6")
    if exchange.day.instrument.kind != "equity":
        return Explanation(name, [HAS_NO_CALL])
    if not exchange.record.messages:
        return Explanation(name, [meaning, line("why.public.no_message", "6", at=rules.imbalance_from)])
    message, book = _message_and_book(exchange, message)
    title = phrase("why.title.field", field=name, at=message.time)
    if not message.full and field not in _SHORT_MESSAGE:
        return Explanation(title, [line("why.value.not_sent", "8.2" if rules.modern_close else "6"), meaning])
    return Explanation(title, [*_value(exchange, field, message, book, veiled(exchange, public)), meaning])


def _message_and_book(exchange: Exchange, asked: Imbalance | None) -> tuple[Imbalance, MessageBook]:
    """Returns this exchange's message as of the time of `asked`, or else its latest, with the book behind it."""
    record = exchange.record
    place = -1
    if asked:
        place = bisect_right(record.messages, asked.time, key=lambda message: message.time) - 1
    return record.messages[place], record.message_books[place]


def _value(exchange: Exchange, field: str, message: Imbalance, book: MessageBook, hidden: bool) -> Iterator[Phrase]:
    if field == "symbol":
        yield line("why.value.symbol", "6", symbol=PublicText(message.symbol))
    elif field == "reference":
        yield _reference(exchange, message, book)
    elif field in ("near", "far"):
        yield from _indicative(exchange, field, message, book, hidden)
    elif field == "variation":
        key = "why.value.variation" if message.near else "why.value.no_variation"
        yield line(key, "6", near=message.near, reference=message.reference, variation=message.variation)
    elif field in ("market_side", "market_qty"):
        yield from _market_imbalance(message, book, hidden)
    else:
        yield from _imbalance_or_paired(field, message, book, hidden)


def _reference(exchange: Exchange, message: Imbalance, book: MessageBook) -> Phrase:
    if message.time >= exchange.rules.call_at:
        return line("why.value.extension_reference", "8.2", price=message.reference)
    if book.bid and book.ask:
        return line("why.value.midpoint", "5", price=message.reference, bid=book.bid, ask=book.ask)
    return line("why.value.one_sided", "5/one_sided", price=message.reference, bid=book.bid, ask=book.ask)


def _market_imbalance(message: Imbalance, book: MessageBook, hidden: bool) -> Iterator[Phrase]:
    side = message.market_side or "even"
    yield line(f"why.value.market.{side}", "6", qty=message.market_qty)
    if not hidden:
        buys, sells = book.closing
        yield line("why.value.market_totals", "6", buys=buys.market, sells=sells.market)


def _imbalance_or_paired(field: str, message: Imbalance, book: MessageBook, hidden: bool) -> Iterator[Phrase]:
    if field == "paired":
        yield line("why.value.paired", "6", qty=message.paired)
    else:
        side = message.side or "even"
        yield line(f"why.value.imbalance.{side}", "6/imbalance", qty=message.qty)
    # A ten-field message gives both totals away. The short one gives only their difference.
    if message.full or not hidden:
        buys, sells = book.closing
        price = message.reference
        demand = buys.at(price, SIGN["buy"])
        supply = sells.at(price, SIGN["sell"])
        yield line("why.value.totals", "6/imbalance", buys=demand, sells=supply, price=price)


def _indicative(
    exchange: Exchange, field: str, message: Imbalance, book: MessageBook, hidden: bool
) -> Iterator[Phrase]:
    buys, sells = book.near_depth() if field == "near" else book.closing
    pricing = find_price(buys, sells, book.last_sale, exchange.book.lot)
    if pricing is None:
        # Whether any odd lots meet is part of the hidden book.
        clause = "7.2/no_call" if hidden else no_call_clause(buys, sells)
        yield line("why.value.blank", clause, lot=exchange.book.lot)
        return
    value = line(f"why.value.{field}", "6", price=pricing.price, reference=message.reference)
    if hidden:
        yield value
        yield from TESTS_IN_GENERAL
        yield BOOK_IS_HIDDEN
        return
    yield line("why.value.decided", deciding_clause(pricing), value=value, **deciding_test(pricing))
    yield from tests(pricing, buys, sells, book.last_sale)
    yield sides_at(buys, sells, pricing.price)
