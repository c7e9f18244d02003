"""Why a trade happened: at this price, with this counterparty, in this tier."""

from collections.abc import Iterator
from dataclasses import dataclass

from engine.analysis.explaining.answer import Explanation, line
from engine.analysis.explaining.matches import Walk
from engine.analysis.explaining.pricing import deciding_clause, deciding_test
from engine.analysis.viewer import TRAINER_VIEW, Viewer
from engine.exchange.exchange import Exchange
from engine.model.commands import DISPLAYED_TYPES, PEG_TYPES
from engine.model.events import Accepted, Amended, Cancelled, Event, Refilled, Trade
from engine.model.orders import Order
from engine.model.phrases import OrderId, Phrase, PublicText, phrase
from engine.model.prices import Price
from engine.model.rulebooks import Rulebook

_CROSSES = frozenset({"intentional", "internal", "basis", "vwap", "contingent", "session"})
_UNKNOWN_TRADE = Explanation(phrase("why.title.some_trade"), [phrase("why.trade.unknown")])


@dataclass(slots=True)
class _Waiting:
    """An order in the book, as the events up to some moment leave it."""

    limit: Price | None
    open: int


def explain_trade(exchange: Exchange, number: int, viewer: Viewer = TRAINER_VIEW) -> Explanation:
    """Explains the symbol's trade with that number, which counts from 1."""
    trades = exchange.record.trades
    if not 1 <= number <= len(trades):
        return _UNKNOWN_TRADE
    trade = trades[number - 1]
    own = viewer.owns_id(exchange, trade.buy) or viewer.owns_id(exchange, trade.sell)
    if viewer.public and trade.suppressed and not own:
        return _UNKNOWN_TRADE
    title = phrase("why.title.trade", qty=trade.qty, price=trade.price, value=trade.qty * trade.price, at=trade.time)
    if trade.tier:
        lines = list(_in_call(exchange, trade))
    elif trade.kind == "odd_lot":
        lines = [line("why.trade.odd_lot", "3.7", qty=trade.qty, price=trade.price, lot=exchange.book.lot)]
    elif viewer.public:
        lines = [line("why.trade.public", "3.1", price=trade.price), line("why.trade.not_public", "3.1")]
    else:
        lines = list(_continuous(exchange, trade))
    if trade.suppressed and not trade.tier and trade.buy:
        broker = PublicText(_order(exchange, trade.buy).request.broker)
        lines.append(line("why.trade.suppressed", "3.6", broker=broker))
    if number in exchange.record.busted:
        lines.append(line("why.trade.busted", "9.2/bust"))
    return Explanation(title, lines)


def first_trade_of_call(exchange: Exchange) -> int:
    """Returns the trade number of the call's first match. The other matches follow it in order."""
    return next(trade.number for trade in exchange.record.trades if trade.tier)


def peg_clause(type: str, rules: Rulebook) -> str:
    return "4.1/2024" if rules.narrow_pegs_at_midpoint and type in ("peg_market", "peg_mpi") else "4.1"


def _order(exchange: Exchange, id: str | None) -> Order:
    order = exchange.ledger.find(id or "")
    assert order is not None
    return order


def _in_call(exchange: Exchange, trade: Trade) -> Iterator[Phrase]:
    call = exchange.call
    assert call is not None and call.pricing is not None
    walk = Walk(call)
    match = call.matches[trade.number - first_trade_of_call(exchange)]
    yield walk.sentence(match)
    yield line("why.trade.tier", walk.clause(match.tier), tier=match.tier, rule=phrase(f"why.tier.{match.tier}"))
    yield from walk.notes(match)
    yield line("why.trade.call_price", deciding_clause(call.pricing), price=call.price, **deciding_test(call.pricing))


def _continuous(exchange: Exchange, trade: Trade) -> Iterator[Phrase]:
    buy = _order(exchange, trade.buy)
    sell = _order(exchange, trade.sell)
    if trade.kind in _CROSSES and buy is sell:
        yield from _cross(trade, buy)
        return
    incoming, resting = _incoming_and_resting(exchange, trade, buy, sell)
    values = {
        "incoming": OrderId(incoming.id),
        "resting": OrderId(resting.id),
        "price": trade.price,
        "broker": PublicText(resting.broker),
    }
    if incoming.type == "cross":
        yield line("why.trade.gave_way", "3.8", **values)
        return
    yield line(f"why.trade.met.{trade.kind}", "3.1", **values)
    yield _why_that_price(exchange.rules, trade, incoming, resting)
    yield from _why_that_order(exchange, trade, incoming, resting)


def _cross(trade: Trade, cross: Order) -> Iterator[Phrase]:
    yield line("why.trade.cross", "3.8", broker=PublicText(cross.request.broker), kind=trade.kind)
    if trade.kind == "session":
        yield line("why.trade.cross_price.free", "3.8/session")
    elif trade.kind in ("basis", "vwap"):
        yield line("why.trade.cross_price.free", "3.8/specialty")
    else:
        yield line("why.trade.cross_price.quote", "3.8")


