"""Why the close differs from the last near price: the price is found again as each cause is added."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import Literal, NamedTuple

from engine.analysis.explaining.answer import Explanation, line, listed, tense, the_call, veiled
from engine.auction.call import Call, depth_of
from engine.auction.price import find_price
from engine.auction.ranks import Entry
from engine.exchange.exchange import Exchange
from engine.model.events import Imbalance
from engine.model.phrases import Phrase, phrase
from engine.model.prices import Price

Cause = Literal["since", "reserve", "dark", "closing_offset", "extension", "limits"]
_UNCOUNTED: tuple[Cause, ...] = ("reserve", "dark", "closing_offset")  # by the near price
_CLAUSES: dict[Cause, str] = {
    "since": "6",
    "reserve": "7.1/reserve",
    "dark": "7.1/dark",
    "closing_offset": "7.2/offsets",
    "extension": "8.3",
    "limits": "8.4/limits",
}


class PriceMove(NamedTuple):
    """One cause takes the price from `before` to `after`. None is no call."""

    cause: Cause
    before: Price | None
    after: Price | None
    qty: int  # the shares of that kind that trade in the call


def last_near(exchange: Exchange) -> Imbalance | None:
    return next((message for message in reversed(exchange.record.messages) if message.full), None)


def moves(exchange: Exchange, call: Call) -> list[PriceMove]:
    """From the last near price to the call's price. With no near price, from that of the visible orders."""
    auction = call.auction
    call_at = exchange.rules.call_at
    message = last_near(exchange)

    def price_of(counts: Callable[[Entry], bool]) -> Price | None:
        buys, sells = (depth_of(filter(counts, side)) for side in (auction.buys, auction.sells))
        found = find_price(buys, sells, auction.last_sale, auction.lot)
        return found.price if found else None

    traded: Counter[str] = Counter()
    for _, buy, sell, qty in call.matches:
        for entry in (buy, sell):
            traded["extension" if entry.since >= call_at else entry.kind] += qty
    left_out = set(_UNCOUNTED)

    def so_far(entry: Entry) -> bool:
        return entry.since < call_at and entry.kind not in left_out

    price = price_of(so_far)
    found = [PriceMove("since", message.near, price, 0)] if message else []
    for cause in _UNCOUNTED:
        left_out.remove(cause)
        found.append(PriceMove(cause, price, price := price_of(so_far), traded[cause]))
    if auction.limits:
        found.append(PriceMove("extension", price, price := price_of(lambda _: True), traded["extension"]))
        found.append(PriceMove("limits", price, call.pricing.price if call.pricing else None, 0))
    return found


def gap_lines(exchange: Exchange, call: Call, *, brief: bool = False) -> Iterator[Phrase]:
    """When `brief`, one sentence at most."""
    message = last_near(exchange)
    found = moves(exchange, call)
    if message and message.near:
        gap = call.price - message.near
        key = "why.gap.above" if gap > 0 else "why.gap.below" if gap < 0 else "why.gap.same"
        headline = line(key, "6", close=call.price, near=message.near, gap=abs(gap), at=message.time)
        causes = [move.cause for move in found if move.before != move.after]
        if brief and gap and causes:
            named = listed([phrase(f"why.cause.{cause}") for cause in causes])
            headline = line("why.gap.brief", _CLAUSES[causes[-1]], gap=headline, causes=named)
        yield headline
    elif not brief:
        yield line("why.gap.blank", "6", at=message.time) if message else line("why.gap.no_near", "6")
    if brief:
        return
    yield line("why.gap.counts", "7.1")
    for move in found:
        if move.qty or move.before != move.after or move.cause == "since":
            key = "why.move.none" if move.before == move.after else "why.move.some"
            effect = phrase(key, before=_price(move.before), after=_price(move.after))
            yield line(f"why.gap.{move.cause}", _CLAUSES[move.cause], effect=effect, qty=move.qty)


def _price(price: Price | None) -> Phrase:
    return phrase("why.move.price" if price else "why.move.no_call", price=price)


def explain_gap(exchange: Exchange, *, public: bool = False) -> Explanation:
    title = phrase(f"why.title.gap.{tense(exchange)}")
    if exchange.day.instrument.kind != "equity":
        return Explanation(title, [line("why.order.no_call", "2.6")])
    if veiled(exchange, public) or not (call := the_call(exchange)):
        return Explanation(title, [line("why.gap.counts", "7.1"), line("why.public.hidden", "5")])
    return Explanation(title, list(gap_lines(exchange, call)))
