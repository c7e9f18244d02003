"""Why an order stands or ended as it does."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from engine.analysis.explaining import ranking
from engine.analysis.explaining.answer import NOT_PUBLIC, Explanation, describe, line, tense, the_call, veiled
from engine.analysis.explaining.changes import side_of
from engine.analysis.explaining.close import extension_clause
from engine.analysis.explaining.rejections import explain_rejection
from engine.analysis.explaining.remedies import filled_in, find_remedies, would_have_crossed
from engine.analysis.explaining.trades import peg_clause
from engine.analysis.preview import call_to_come, would_extend
from engine.analysis.viewer import TRAINER_VIEW, Viewer
from engine.auction.call import Call
from engine.auction.ranks import Entry
from engine.exchange.closing_call import left_out
from engine.exchange.exchange import Exchange
from engine.model.commands import CLOSING_TYPES, DISPLAYED_TYPES, OPPOSITE, PEG_TYPES, SEEKING_TYPES, SIGN
from engine.model.events import Accepted, Amended, Cancelled, Event, Expired, Refilled, Rejected, SteppedAway, Trade
from engine.model.orders import OrderState
from engine.model.phrases import Phrase, phrase
from engine.model.prices import FOUR_DECIMALS, round_half_up

_WITH_ID = (Amended, Cancelled, Expired, Refilled, SteppedAway)
_MOST_REMOVALS = 3


def history_of(exchange: Exchange, id: str) -> list[Event]:
    return [
        event
        for event in exchange.events
        if (
            event.order.id == id if isinstance(event, Accepted)
            else event.id == id if isinstance(event, _WITH_ID)
            else id in (event.buy, event.sell) if isinstance(event, Trade)
            else isinstance(event, Rejected) and event.command.id == id
        )
    ]  # fmt: skip


def entries_of(call: Call, order: OrderState) -> list[Entry]:
    return [entry for entry in side_of(call.auction, order.request.side) if entry.order.id == order.request.id]


def explain_order(exchange: Exchange, id: str, viewer: Viewer = TRAINER_VIEW, *, what_if: bool = True) -> Explanation:
    """An id that was never accepted is explained by its rejection. Most of the time goes to `what_if`."""
    order = exchange.order(id)
    history = history_of(exchange, id)
    hidden = veiled(exchange, viewer.public)
    if order is None and history and isinstance(history[-1], Rejected):
        return explain_rejection(exchange, history[-1], viewer)
    if viewer.public and not (order and viewer.owns(order.request)):
        return _from_the_call_alone(exchange, order)
    if order is None:
        return Explanation(phrase("why.title.some_order", id=id), [phrase("why.order.unknown", id=id)])

    title = _title(order)
    before_call = list(_continuous_life(order, history))
    nature = list(_nature(exchange, order, history))
    if hidden:
        return Explanation(title, [*_from_outside(exchange, order), *before_call, *nature])
    call = the_call(exchange) if order.status == "open" or exchange.call else None
    entries = entries_of(call, order) if call else []
    if not (call and entries):
        return Explanation(title, [*_outside_call(exchange, order), *before_call, *nature])
    lines = ranking.account(call, entries, tense(exchange), exchange.reference)
    if exchange.call is None and would_extend(exchange, call):
        clause = extension_clause(exchange, call.price)
        lines.append(line("why.order.would_extend", clause, until=exchange.rules.extension_until))
    lines += [*before_call, *nature]
    missed = sum(entry.qty for entry in entries) - filled_in(call, id)
    if not missed:
        return Explanation(title, lines)
    if exchange.call and order.request.type in CLOSING_TYPES:
        lines.append(line("why.order.expired", "7.7", qty=missed))
    elif exchange.call and order.open:
        lines.append(line("why.order.stays", "7.7", qty=order.open))
    changes = list(_what_if(exchange, call, entries, history)) if what_if else []
    if what_if and not changes:
        lines.append(phrase("why.remedy.none"))
    return Explanation(title, lines, changes)


def _from_the_call_alone(exchange: Exchange, order: OrderState | None) -> Explanation:
    """Another's order, in public. A call that has run shows how it fared there, and nothing shows the rest."""
    entries = entries_of(exchange.call, order) if exchange.call and order else []
    if not (exchange.call and order and entries):
        return NOT_PUBLIC
    return Explanation(_title(order), ranking.account(exchange.call, entries, "ran", exchange.reference))


