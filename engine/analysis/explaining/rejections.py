"""Why a command was refused."""

from collections.abc import Iterator

from engine.analysis.explaining.answer import NOT_PUBLIC, Explanation, describe, line
from engine.analysis.viewer import TRAINER_VIEW, Viewer
from engine.exchange.exchange import Exchange
from engine.model.commands import Amend, Bust, Cancel, Command, NewOrder
from engine.model.events import PeriodStarted, Rejected
from engine.model.participants import TRAINER
from engine.model.phrases import Phrase, PublicText, SentId, phrase
from engine.model.prices import MAX_PRICE, MIN_PRICE, ceil_tick, floor_tick

# The rules whose rejections are due to the time of day, rather than to the command itself.
_PERIOD_RULES = frozenset({"5.1", "5.3", "7.7", "8.3", "9.1"})


def explain_rejection(exchange: Exchange, rejected: Rejected, viewer: Viewer = TRAINER_VIEW) -> Explanation:
    command = rejected.command
    if viewer.public and not viewer.is_concerned(exchange, command):
        return NOT_PUBLIC
    lines = [
        rejected.reason.phrase,
        *_nearest_ticks(rejected),
        *_period(exchange, rejected),
        *_message(exchange, rejected),
        *_state_of_the_order(exchange, rejected),
    ]
    return Explanation(_title(command), lines)


def _title(command: Command) -> Phrase:
    if isinstance(command, NewOrder):
        return phrase("why.title.rejected.new", id=SentId(command.id), order=describe(command))
    if isinstance(command, Bust):
        return phrase("why.title.rejected.bust", id=PublicText(command.id))  # a trade's number
    return phrase(f"why.title.rejected.{command.action}", id=SentId(command.id))


def _nearest_ticks(rejected: Rejected) -> Iterator[Phrase]:
    price = rejected.reason.values.get("price")
    if rejected.reason.code == "off_tick" and isinstance(price, int) and MIN_PRICE < price < MAX_PRICE:
        yield line("why.rejected.ticks", "2.1", below=floor_tick(price), above=ceil_tick(price))


def _period(exchange: Exchange, rejected: Rejected) -> Iterator[Phrase]:
    """Names the period in which the command came, if that caused the rejection."""
    if rejected.reason.rule not in _PERIOD_RULES:
        return
    starts = [event for event in exchange.events if isinstance(event, PeriodStarted) and event.time <= rejected.time]
    if not starts:
        return
    start = starts[-1]
    yield phrase("why.rejected.period", at=rejected.time, period=start.period, since=start.time)
    if start.period == "freeze":
        yield line("why.rejected.freeze", "5.1/start", first=exchange.rules.freeze_from)


def _message(exchange: Exchange, rejected: Rejected) -> Iterator[Phrase]:
    """Quotes the published imbalance, if the order had to offset it."""
    if not rejected.reason.code.startswith(("loc_", "extension_")):
        return
    published = [message for message in exchange.record.messages if message.time <= rejected.time]
    if published and published[-1].side:
        message = published[-1]
        yield phrase("why.rejected.message", at=message.time, side=message.side, qty=message.qty)


def _state_of_the_order(exchange: Exchange, rejected: Rejected) -> Iterator[Phrase]:
    """Says what state a refused cancel or amend leaves its order in."""
    command = rejected.command
    order = exchange.order(command.id)
    if order is None or not isinstance(command, Cancel | Amend):
        return
    if command.owner not in (TRAINER, order.request.owner):
        return  # the sender must not learn that somebody else's order exists
    if rejected.reason.code == "not_open" and order.request.time <= rejected.time:
        yield phrase("why.rejected.ended", status=order.status, filled=order.filled or None)
    else:
        yield phrase("why.rejected.unchanged")
