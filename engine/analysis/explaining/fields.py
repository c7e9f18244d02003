"""What each field of the latest imbalance message says, and how it came to its value."""

from collections.abc import Iterator

from engine.analysis.explaining.answer import Explanation, line, veiled
from engine.analysis.explaining.pricing import TESTS_IN_GENERAL, deciding_clause, deciding_test, tests
from engine.auction.price import find_price
from engine.exchange.exchange import Exchange
from engine.exchange.snapshots import MessageBook
from engine.model.commands import SIGN
from engine.model.events import Imbalance
from engine.model.phrases import Phrase, phrase

FIELDS = ("symbol", "reference", "side", "qty", "paired", "market_side", "market_qty", "near", "far", "variation")
_SHORT_MESSAGE = FIELDS[:4]
_COUNTED = ("reference", "side", "qty")  # their meaning is which LOC orders count


def explain_field(
    exchange: Exchange, field: str, message: Imbalance | None = None, *, public: bool = False
) -> Explanation:
    """`field` is one of FIELDS. The message is the latest, unless one is given."""
    messages = exchange.record.messages
    rules = exchange.rules
    name = phrase(f"why.field.{field}")
    meaning = line(f"why.meaning.{field}", "6/imbalance" if field in _COUNTED else "6")
    if exchange.day.instrument.kind != "equity":
        return Explanation(name, [line("why.order.no_call", "2.6")])
    if not messages:
        return Explanation(name, [meaning, line("why.public.no_message", "6", at=rules.imbalance_from)])
    place = max((n for n, each in enumerate(messages) if message and each.time <= message.time), default=-1)
    message = messages[place]
    book = exchange.record.message_books[place]
    title = phrase("why.title.field", field=name, at=message.time)
    if not message.full and field not in _SHORT_MESSAGE:
        return Explanation(title, [line("why.value.not_sent", "8.2" if rules.modern_close else "6"), meaning])
    if field in ("near", "far"):
        return Explanation(title, [*_indicative(exchange, field, message, book, veiled(exchange, public)), meaning])
    return Explanation(title, [*_value(exchange, field, message, book, veiled(exchange, public)), meaning])


def _value(exchange: Exchange, field: str, message: Imbalance, book: MessageBook, hidden: bool) -> Iterator[Phrase]:
    buys, sells = book.closing
    if field == "symbol":
        yield line("why.value.symbol", "6", symbol=message.symbol)
    elif field == "reference":
        if message.time >= exchange.rules.call_at:
            yield line("why.value.extension_reference", "8.2", price=message.reference)
        else:
            key, clause = (
                ("why.value.midpoint", "5") if book.bid and book.ask else ("why.value.one_sided", "5/one_sided")
            )
            yield line(key, clause, price=message.reference, bid=book.bid, ask=book.ask)
    elif field == "variation":
        key = "why.value.variation" if message.near else "why.value.no_variation"
        yield line(key, "6", near=message.near, reference=message.reference, variation=message.variation)
    elif field in ("market_side", "market_qty"):
        yield _difference("market", message.market_side, message.market_qty)
        if not hidden:
            yield line("why.value.market_totals", "6", buys=buys.market, sells=sells.market)
    else:
        if field == "paired":
            yield line("why.value.paired", "6", qty=message.paired)
        else:
            yield _difference("imbalance", message.side, message.qty)
        # A ten-field message gives both totals away. The short one gives only their difference.
        if message.full or not hidden:
            demand, supply = (
                side.at(message.reference, sign) for side, sign in zip((buys, sells), SIGN.values(), strict=True)
            )
            yield line("why.value.totals", "6/imbalance", buys=demand, sells=supply, price=message.reference)


def _difference(name: str, side: str | None, qty: int) -> Phrase:
    return line(f"why.value.{name}.{side or 'even'}", "6/imbalance" if name == "imbalance" else "6", qty=qty)


def _indicative(
    exchange: Exchange, field: str, message: Imbalance, book: MessageBook, hidden: bool
) -> Iterator[Phrase]:
    buys, sells = book.closing
    if field == "near":
        buys = buys.plus(book.displayed[0])
        sells = sells.plus(book.displayed[1])
    pricing = find_price(buys, sells, book.last_sale, exchange.book.lot)
    if pricing is None:
        yield line("why.value.blank", "7.2/no_call", lot=exchange.book.lot)
        return
    price = pricing.price
    value = line(f"why.value.{field}", "6", price=price, reference=message.reference)
    if hidden:
        yield from (value, *TESTS_IN_GENERAL, line("why.public.hidden", "5"))
        return
    yield line("why.value.decided", deciding_clause(pricing), value=value, **deciding_test(pricing))
    yield from tests(pricing, buys, sells, book.last_sale)
    yield line("why.price.sides", "7.1", demand=buys.at(price, 1), supply=sells.at(price, -1), price=price)