def _title(order: OrderState) -> Phrase:
    """With the size and the limit that it has now. A cap is no limit of its sender's."""
    request = order.request
    now = replace(request, qty=order.size, price=order.limit if request.price else None)
    return phrase("why.title.order", id=request.id, order=describe(now))


def _what_if(exchange: Exchange, call: Call, entries: Sequence[Entry], history: Sequence[Event]) -> Iterator[Phrase]:
    order = entries[0].order
    for remedy in find_remedies(exchange, call, entries, history):
        yield remedy.phrase
        if remedy.kind == "companion" and (met := would_have_crossed(call, order, remedy.limit)):
            yield line("why.remedy.would_cross", "3.1", limit=remedy.limit, price=met, side=OPPOSITE[order.side])


def _continuous_life(order: OrderState, history: Sequence[Event]) -> Iterator[Phrase]:
    """What happened to it outside the call."""
    trades = [event for event in history if isinstance(event, Trade) and not event.tier]
    if dealt := [trade for trade in trades if trade.kind == "odd_lot"]:
        yield line("why.order.dealt", "3.7", qty=dealt[-1].qty, price=dealt[-1].price, at=dealt[-1].time)
    if trades := [trade for trade in trades if trade.kind != "odd_lot"]:
        qty = sum(trade.qty for trade in trades)
        prices = {trade.price for trade in trades}
        average = round_half_up(sum(trade.qty * trade.price for trade in trades) // qty, FOUR_DECIMALS)
        key = "why.order.traded" if len(prices) == 1 else "why.order.traded_average"
        rule = "3.8" if order.request.type == "cross" else "3.1"
        yield line(key, rule, qty=qty, count=len(trades), price=average, at=trades[-1].time)
    for removal in [event for event in history if isinstance(event, Cancelled)][-_MOST_REMOVALS:]:
        reason = removal.reason
        clause = None if reason.code == "requested" else reason.clause
        yield line("why.order.removed", clause, qty=removal.qty, at=removal.time, reason=reason.phrase)
    if amends := [event for event in history if isinstance(event, Amended)]:
        key = "why.order.amend_kept" if amends[-1].kept_priority else "why.order.amend_lost"
        yield line(key, _amend_clause(order, amends), at=amends[-1].time)
    if steps := [event for event in history if isinstance(event, SteppedAway)]:
        yield line("why.order.stepped_away", "4.3/step", at=steps[-1].time, price=steps[-1].price)


def _amend_clause(order: OrderState, amends: Sequence[Amended]) -> str:
    type = order.request.type
    last = amends[-1]
    if type in CLOSING_TYPES:
        return "5.1/priority"
    repriced = last.price != (amends[-2].price if amends[1:] else order.request.price or last.price)
    return "3.4" if type in DISPLAYED_TYPES or last.kept_priority or repriced else "3.4/dark"


def _peg(exchange: Exchange, order: OrderState) -> Phrase:
    request = order.request
    if price := exchange.executable_price(request.id):
        return line("why.order.peg", peg_clause(request.type, exchange.rules), price=price)
    own, opposite = exchange.book.quote.national(SIGN[request.side])
    adrift = {"peg_market": False, "peg_mid": not (own and opposite)}.get(request.type, not own)
    return line("why.order.peg_waits", "4.1/no_quote" if adrift and exchange.now < exchange.rules.call_at else "4.2")


def _nature(exchange: Exchange, order: OrderState, history: Sequence[Event]) -> Iterator[Phrase]:
    """What is special about its kind. All of it is known to its owner."""
    type = order.request.type
    terms = order.terms
    lot = exchange.book.lot
    if terms.display and (displays := sum(isinstance(event, Refilled) for event in history)):
        if order.open:
            yield line("why.order.iceberg", "3.1", shown=order.shown, reserve=order.open // lot * lot - order.shown)
        if displays > 1:
            yield line("why.order.refilled", "3.3", count=displays - 1)
    if type in SEEKING_TYPES:
        yield line("why.order.seeking", "4.4")
    if not order.open:
        return
    if type in PEG_TYPES:
        yield _peg(exchange, order)
    elif type == "dark":
        yield line("why.order.dark", "4.3/2024" if exchange.rules.large_lots_value else "4.3")
    elif type in DISPLAYED_TYPES and (odd := order.open % lot):
        yield line("why.order.odd", "3.7", qty=odd, lot=lot)
    if minimum := terms.mis or terms.min_qty:
        yield line("why.order.minimum", "4.5", qty=minimum)


def _status(order: OrderState) -> Phrase:
    return phrase(f"why.status.{order.status}", filled=order.filled, open=order.open, since=order.since)


def _left_out(exchange: Exchange, order: OrderState) -> Phrase | None:
    """Why an open order of this kind takes no part in the call."""
    if exchange.day.instrument.kind != "equity":
        return line("why.order.no_call", "2.6")
    cause = left_out(order.request.type, order.terms, exchange.rules)
    clause = "7.1/minimum" if cause == "minimum" else "7.1/dark"
    return line(f"why.order.{cause}_left_out", clause, rules=exchange.rules.name) if cause else None


def _in_queue(exchange: Exchange, order: OrderState) -> Iterator[Phrase]:
    """Where its displayed shares stand, from the public book alone."""
    if order.shown and order.limit and exchange.now < exchange.rules.call_at:
        side = order.request.side
        view = exchange.view(order.request.owner)
        levels, opposite = (view.bids, view.ask) if side == "buy" else (view.asks, view.bid)
        better = sum(qty for price, qty in levels.items() if (price - order.limit) * SIGN[side] > 0)
        yield line(
            "why.order.resting" if opposite else "why.order.resting_alone", "3.1", limit=order.limit, better=better,
            beside=levels[order.limit] - order.shown, side=OPPOSITE[side], opposite=opposite,
        )  # fmt: skip


def _outside_call(exchange: Exchange, order: OrderState) -> Iterator[Phrase]:
    yield _status(order)
    if order.open:
        yield from _in_queue(exchange, order)
        if no_part := _left_out(exchange, order):
            yield no_part
    if order.request.time >= exchange.rules.session_from:
        yield line("why.trade.session", "9.1", price=order.limit)


def _from_outside(exchange: Exchange, order: OrderState) -> Iterator[Phrase]:
    """As far as its owner can tell from the published messages."""
    type = order.request.type
    id = order.request.id
    takes_part = type in CLOSING_TYPES or order.open >= exchange.book.lot
    if not (order.open and takes_part and call_to_come(exchange)) or _left_out(exchange, order):
        yield from _outside_call(exchange, order)
        return
    message = exchange.day.message
    price = exchange.executable_price(id)
    if type == "moc":
        yield line("why.public.moc", "7.3")
    elif type in ("closing_offset", "dark"):
        yield line(f"why.public.{type}", "7.1/capped" if type == "dark" else "7.2/offsets")
    elif message and message.near and price:
        edge = (price - message.near) * SIGN[order.request.side]
        key = "why.public.better" if edge > 0 else "why.public.worse" if edge < 0 else "why.public.level"
        yield line(key, "7.3", price=price, near=message.near, at=message.time)
    else:
        yield line("why.public.no_near", "7.3", price=price)
    if order.pegged and price and order.limit:
        yield from ranking.pegging(order.request.side, price, order.limit, exchange.reference)
    yield from _in_queue(exchange, order)
    yield line("why.public.hidden", "5")
