"""Why an order stands or ended as it does."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from engine.analysis.explaining import ranking
from engine.analysis.explaining.answer import (
    BOOK_IS_HIDDEN,
    HAS_NO_CALL,
    NOT_PUBLIC,
    Explanation,
    describe,
    line,
    tense,
    the_call,
    veiled,
)
from engine.analysis.explaining.close import extension_clause
from engine.analysis.explaining.order_life import history_of, life_outside_call, special_terms
from engine.analysis.explaining.rejections import explain_rejection
from engine.analysis.explaining.remedies import find_remedies, would_have_crossed
from engine.analysis.preview import call_to_come, would_extend
from engine.analysis.viewer import TRAINER_VIEW, Viewer
from engine.auction.call import Call
from engine.auction.ranks import Entry
from engine.exchange.closing_call import left_out
from engine.exchange.exchange import Exchange
from engine.model.commands import CLOSING_TYPES, OPPOSITE, SIGN
from engine.model.events import Event, Rejected
from engine.model.orders import OrderState
from engine.model.phrases import OrderId, Phrase, PublicText, phrase
from engine.model.prices import Price


def entries_of(call: Call, order: OrderState) -> list[Entry]:
    return [entry for entry in call.auction.entries(order.request.side) if entry.order.id == order.request.id]


def explain_order(exchange: Exchange, id: str, viewer: Viewer = TRAINER_VIEW, *, what_if: bool = True) -> Explanation:
    """Explains an order, or its rejection if it was never accepted. Leaving out `what_if` saves most of the time."""
    order = exchange.order(id)
    history = history_of(exchange, id)
    if order is None:
        return _never_accepted(exchange, id, history, viewer)
    if viewer.public and not viewer.owns(order.request):
        return _from_the_call_alone(exchange, order)

    title = _title(order)
    background = [*life_outside_call(order, history), *special_terms(exchange, order, history)]
    if veiled(exchange, viewer.public):
        return Explanation(title, [*_from_what_is_published(exchange, order), *background])
    call = the_call(exchange) if order.status == "open" or exchange.call else None
    entries = entries_of(call, order) if call else []
    if call is None or not entries:
        return Explanation(title, [*_outside_call(exchange, order), *background])

    lines = [*_in_call(exchange, call, entries), *background]
    missed = sum(entry.qty for entry in entries) - ranking.filled_in(call, id)
    if not missed:
        return Explanation(title, lines)
    if exchange.call:
        lines += _after_the_call(order, missed)
    if not what_if:
        return Explanation(title, lines)
    remedies = list(_remedies(exchange, call, entries, history))
    if not remedies:
        lines.append(phrase("why.remedy.none"))
    return Explanation(title, lines, remedies)


def _never_accepted(exchange: Exchange, id: str, history: Sequence[Event], viewer: Viewer) -> Explanation:
    if history and isinstance(history[-1], Rejected):
        return explain_rejection(exchange, history[-1], viewer)
    if viewer.public:
        return NOT_PUBLIC
    title = phrase("why.title.some_order", id=OrderId(id))
    return Explanation(title, [phrase("why.order.unknown", id=OrderId(id))])


def _from_the_call_alone(exchange: Exchange, order: OrderState) -> Explanation:
    """Explains somebody else's order in public. Only its part in a call that has run can be shown."""
    if exchange.call and (entries := entries_of(exchange.call, order)):
        return Explanation(_title(order), ranking.account(exchange.call, entries, "ran", exchange.reference))
    return NOT_PUBLIC


def _title(order: OrderState) -> Phrase:
    """Returns a title with the order's current size and limit. An order sent with no price is shown with none."""
    request = order.request
    as_amended = replace(request, qty=order.size, price=order.limit if request.price else None)
    return phrase("why.title.order", id=OrderId(request.id), order=describe(as_amended))


def _in_call(exchange: Exchange, call: Call, entries: Sequence[Entry]) -> Iterator[Phrase]:
    yield from ranking.account(call, entries, tense(exchange), exchange.reference)
    if exchange.call is None and would_extend(exchange, call):
        clause = extension_clause(exchange, call.price)
        yield line("why.order.would_extend", clause, until=exchange.rules.extension_until)


