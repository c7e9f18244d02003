"""Why a trade happened: at this price, with this counterparty, in this tier."""

from collections.abc import Iterator
from itertools import takewhile

from engine.analysis.explaining.answer import Explanation, line
from engine.analysis.explaining.matches import Walk
from engine.analysis.explaining.pricing import deciding_clause, deciding_test
from engine.analysis.viewer import TRAINER_VIEW, Viewer
from engine.exchange.exchange import Exchange
from engine.model.events import Accepted, Amended, Cancelled, Refilled, Trade
from engine.model.orders import Order
from engine.model.phrases import Phrase, phrase
from engine.model.prices import Price
from engine.model.rulebooks import Rulebook

_CROSSES = frozenset({"intentional", "internal", "basis", "vwap", "contingent", "session"})


def explain_trade(exchange: Exchange, number: int, viewer: Viewer = TRAINER_VIEW) -> Explanation:
    """`number` is the symbol's trade number, from 1."""
    trades = exchange.record.trades
    trade = trades[number - 1] if 1 <= number <= len(trades) else None
    own = trade is not None and (viewer.owns_id(exchange, trade.buy) or viewer.owns_id(exchange, trade.sell))
    if trade is None or (viewer.public and trade.suppressed and not own):
        return Explanation(phrase("why.title.some_trade"), [phrase("why.trade.unknown")])
    title = phrase("why.title.trade", qty=trade.qty, price=trade.price, at=trade.time)
    if trade.tier:
        lines = list(_in_call(exchange, trade))
    elif trade.kind == "odd_lot":
        lines = [line("why.trade.odd_lot", "3.7", qty=trade.qty, price=trade.price, lot=exchange.book.lot)]
    elif viewer.public:
        lines = [line("why.trade.public", "3.1", price=trade.price), line("why.trade.not_public", "3.1")]
    else:
        lines = list(_continuous(exchange, trade))
    if trade.suppressed and not trade.tier and trade.buy:
        lines.append(line("why.trade.suppressed", "3.6", broker=_order(exchange, trade.buy).request.broker))
    if number in exchange.record.busted:
        lines.append(line("why.trade.busted", "9.2/bust"))
    return Explanation(title, lines)


def peg_clause(type: str, rules: Rulebook) -> str:
    return "4.1/2024" if rules.narrow_pegs_at_midpoint and type in ("peg_market", "peg_mpi") else "4.1"


def _order(exchange: Exchange, id: str | None) -> Order:
    order = exchange.ledger.find(id or "")
    assert order is not None
    return order


def _in_call(exchange: Exchange, trade: Trade) -> Iterator[Phrase]:
    call = exchange.call
    assert call is not None and call.pricing is not None
    first = next(each.number for each in exchange.record.trades if each.tier)
    walk = Walk(call)
    match = call.matches[trade.number - first]
    yield walk.sentence(match)
    yield line("why.trade.tier", walk.clause(match.tier), tier=match.tier, rule=phrase(f"why.tier.{match.tier}"))
    yield from walk.notes(match)
    yield line("why.trade.call_price", deciding_clause(call.pricing), price=call.price, **deciding_test(call.pricing))


def _continuous(exchange: Exchange, trade: Trade) -> Iterator[Phrase]:
    buy = _order(exchange, trade.buy)
    sell = _order(exchange, trade.sell)
    if trade.kind in _CROSSES and buy is sell:
        yield line("why.trade.cross", "3.8", broker=buy.request.broker, kind=trade.kind)
        if trade.kind in ("basis", "vwap", "session"):
            yield line("why.trade.cross_price.free", "3.8/session" if trade.kind == "session" else "3.8/specialty")
        else:
            yield line("why.trade.cross_price.quote", "3.8")
        return
    incoming, resting = _incoming_first(exchange, trade, buy, sell)
    values = {"incoming": incoming.id, "resting": resting.id, "price": trade.price, "broker": resting.broker}
    if incoming.type == "cross":
        yield line("why.trade.gave_way", "3.8", **values)
        return
    yield line(f"why.trade.met.{trade.kind}", "3.1", **values)
    if trade.time >= exchange.rules.session_from:
        yield line("why.trade.session", "9.1", **values)
    elif "peg_mid" in (incoming.type, resting.type):
        yield line("why.trade.midpoint", "4.2/midpoint", **values)
    elif resting.type.startswith("peg"):
        yield line("why.trade.peg_price", peg_clause(resting.type, exchange.rules), **values)
    else:
        yield line("why.trade.resting_price", "3.1", **values)
    displayed = "3.2/2024" if exchange.rules.broker_before_long_life else "3.2"
    priority = displayed if trade.kind == "displayed" else f"3.2/{trade.kind}"
    no_priority = trade.kind == "reserve" or (incoming.terms.bypass and not exchange.rules.broker_before_long_life)
    same_broker = resting.broker and resting.broker == incoming.broker and not no_priority
    if same_broker:
        yield line("why.trade.same_broker", priority, **values)
    if resting.terms.long_life:
        yield line("why.trade.long_life", priority, **values)
    if not (same_broker or resting.terms.long_life):
        yield line("why.trade.time", priority, at=resting.request.time, **values)
    elif trade.kind == "displayed" and (passed := _passed_over(exchange, trade, resting)):
        yield line("why.trade.passed", priority, passed=passed, **values)


def _passed_over(exchange: Exchange, trade: Trade, resting: Order) -> str | None:
    """The earliest plain limit order that was waiting ahead of the resting one at the trade's price."""
    queue: dict[str, tuple[Price | None, int]] = {}  # each one's limit and open shares, in time order
    for event in exchange.events:
        if event is trade:
            break
        if isinstance(event, Accepted):
            new = event.order
            if new.id == resting.id or (new.side == resting.side and new.type == "limit" and not new.terms.display):
                queue[new.id] = new.price, new.qty
        elif isinstance(event, Amended) and event.id in queue:
            if not event.kept_priority:
                del queue[event.id]
            queue[event.id] = event.price, event.qty
        elif isinstance(event, Refilled) and event.id in queue:
            place = queue.pop(event.id)
            if event.id == resting.id:
                queue[event.id] = place
        elif isinstance(event, Trade | Cancelled):
            for id in (event.buy, event.sell) if isinstance(event, Trade) else (event.id,):
                if id in queue:
                    queue[id] = queue[id][0], queue[id][1] - event.qty
    ahead = takewhile(lambda id: id != resting.id, queue)
    return next((id for id in ahead if queue[id][0] == trade.price and queue[id][1] >= exchange.book.lot), None)


def _incoming_first(exchange: Exchange, trade: Trade, buy: Order, sell: Order) -> tuple[Order, Order]:
    """Only a displayed order has displayed shares or a reserve; otherwise the later to take its place came in."""
    lit = [order for order in (buy, sell) if order.type in ("limit", "market")]
    if len(lit) == 1:
        other = sell if lit[0] is buy else buy
        return (lit[0], other) if trade.kind == "dark" else (other, lit[0])
    latest = buy.id
    for event in exchange.events:
        if event is trade:
            break
        if isinstance(event, Accepted) and event.order.id in (buy.id, sell.id):
            latest = event.order.id
        elif isinstance(event, Amended) and event.id in (buy.id, sell.id) and not event.kept_priority:
            latest = event.id
    return (buy, sell) if latest == buy.id else (sell, buy)
