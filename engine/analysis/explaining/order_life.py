"""An order outside the call: what has happened to it, and what is special about it. Its owner may know all of this."""

from collections.abc import Iterator, Sequence

from engine.analysis.explaining.answer import line
from engine.analysis.explaining.trades import peg_clause
from engine.exchange.exchange import Exchange
from engine.model.commands import CLOSING_TYPES, DISPLAYED_TYPES, PEG_TYPES, SEEKING_TYPES, SIGN
from engine.model.events import Accepted, Amended, Cancelled, Event, Expired, Refilled, Rejected, SteppedAway, Trade
from engine.model.orders import OrderState
from engine.model.phrases import Phrase
from engine.model.prices import FOUR_DECIMALS, round_half_up

_WITH_ID = (Amended, Cancelled, Expired, Refilled, SteppedAway)
_MOST_REMOVALS = 3


def history_of(exchange: Exchange, id: str) -> list[Event]:
    """Returns the events about the order with that id."""
    history: list[Event] = []
    for event in exchange.events:
        if isinstance(event, Accepted):
            about_it = event.order.id == id
        elif isinstance(event, _WITH_ID):
            about_it = event.id == id
        elif isinstance(event, Trade):
            about_it = id in (event.buy, event.sell)
        else:
            about_it = isinstance(event, Rejected) and event.command.id == id
        if about_it:
            history.append(event)
    return history


def life_outside_call(order: OrderState, history: Sequence[Event]) -> Iterator[Phrase]:
    trades = [event for event in history if isinstance(event, Trade) and not event.tier]
    if with_dealer := [trade for trade in trades if trade.kind == "odd_lot"]:
        last = with_dealer[-1]
        yield line("why.order.dealt", "3.7", qty=last.qty, price=last.price, at=last.time)
    if in_book := [trade for trade in trades if trade.kind != "odd_lot"]:
        yield _traded(order, in_book)
    removals = [event for event in history if isinstance(event, Cancelled)]
    for removal in removals[-_MOST_REMOVALS:]:
        reason = removal.reason
        clause = None if reason.code == "requested" else reason.clause
        yield line("why.order.removed", clause, qty=removal.qty, at=removal.time, reason=reason.phrase)
    if amends := [event for event in history if isinstance(event, Amended)]:
        key = "why.order.amend_kept" if amends[-1].kept_priority else "why.order.amend_lost"
        yield line(key, _amend_clause(order, amends), at=amends[-1].time)
    if steps := [event for event in history if isinstance(event, SteppedAway)]:
        yield line("why.order.stepped_away", "4.3/step", at=steps[-1].time, price=steps[-1].price)


def _traded(order: OrderState, trades: Sequence[Trade]) -> Phrase:
    qty = sum(trade.qty for trade in trades)
    value = sum(trade.qty * trade.price for trade in trades)
    average = round_half_up(value // qty, FOUR_DECIMALS)
    prices = {trade.price for trade in trades}
    key = "why.order.traded" if len(prices) == 1 else "why.order.traded_average"
    clause = "3.8" if order.request.type == "cross" else "3.1"
    return line(key, clause, qty=qty, count=len(trades), price=average, value=value, at=trades[-1].time)


def _amend_clause(order: OrderState, amends: Sequence[Amended]) -> str:
    """Returns the clause that decided whether the last amend kept the order's priority."""
    last = amends[-1]
    if order.request.type in CLOSING_TYPES:
        return "5.1/priority"
    if order.request.type in DISPLAYED_TYPES or last.kept_priority:
        return "3.4"
    price_before = amends[-2].price if len(amends) > 1 else order.request.price
    repriced = price_before is not None and price_before != last.price
    return "3.4" if repriced else "3.4/dark"


def special_terms(exchange: Exchange, order: OrderState, history: Sequence[Event]) -> Iterator[Phrase]:
    """Yields sentences on what the order's type and instructions mean for it."""
    type = order.request.type
    terms = order.terms
    lot = exchange.book.lot
    odd = order.open % lot
    if terms.display:
        displays = [event for event in history if isinstance(event, Refilled)]
        if displays and order.open:
            yield line("why.order.iceberg", "3.1", shown=order.shown, reserve=order.open - odd - order.shown)
        if len(displays) > 1:
            yield line("why.order.refilled", "3.3", count=len(displays) - 1)
    if type in SEEKING_TYPES:
        yield line("why.order.seeking", "4.4")
    if not order.open:
        return
    if type in PEG_TYPES:
        yield _peg(exchange, order)
    elif type == "dark":
        yield line("why.order.dark", "4.3/2024" if exchange.rules.large_lots_value else "4.3")
    elif type in DISPLAYED_TYPES and odd:
        yield line("why.order.odd", "3.7", qty=odd, lot=lot)
    if minimum := terms.mis or terms.min_qty:
        yield line("why.order.minimum", "4.5", qty=minimum)


def _peg(exchange: Exchange, order: OrderState) -> Phrase:
    request = order.request
    if price := exchange.executable_price(request.id):
        return line("why.order.peg", peg_clause(request.type, exchange.rules), price=price)
    own, opposite = exchange.book.quote.national(SIGN[request.side])
    if request.type == "peg_market":
        lacks_its_quote = False
    elif request.type == "peg_mid":
        lacks_its_quote = not (own and opposite)
    else:
        lacks_its_quote = not own
    trading = exchange.now < exchange.rules.call_at
    return line("why.order.peg_waits", "4.1/no_quote" if trading and lacks_its_quote else "4.2")
