"""A readable account of a day's close."""

from collections import Counter
from collections.abc import Iterator, Sequence

from engine.auction.tiers import TIERS
from engine.exchange.exchange import Exchange
from engine.model.commands import NewOrder
from engine.model.events import Imbalance, Rejected
from engine.model.participants import HOST
from engine.simulation.run import Run
from engine.words import formats, say, tell

_MOST_IN_FULL = 12  # symbols; more get a line each
_MESSAGES_SHOWN = 6
_REJECTIONS_SHOWN = 10


def account(run: Run) -> Iterator[str]:
    scenario = run.scenario
    title = tell(scenario.title) or scenario.name
    yield say("account.heading", title=title, rules=scenario.rules, allocation=run.rules.allocation, seed=scenario.seed)
    if len(run.symbols) > _MOST_IN_FULL:
        yield from ["", *_board(run)]
    for symbol in run.symbols if len(run.symbols) <= _MOST_IN_FULL else ():
        exchange = run.exchange(symbol)
        instrument = exchange.day.instrument
        yield ""
        about = say("window.instrument", kind=instrument.kind, close=instrument.prev_close, lot=instrument.lot)
        yield f"{symbol} · {about}"
        for part in (
            _trading(exchange),
            _messages(exchange),
            _close(exchange),
            _own_orders(run, exchange),
            _rejections(exchange),
        ):
            yield from (f"  {line}" for line in part)
    if scenario.markets:
        yield from ("", say("term.product.not_affiliated"))


def _aligned(rows: Sequence[Sequence[str]], text_columns: int) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (
            cell.ljust(width) if at < text_columns else cell.rjust(width)
            for at, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        yield "  " + "  ".join(cells).rstrip()


def _message_cells(message: Imbalance | None) -> list[str]:
    if message is None:
        return [formats.BLANK] * 3
    return [
        say(f"term.side.{message.side}") if message.side else formats.BLANK,
        formats.qty(message.qty),
        formats.price(message.reference),
    ]


def _board(run: Run) -> Iterator[str]:
    rows = [
        [
            say("window.symbol"),
            *(say(f"message.field.{name}") for name in ("side", "qty", "reference")),
            say("chart.line.close"),
            say("account.shares"),
        ]
    ]
    for symbol in run.symbols:
        view = run.view(symbol)
        close = view.close.price if view.close else view.official.close if view.official else None
        first = view.messages[0] if view.messages else None
        rows.append(
            [symbol, *_message_cells(first), formats.price(close), formats.qty(view.close.qty if view.close else None)]
        )
    return _aligned(rows, 2)


def _trading(exchange: Exchange) -> Iterator[str]:
    ledger = exchange.ledger
    trades = [trade.qty for trade in exchange.record.trades if not trade.tier]
    orders = len(ledger.open) + len(exchange.record.finished)
    yield say("account.trading", orders=orders, trades=len(trades), qty=sum(trades))


def _messages(exchange: Exchange) -> Iterator[str]:
    messages = exchange.record.messages
    freeze_at = exchange.day.freeze_at
    if not messages:
        return
    stride = -(-len(messages) // _MESSAGES_SHOWN)
    names = ("side", "qty", "reference", *(("paired", "near", "far", "variation") if messages[0].full else ()))
    rows = [[say("blotter.column.time"), *(say(f"message.field.{name}") for name in names)]]
    for message in [*messages[:-1:stride], messages[-1]]:
        rest = (
            formats.qty(message.paired if message.full else None),
            formats.price(message.near),
            formats.price(message.far),
            formats.percent(message.variation),
        )
        rows.append([formats.clock(message.time), *_message_cells(message), *rest][: len(rows[0])])
    yield say("account.messages", shown=len(rows) - 1, count=len(messages))
    yield from _aligned(rows, 2)
    if freeze_at is not None and freeze_at <= exchange.now:
        yield say("account.freeze", at=freeze_at)


def _close(exchange: Exchange) -> Iterator[str]:
    day = exchange.day
    call = exchange.call
    if day.delayed:
        yield say("message.note.delayed", price=day.delayed.price, vwap=day.delayed.vwap, at=day.rules.extension_until)
    if day.close and call and call.pricing:
        yield say("account.close", at=day.close.time, price=day.close.price, qty=day.close.qty, test=call.pricing.test)
        shares: Counter[int] = Counter()
        for match in call.matches:
            shares[match.tier] += match.qty
        yield from _aligned([[str(tier), say(f"term.tier.{tier}"), formats.qty(shares[tier])] for tier in TIERS], 2)
    elif day.close:
        yield say("period.allows.closed_no_call", price=day.close.price)
    elif not day.official:
        view = exchange.view(HOST)
        yield say("account.so_far", at=view.time, period=view.period, bid=view.bid, ask=view.ask, last=view.last_sale)
    if official := day.official:
        yield say("account.official", price=official.close, basis=official.basis, bid=official.bid, ask=official.ask)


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
            )


def _rejections(exchange: Exchange) -> Iterator[str]:
    rejected = [event for event in exchange.events if type(event) is Rejected]
    if rejected:
        yield say("account.rejections", count=len(rejected))
    for event in rejected[:_REJECTIONS_SHOWN]:
        reason = event.reason
        yield "  " + say(
            "account.rejection", at=event.time, id=event.command.id, reason=reason.phrase, rule=reason.rule
        )
    if len(rejected) > _REJECTIONS_SHOWN:
        yield "  " + say("account.more_rejections")