def _after_the_call(order: OrderState, missed: int) -> Iterator[Phrase]:
    """Says what became of the shares that missed the call."""
    if order.request.type in CLOSING_TYPES:
        yield line("why.order.expired", "7.7", qty=missed)
    elif order.open:
        yield line("why.order.stays", "7.7", qty=order.open)


def _remedies(exchange: Exchange, call: Call, entries: Sequence[Entry], history: Sequence[Event]) -> Iterator[Phrase]:
    order = entries[0].order
    for remedy in find_remedies(exchange, call, entries, history):
        yield remedy.phrase
        if remedy.kind == "companion" and (met := would_have_crossed(call, order, remedy.limit)):
            yield line("why.remedy.would_cross", "3.1", limit=remedy.limit, price=met, side=OPPOSITE[order.side])


def _left_out(exchange: Exchange, order: OrderState) -> Phrase | None:
    """Says why an open order of this kind takes no part in the call, or returns None if it takes part."""
    if exchange.day.instrument.kind != "equity":
        return HAS_NO_CALL
    cause = left_out(order.request.type, order.terms, exchange.rules)
    if cause is None:
        return None
    clause = "7.1/minimum" if cause == "minimum" else "7.1/dark"
    return line(f"why.order.{cause}_left_out", clause, rules=PublicText(exchange.rules.name))


def _in_queue(exchange: Exchange, order: OrderState) -> Iterator[Phrase]:
    """Says where the order's displayed shares stand in the queue, using only the public book."""
    if not (order.shown and order.limit and exchange.now < exchange.rules.call_at):
        return
    side = order.request.side
    view = exchange.view(order.request.owner)
    levels = view.bids if side == "buy" else view.asks
    opposite = view.ask if side == "buy" else view.bid
    yield line(
        "why.order.resting" if opposite else "why.order.resting_alone",
        "3.1",
        limit=order.limit,
        better=sum(qty for price, qty in levels.items() if (price - order.limit) * SIGN[side] > 0),
        beside=levels[order.limit] - order.shown,
        side=OPPOSITE[side],
        opposite=opposite,
    )


def _outside_call(exchange: Exchange, order: OrderState) -> Iterator[Phrase]:
    yield phrase(f"why.status.{order.status}", filled=order.filled, open=order.open, since=order.since)
    if order.open:
        yield from _in_queue(exchange, order)
        if why_not := _left_out(exchange, order):
            yield why_not
    if order.request.time >= exchange.rules.session_from:
        yield line("why.trade.session", "9.1", price=order.limit)


def _awaits_the_call(exchange: Exchange, order: OrderState) -> bool:
    if not order.open or not call_to_come(exchange) or _left_out(exchange, order):
        return False
    return order.request.type in CLOSING_TYPES or order.open >= exchange.book.lot


def _from_what_is_published(exchange: Exchange, order: OrderState) -> Iterator[Phrase]:
    """Explains the order as far as its owner can tell from the published messages."""
    if not _awaits_the_call(exchange, order):
        yield from _outside_call(exchange, order)
        return
    price = exchange.executable_price(order.request.id)
    yield _prospects(exchange, order, price)
    if order.pegged and price and order.limit:
        yield from ranking.pegging(order.request.side, price, order.limit, exchange.reference)
    yield from _in_queue(exchange, order)
    yield BOOK_IS_HIDDEN


def _prospects(exchange: Exchange, order: OrderState, price: Price | None) -> Phrase:
    """Says how the order is likely to fare in the call, in which it counts at `price`."""
    request = order.request
    if request.type == "moc":
        return line("why.public.moc", "7.3")
    if request.type == "dark":
        return line("why.public.dark", "7.1/capped")
    if request.type == "closing_offset":
        return line("why.public.closing_offset", "7.2/offsets")
    message = exchange.day.message
    if not (message and message.near and price):
        return line("why.public.no_near", "7.3", price=price)
    better_by = (price - message.near) * SIGN[request.side]
    if better_by > 0:
        key = "why.public.better"
    elif better_by < 0:
        key = "why.public.worse"
    else:
        key = "why.public.level"
    return line(key, "7.3", price=price, near=message.near, at=message.time)
