"""Why a command was refused."""

from collections.abc import Iterator

from engine.analysis.explaining.answer import NOT_PUBLIC, Explanation, describe, line
from engine.analysis.viewer import TRAINER_VIEW, Viewer
from engine.exchange.exchange import Exchange
from engine.model.commands import Amend, Cancel, NewOrder
from engine.model.events import PeriodStarted, Rejected
from engine.model.participants import TRAINER
from engine.model.phrases import Phrase, phrase
from engine.model.prices import MAX_PRICE, MIN_PRICE, ceil_tick, floor_tick

# The reasons that come from the time of day, rather than from the command itself.
_OF_THE_PERIOD = frozenset({"5.1", "5.3", "7.7", "8.3", "9.1"})


def explain_rejection(exchange: Exchange, rejected: Rejected, viewer: Viewer = TRAINER_VIEW) -> Explanation:
    command = rejected.command
    if viewer.public and not viewer.is_concerned(exchange, command):
        return NOT_PUBLIC
    order = describe(command) if isinstance(command, NewOrder) else ""
    title = phrase(f"why.title.rejected.{command.action}", id=command.id, order=order)
    return Explanation(title, [rejected.reason.phrase, *_circumstances(exchange, rejected)])


def _circumstances(exchange: Exchange, rejected: Rejected) -> Iterator[Phrase]:
    reason = rejected.reason
    time = rejected.time
    rules = exchange.rules
    price = reason.values.get("price")
    if reason.code == "off_tick" and isinstance(price, int) and MIN_PRICE < price < MAX_PRICE:
        yield line("why.rejected.ticks", "2.1", below=floor_tick(price), above=ceil_tick(price))
    if reason.rule in _OF_THE_PERIOD:
        periods = [event for event in exchange.events if isinstance(event, PeriodStarted) and event.time <= time]
        if periods:
            start = periods[-1]
            yield phrase("why.rejected.period", at=time, period=start.period, since=start.time)
            if start.period == "freeze":
                yield line("why.rejected.freeze", "5.1/start", first=rules.freeze_from)
    if reason.code.startswith(("loc_", "extension_")):
        message = next((each for each in reversed(exchange.record.messages) if each.time <= time), None)
        if message and message.side:
            yield phrase("why.rejected.message", at=message.time, side=message.side, qty=message.qty)
    command = rejected.command
    order = exchange.order(command.id)
    if order and isinstance(command, Cancel | Amend) and command.owner not in (TRAINER, order.request.owner):
        return  # to its sender there is no such order
    if reason.code == "not_open" and order and order.request.time <= time:
        yield phrase("why.rejected.ended", status=order.status, filled=order.filled or None)
    elif order and command.action in ("cancel", "amend"):
        yield phrase("why.rejected.unchanged")
