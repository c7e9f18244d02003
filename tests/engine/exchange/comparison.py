"""Plays one day on the engine and on the naive model, and holds them equal after every command."""

from collections import defaultdict, deque

from engine.model.commands import CLOSING_TYPES
from engine.model.participants import HOST
from engine.model.times import END_OF_DAY
from tests.engine.exchange.naive.day import Day

FIELDS = {
    "trade": ("buy", "sell", "qty", "price", "tier", "suppressed"),
    "imbalance": ("reference", "side", "qty"),
    "delayed": ("price", "vwap"),
    "close": ("price", "qty", "extended"),
    "official": ("close", "bid", "ask"),
}
SIX_MORE = ("paired", "market_side", "market_qty", "near", "far", "variation")


def as_naive(event):
    head = {"event": event.event, "time": event.time}
    if event.event == "rejected":
        return head | {"id": event.command.id, "action": event.command.action}
    names = FIELDS[event.event] + (SIX_MORE if getattr(event, "full", False) else ())
    return head | {name: getattr(event, name) for name in names}


def resting(exchange):
    return {
        state.request.id: (state.open, state.shown, exchange.executable_price(state.request.id))
        for state in exchange.open_orders()
        if state.request.type not in CLOSING_TYPES
    }


def assert_same_day(setting, commands):
    exchange = setting.exchange()
    instrument = setting.instrument
    displays = defaultdict(deque)
    seen = 0

    def draw(id, allowed):
        """The engine draws, and the model checks that the rule allows it."""
        assert displays[id] and displays[id][0] in allowed, f"{id} shows {list(displays[id])}, not one of {allowed}"
        return displays[id].popleft()

    literal = setting.allocation == "literal"
    day = Day(
        int(setting.rules),
        instrument.prev_close,
        instrument.kind,
        setting.freeze_at,
        literal,
        instrument.board_lot,
        draw,
    )
    for command in (*commands, None):
        if command:
            exchange.submit(command)
        else:
            exchange.advance(END_OF_DAY)
        events = exchange.events[seen:]
        seen = len(exchange.events)
        for event in events:
            if event.event == "refilled":
                displays[event.id].append(event.qty)
        reports = len(day.reports)
        fills = len(day.fills)
        if command:
            day.send(command)
        else:
            day.advance(END_OF_DAY)
        found = [as_naive(event) for event in events if event.event in (*FIELDS, "rejected")]
        found.sort(key=lambda event: event["event"] == "trade")
        wanted = day.events(reports, fills)
        assert found == wanted, f"events after {command}"
        assert resting(exchange) == day.resting(), f"the book after {command}"
        assert exchange.ledger.last_sale == day.last_sale(), f"the last sale after {command}"
        assert (exchange.view(HOST).bids, exchange.view(HOST).asks) == (day.depth(1), day.depth(-1)), (
            f"depth after {command}"
        )
    return exchange