def _why_that_price(rules: Rulebook, trade: Trade, incoming: Order, resting: Order) -> Phrase:
    if trade.time >= rules.session_from:
        return line("why.trade.session", "9.1", price=trade.price)
    if "peg_mid" in (incoming.type, resting.type):
        return line("why.trade.midpoint", "4.2/midpoint", price=trade.price)
    resting_id = OrderId(resting.id)
    if resting.type in PEG_TYPES:
        return line("why.trade.peg_price", peg_clause(resting.type, rules), resting=resting_id, price=trade.price)
    return line("why.trade.resting_price", "3.1", resting=resting_id, price=trade.price)


def _why_that_order(exchange: Exchange, trade: Trade, incoming: Order, resting: Order) -> Iterator[Phrase]:
    """Says what put the resting order first at its price."""
    clause = _priority_clause(trade, exchange.rules)
    resting_id = OrderId(resting.id)
    by_broker = _had_broker_priority(trade, incoming, resting, exchange.rules)
    if not by_broker and not resting.terms.long_life:
        yield line("why.trade.time", clause, resting=resting_id, at=resting.request.time)
        return
    if by_broker:
        yield line("why.trade.same_broker", clause, broker=PublicText(resting.broker))
    if resting.terms.long_life:
        yield line("why.trade.long_life", clause, resting=resting_id)
    passed = _passed_over(exchange, trade, resting) if trade.kind == "displayed" else None
    if passed:
        yield line("why.trade.passed", clause, resting=resting_id, passed=OrderId(passed), price=trade.price)


def _priority_clause(trade: Trade, rules: Rulebook) -> str:
    if trade.kind != "displayed":
        return f"3.2/{trade.kind}"
    return "3.2/2024" if rules.broker_before_long_life else "3.2"


def _had_broker_priority(trade: Trade, incoming: Order, resting: Order, rules: Rulebook) -> bool:
    if trade.kind == "reserve":
        return False
    if incoming.terms.bypass and not rules.broker_before_long_life:
        return False
    return resting.broker != "" and resting.broker == incoming.broker


def _events_before(exchange: Exchange, trade: Trade) -> Iterator[Event]:
    for event in exchange.events:
        if event is trade:
            return
        yield event


def _passed_over(exchange: Exchange, trade: Trade, resting: Order) -> str | None:
    """Returns the id of the earliest plain limit order that waited ahead of the resting one at the trade's price."""
    for id, waiting in _queue_before(exchange, trade, resting).items():
        if id == resting.id:
            break
        if waiting.limit == trade.price and waiting.open >= exchange.book.lot:
            return id
    return None


def _queue_before(exchange: Exchange, trade: Trade, resting: Order) -> dict[str, _Waiting]:
    """Returns the resting order and its side's plain limit orders, by id, in time priority just before the trade."""
    queue: dict[str, _Waiting] = {}
    for event in _events_before(exchange, trade):
        if isinstance(event, Accepted):
            order = event.order
            plain_rival = order.side == resting.side and order.type == "limit" and not order.terms.display
            if plain_rival or order.id == resting.id:
                queue[order.id] = _Waiting(order.price, order.qty)
        elif isinstance(event, Amended) and event.id in queue:
            if not event.kept_priority:
                del queue[event.id]  # so that it goes back in at the end
            queue[event.id] = _Waiting(event.price, event.qty)
        elif isinstance(event, Refilled) and event.id in queue:
            # A refill sends the resting order to the back. Any other order that refills is an iceberg, and is dropped.
            iceberg = queue.pop(event.id)
            if event.id == resting.id:
                queue[event.id] = iceberg
        elif isinstance(event, Cancelled) and event.id in queue:
            queue[event.id].open -= event.qty
        elif isinstance(event, Trade):
            for id in (event.buy, event.sell):
                if id in queue:
                    queue[id].open -= event.qty
    return queue


def _incoming_and_resting(exchange: Exchange, trade: Trade, buy: Order, sell: Order) -> tuple[Order, Order]:
    buy_is_displayed = buy.type in DISPLAYED_TYPES
    sell_is_displayed = sell.type in DISPLAYED_TYPES
    if buy_is_displayed == sell_is_displayed:
        buy_came_in = _later_to_queue(exchange, trade, buy, sell) == buy.id
    elif trade.kind == "dark":  # a trade's kind is that of its resting side
        buy_came_in = buy_is_displayed
    else:
        buy_came_in = sell_is_displayed
    return (buy, sell) if buy_came_in else (sell, buy)


def _later_to_queue(exchange: Exchange, trade: Trade, buy: Order, sell: Order) -> str:
    """Returns the id of the order that was entered, or lost its priority by an amend, last before the trade."""
    both = (buy.id, sell.id)
    later = buy.id
    for event in _events_before(exchange, trade):
        if isinstance(event, Accepted) and event.order.id in both:
            later = event.order.id
        elif isinstance(event, Amended) and event.id in both and not event.kept_priority:
            later = event.id
    return later
