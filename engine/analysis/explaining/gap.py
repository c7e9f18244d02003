"""Why the close differs from the last near price: the price is found again as each cause is added."""

from collections import Counter
from collections.abc import Iterator
from typing import Literal, NamedTuple

from engine.analysis.explaining.answer import (
    BOOK_IS_HIDDEN,
    HAS_NO_CALL,
    Explanation,
    line,
    listed,
    tense,
    visible_call,
)
from engine.auction.call import Auction, Call, depth_of
from engine.auction.price import find_price
from engine.auction.ranks import Entry
from engine.exchange.exchange import Exchange
from engine.model.events import Imbalance
from engine.model.phrases import Phrase, phrase
from engine.model.prices import Price
from engine.model.times import Time

# "since" stands for all that changed in the visible orders since the last near price was published.
Cause = Literal["since", "reserve", "dark", "closing_offset", "extension", "limits"]
_UNCOUNTED: tuple[Cause, ...] = ("reserve", "dark", "closing_offset")  # what the near price leaves out
_CLAUSES: dict[Cause, str] = {
    "since": "6",
    "reserve": "7.1/reserve",
    "dark": "7.1/dark",
    "closing_offset": "7.2/offsets",
    "extension": "8.3",
    "limits": "8.4/limits",
}
_WHAT_NEAR_COUNTS = line("why.gap.counts", "7.1")


class PriceMove(NamedTuple):
    """One cause takes the price from `before` to `after`. A price of None means that nothing would trade."""

    cause: Cause
    before: Price | None
    after: Price | None
    qty: int  # the shares of that kind that trade in the call


def last_near(exchange: Exchange) -> Imbalance | None:
    return next((message for message in reversed(exchange.record.messages) if message.full), None)


def moves(exchange: Exchange, call: Call) -> list[PriceMove]:
    """Returns the steps from the last near price to the call's price.

    With no near price, they start from the price that the visible orders give.
    """
    auction = call.auction
    call_at = exchange.rules.call_at

    def cause_of(entry: Entry) -> str:
        return "extension" if entry.since >= call_at else entry.kind

    def price_without(causes: set[Cause]) -> Price | None:
        buys = [entry for entry in auction.buys if cause_of(entry) not in causes]
        sells = [entry for entry in auction.sells if cause_of(entry) not in causes]
        return _price_beyond_limits(auction._replace(buys=buys, sells=sells))

    traded: Counter[str] = Counter()
    for match in call.matches:
        traded[cause_of(match.buy)] += match.qty
        traded[cause_of(match.sell)] += match.qty

    left_out: set[Cause] = {*_UNCOUNTED, "extension"}
    price = price_without(left_out)
    steps = []
    if message := last_near(exchange):
        steps.append(PriceMove("since", message.near, price, qty=0))
    to_add = list(_UNCOUNTED)
    if auction.limits:
        to_add.append("extension")
    for cause in to_add:
        left_out.remove(cause)
        moved_to = price_without(left_out)
        steps.append(PriceMove(cause, price, moved_to, traded[cause]))
        price = moved_to
    if auction.limits:
        steps.append(PriceMove("limits", price, call.pricing.price if call.pricing else None, qty=0))
    return steps


def _price_beyond_limits(auction: Auction) -> Price | None:
    """Returns the price that the auction would have without acceptance limits."""
    pricing = find_price(depth_of(auction.buys), depth_of(auction.sells), auction.last_sale, auction.lot)
    return pricing.price if pricing else None


def gap_in_brief(exchange: Exchange, call: Call) -> Phrase | None:
    """Returns the gap and its causes in one sentence, or None if there was no near price."""
    message = last_near(exchange)
    if message is None or message.near is None:
        return None
    headline = _headline(call, message.near, message.time)
    if call.price == message.near:
        return headline
    causes = [move.cause for move in moves(exchange, call) if move.before != move.after]
    if not causes:
        return headline
    named = listed([phrase(f"why.cause.{cause}") for cause in causes])
    return line("why.gap.brief", _CLAUSES[causes[-1]], gap=headline, causes=named)


def _headline(call: Call, near: Price, published_at: Time) -> Phrase:
    if call.price > near:
        key = "why.gap.above"
    elif call.price < near:
        key = "why.gap.below"
    else:
        key = "why.gap.same"
    return line(key, "6", close=call.price, near=near, gap=abs(call.price - near), at=published_at)


def _gap_in_full(exchange: Exchange, call: Call) -> Iterator[Phrase]:
    message = last_near(exchange)
    if message is None:
        yield line("why.gap.no_near", "6")
    elif message.near is None:
        yield line("why.gap.blank", "6", at=message.time)
    else:
        yield _headline(call, message.near, message.time)
    yield _WHAT_NEAR_COUNTS
    for move in moves(exchange, call):
        moved = move.before != move.after
        if moved or move.qty or move.cause == "since":
            key = "why.move.some" if moved else "why.move.none"
            effect = phrase(key, before=_price(move.before), after=_price(move.after))
            yield line(f"why.gap.{move.cause}", _CLAUSES[move.cause], effect=effect, qty=move.qty)


def _price(price: Price | None) -> Phrase:
    return phrase("why.move.price" if price else "why.move.no_call", price=price)


def explain_gap(exchange: Exchange, *, public: bool = False) -> Explanation:
    title = phrase(f"why.title.gap.{tense(exchange)}")
    if exchange.day.instrument.kind != "equity":
        return Explanation(title, [HAS_NO_CALL])
    call = visible_call(exchange, public)
    if call is None:
        return Explanation(title, [_WHAT_NEAR_COUNTS, BOOK_IS_HIDDEN])
    return Explanation(title, list(_gap_in_full(exchange, call)))
