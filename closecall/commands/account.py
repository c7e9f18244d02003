"""A readable account of a day's close."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain
from math import ceil

from engine.auction.call import Call
from engine.auction.tiers import TIERS
from engine.exchange.exchange import Exchange
from engine.model.commands import NewOrder
from engine.model.events import Imbalance
from engine.model.participants import HOST
from engine.simulation.run import Run
from engine.words import formats, say, tell

_MOST_IN_FULL = 12  # with more symbols than this, each gets only one line
_MESSAGES_SHOWN = 6
_REJECTIONS_SHOWN = 10
_TEXT_COLUMNS = 2  # a table's first columns are aligned left, and the figures after them right
_SHORT_MESSAGE = ("side", "qty", "reference")
_REST_OF_A_FULL_MESSAGE = ("paired", "near", "far", "variation")


def account(run: Run) -> Iterator[str]:
    scenario = run.scenario
    title = tell(scenario.title) or scenario.name
    yield say("account.heading", title=title, rules=scenario.rules, allocation=run.rules.allocation, seed=scenario.seed)
    if len(run.symbols) > _MOST_IN_FULL:
        yield ""
        yield from _board(run)
    else:
        for symbol in run.symbols:
            yield ""
            yield from _in_full(run, symbol)
    if scenario.markets:
        yield ""
        yield say("term.product.not_affiliated")


def _in_full(run: Run, symbol: str) -> Iterator[str]:
    exchange = run.exchange(symbol)
    instrument = exchange.day.instrument
    about = say("window.instrument", kind=instrument.kind, close=instrument.prev_close, lot=instrument.lot)
    yield f"{symbol} · {about}"
    for line in chain(
        _trading(exchange), _messages(exchange), _close(exchange), _own_orders(run, exchange), _rejections(exchange)
    ):
        yield f"  {line}"


def _aligned(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = []
        for column, cell in enumerate(row):
            width = widths[column]
            cells.append(cell.ljust(width) if column < _TEXT_COLUMNS else cell.rjust(width))
        yield "  " + "  ".join(cells).rstrip()


def _headings(fields: Sequence[str]) -> list[str]:
    return [say(f"message.field.{field}") for field in fields]


def _short_message_cells(message: Imbalance | None) -> list[str]:
    if message is None:
        return [formats.BLANK for _ in _SHORT_MESSAGE]
    return [
        say(f"term.side.{message.side}") if message.side else formats.BLANK,
        formats.qty(message.qty),
        formats.price(message.reference),
    ]


def _rest_of_message_cells(message: Imbalance) -> list[str]:
    return [
        formats.qty(message.paired if message.full else None),
        formats.price(message.near),
        formats.price(message.far),
        formats.percent(message.variation),
    ]


def _board(run: Run) -> Iterator[str]:
    """Returns a table with each symbol's first message and its close."""
    close_headings = [say("chart.line.close"), say("account.shares"), say("account.value")]
    rows = [[say("window.symbol"), *_headings(_SHORT_MESSAGE), *close_headings]]
    for symbol in run.symbols:
        view = run.view(symbol)
        first_message = view.messages[0] if view.messages else None
        price = None
        shares = None
        value = None
        if view.close:
            price = view.close.price
            shares = view.close.qty
            value = shares * price if shares else None
        elif view.official:
            price = view.official.close
        close_cells = [formats.price(price), formats.qty(shares), formats.money(value)]
        rows.append([symbol, *_short_message_cells(first_message), *close_cells])
    return _aligned(rows)


def _trading(exchange: Exchange) -> Iterator[str]:
    sizes = [trade.qty for trade in exchange.record.trades if not trade.tier]
    orders = len(exchange.ledger.open) + len(exchange.record.finished)
    yield say("account.trading", orders=orders, trades=len(sizes), qty=sum(sizes))


def _messages(exchange: Exchange) -> Iterator[str]:
    """Yields a table of a few evenly spaced messages and the last one, and then when the freeze began."""
    messages = exchange.record.messages
    if not messages:
        return
    *earlier, last = messages
    stride = ceil(len(messages) / _MESSAGES_SHOWN)
    shown = [*earlier[::stride], last]
    are_full = messages[0].full
    headings = [say("blotter.column.time"), *_headings(_SHORT_MESSAGE)]
    if are_full:
        headings += _headings(_REST_OF_A_FULL_MESSAGE)
    rows = [headings]
    for message in shown:
        row = [formats.clock(message.time), *_short_message_cells(message)]
        if are_full:
            row += _rest_of_message_cells(message)
        rows.append(row)
    yield say("account.messages", shown=len(shown), count=len(messages))
    yield from _aligned(rows)
    freeze_at = exchange.day.freeze_at
    if freeze_at is not None and freeze_at <= exchange.now:
        yield say("account.freeze", at=freeze_at)


def _close(exchange: Exchange) -> Iterator[str]:
    day = exchange.day
    call = exchange.call
    if day.delayed:
        yield say("message.note.delayed", price=day.delayed.price, vwap=day.delayed.vwap, at=day.rules.extension_until)
    if day.close and call and call.pricing:
        qty = call.volume
        test = call.pricing.test
        yield say("account.close", at=day.close.time, price=call.price, qty=qty, value=qty * call.price, test=test)
        yield from _tiers(call)
    elif day.close:
        yield say("period.allows.closed_no_call", price=day.close.price)
    elif not day.official:
        view = exchange.view(HOST)
        yield say("account.so_far", at=view.time, period=view.period, bid=view.bid, ask=view.ask, last=view.last_sale)
    if official := day.official:
        yield say("account.official", price=official.close, basis=official.basis, bid=official.bid, ask=official.ask)


def _tiers(call: Call) -> Iterator[str]:
    shares: Counter[int] = Counter()
    for match in call.matches:
        shares[match.tier] += match.qty
    rows = []
    for tier in TIERS:
        value = shares[tier] * call.price
        rows.append([str(tier), say(f"term.tier.{tier}"), formats.qty(shares[tier]), formats.money(value or None)])
    return _aligned(rows)


def _own_orders(run: Run, exchange: Exchange) -> Iterator[str]:
    for command in run.commands:
        if not isinstance(command, NewOrder) or command.owner != HOST or command.symbol != exchange.symbol:
            continue
        if order := exchange.order(command.id):
            yield say(
                "account.own",
                id=command.id,
                side=command.side,
                qty=command.qty,
                type=command.type,
                filled=order.filled,
                price=order.average_price,
                value=order.value,
            )


def _rejections(exchange: Exchange) -> Iterator[str]:
    rejected = exchange.record.rejections
    if rejected:
        yield say("account.rejections", count=len(rejected))
    for event in rejected[:_REJECTIONS_SHOWN]:
        reason = event.reason
        yield "  " + say(
            "account.rejection", at=event.time, id=event.command.id, reason=reason.phrase, rule=reason.rule
        )
    if len(rejected) > _REJECTIONS_SHOWN:
        yield "  " + say("account.more_rejections")
