"""What is happening, in a sentence or two, made from the run's own events.

In public, a caption holds only what the Trader view may know. Nothing is remembered, so a rewind needs no care.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from enum import IntEnum
from itertools import pairwise
from typing import NamedTuple

from engine.analysis.explaining import extension_clause
from engine.analysis.explaining.pricing import deciding_clause
from engine.analysis.viewer import TRAINER_VIEW, Viewer
from engine.exchange.exchange import Exchange
from engine.exchange.public import PublicView
from engine.model.commands import CLOSING_TYPES, SIGN, NewOrder
from engine.model.events import Accepted, Busted, Event, Imbalance, Rejected
from engine.model.phrases import Phrase, phrase
from engine.model.prices import FOUR_DECIMALS, nearest_tick, round_half_up
from engine.model.times import MINUTE, SECOND, Time
from engine.simulation.run import Run
from engine.simulation.scenario import Shock
from engine.simulation.state import BY_TIME

_MOST_EVENTS = 2_000  # looked at for one caption, so that a busy day costs no more than a quiet one
_LEAST_STAY = 30 * SECOND  # for all but a routine caption, even when the clock is paused
_LARGE_LOTS = 100
_LARGE_SHARE = 8  # a large closing order is also one part in so many of the last message's larger side
_JUMP_SHARE = 4  # so is a jump in the imbalance


class Weight(IntEnum):
    """A caption stays up against lighter ones for long enough to be read."""

    ROUTINE = 0
    NOTABLE = 1
    MILESTONE = 2  # the user's own doing too; these never wait


class Caption(NamedTuple):
    time: Time
    weight: Weight
    words: Phrase


def _caption(time: Time, weight: Weight, key: str, rule: str | None = None, /, **values: object) -> Caption:
    return Caption(time, weight, Phrase(key, values, rule))


def _then(first: Phrase, second: Phrase | None) -> Phrase:
    return Phrase("caption.then", {"first": first, "second": second}, first.rule) if second else first


def imbalance_words(message: Imbalance) -> Phrase:
    """Such as "a buy imbalance of 61,400 shares"."""
    return phrase(f"caption.imbalance.{message.side or 'none'}", qty=message.qty)


def _near(message: Imbalance) -> Phrase | None:
    if not message.full:
        return None
    if message.near is None:
        return phrase("caption.near.blank")
    return phrase("caption.near.price", near=message.near, reference=message.reference)


def _signed(message: Imbalance) -> int:
    return SIGN[message.side] * message.qty if message.side else 0


def _messages(view: PublicView) -> Iterator[Caption]:
    """Each against the one of a minute before; one that jumps, against the last."""
    messages = [each for each in view.messages if each.time < view.rules.call_at]
    if not messages:
        return
    first = messages[0]
    key, rule = ("caption.message.first", "6") if first.full else ("caption.message.single", "5.3")
    words = Phrase(key, {"what": imbalance_words(first)}, rule)
    yield Caption(first.time, Weight.MILESTONE, _then(words, _near(first)))
    for before, message in pairwise(messages):
        jump = abs(_signed(message) - _signed(before))
        jumped = jump > 0 and jump * _JUMP_SHARE >= before.paired + before.qty
        minute_ago = messages[bisect_left(messages, message.time - MINUTE, key=BY_TIME)]
        earlier = before if jumped or minute_ago is message else minute_ago
        if _signed(message) == _signed(earlier):
            key = "caption.message.steady"
        elif message.side != earlier.side:
            key = "caption.message.turned"
        else:
            key = "caption.message.grew" if message.qty > earlier.qty else "caption.message.shrank"
        values = {"what": imbalance_words(message), "before": imbalance_words(earlier), "was": earlier.qty}
        words = Phrase(key, {**values, "at": message.time, "since": earlier.time}, "6")
        yield Caption(message.time, Weight.NOTABLE if jumped else Weight.ROUTINE, _then(words, _near(message)))


def _your_call(exchange: Exchange, view: PublicView) -> Phrase | None:
    if filled := sum(fill.qty for fill in view.fills if fill.tier):
        return phrase("caption.close.filled", qty=filled)
    auction = exchange.call.auction if exchange.call else None
    entries = (*auction.buys, *auction.sells) if auction else ()
    return phrase("caption.close.missed") if any(entry.order.owner == view.participant for entry in entries) else None


def _milestones(exchange: Exchange, view: PublicView) -> Iterator[Caption]:
    """Some may lie in the future."""
    rules = view.rules
    equity = view.instrument.kind == "equity"
    freeze_at = exchange.day.freeze_at
    yield _caption(0, Weight.ROUTINE, "caption.overnight", "2.7", at=rules.entry_from)
    if equity:
        values = {"symbol": exchange.symbol, "first": rules.imbalance_from, "call": rules.call_at}
        yield _caption(rules.entry_from, Weight.ROUTINE, "caption.free_entry", "5", **values)
        if freeze_at is not None:
            yield _caption(freeze_at, Weight.MILESTONE, "caption.freeze", "5.2")
    else:
        yield _caption(rules.entry_from, Weight.ROUTINE, "caption.no_call", "2.6", symbol=exchange.symbol)
        if view.instrument.kind == "etf":
            yield _caption(rules.weighting_from, Weight.MILESTONE, "caption.weighting", "9.4", until=rules.call_at)
        yield _caption(rules.call_at, Weight.MILESTONE, "caption.ended", "9.2", at=rules.extension_until)
    if delayed := view.delayed:
        until = rules.extension_until
        clause = extension_clause(exchange, delayed.price)
        yield _caption(delayed.time, Weight.MILESTONE, "caption.delayed", clause, price=delayed.price, until=until)
    if close := view.close:
        key = "caption.close.call" if close.qty else "caption.close.no_call"
        clause = deciding_clause(exchange.call.pricing if exchange.call else None)
        words = Phrase(key, {"symbol": close.symbol, "price": close.price, "qty": close.qty}, clause)
        yield Caption(close.time, Weight.MILESTONE, _then(words, _your_call(exchange, view)))
    if (official := view.official) and not (close and close.time == official.time):
        values = {"price": official.close, "basis": official.basis}
        yield _caption(official.time, Weight.MILESTONE, "caption.official", "9.3" if equity else "9.4", **values)
    values = {"price": nearest_tick(view.last_sale), "until": rules.session_until}
    yield _caption(rules.session_from, Weight.MILESTONE, "caption.session", "9.1", **values)
    yield _caption(rules.session_until, Weight.MILESTONE, "caption.day_over")


def _order_words(order: NewOrder) -> Phrase:
    key = "caption.order.priced" if order.price else "caption.order.unpriced"
    return phrase(key, side=order.side, type=order.type, qty=order.qty, price=order.price)


def _is_large(order: NewOrder, view: PublicView) -> bool:
    if order.type not in CLOSING_TYPES or order.qty < _LARGE_LOTS * view.instrument.lot:
        return False
    known = bisect_right(view.messages, order.time, key=BY_TIME)
    return not known or order.qty * _LARGE_SHARE >= view.messages[known - 1].paired + view.messages[known - 1].qty


def _orders(exchange: Exchange, view: PublicView, events: Sequence[Event], viewer: Viewer) -> Iterator[Caption]:
    for event in events:
        if isinstance(event, Accepted):
            order = event.order
            if viewer.owns(order):
                state = exchange.order(order.id)
                key, rule = ("caption.you.pegged", "5.2") if state and state.pegged else ("caption.you.sent", None)
                yield _caption(event.time, Weight.MILESTONE, key, rule, order=_order_words(order))
            elif not viewer.public and _is_large(order, view):
                yield _caption(event.time, Weight.NOTABLE, "caption.large", "5", order=_order_words(order))
        elif isinstance(event, Rejected):
            reason = event.reason
            if viewer.is_concerned(exchange, event.command):
                yield _caption(
                    event.time, Weight.MILESTONE, "caption.you.rejected", reason.clause, reason=reason.phrase
                )
        elif isinstance(event, Busted) and not event.trade.suppressed:
            yield _caption(event.time, Weight.NOTABLE, "caption.bust", qty=event.trade.qty, price=event.trade.price)


def _fills(view: PublicView) -> Iterator[Caption]:
    """The user's latest trading outside the call."""
    fills = [fill for fill in view.fills if not fill.tier]
    if fills := [fill for fill in fills if (fill.time, fill.side) == (fills[-1].time, fills[-1].side)]:
        qty = sum(fill.qty for fill in fills)
        price = round_half_up(sum(fill.qty * fill.price for fill in fills) // qty, FOUR_DECIMALS)
        yield _caption(fills[0].time, Weight.MILESTONE, f"caption.you.{fills[0].side}", qty=qty, price=price)


def _shocks(run: Run, symbol: str) -> Iterator[Caption]:
    for actions in (run.scenario.script, run.commands):
        end = bisect_right(actions, run.time, key=BY_TIME)
        for shock in actions[max(0, end - _MOST_EVENTS) : end]:
            if isinstance(shock, Shock) and shock.symbol == symbol and shock.kind != "freeze":
                kind = shock.kind if shock.kind == "withdrawal" else "good_news" if shock.percent >= 0 else "bad_news"
                percent = abs(round(shock.percent * 100))
                yield _caption(shock.time, Weight.MILESTONE, f"caption.{kind}", percent=percent, seconds=shock.seconds)


def story(run: Run, symbol: str, viewer: Viewer = TRAINER_VIEW) -> list[Caption]:
    """The day's milestones and messages so far, in time order. All of it is public."""
    exchange = run.exchange(symbol)
    view = exchange.view(viewer.participant)
    found = [each for each in _milestones(exchange, view) if each.time <= run.time]
    return sorted([*found, *_messages(view)], key=BY_TIME)


def captions(run: Run, symbol: str, viewer: Viewer = TRAINER_VIEW) -> list[Caption]:
    """The story, with the latest orders and shocks."""
    exchange = run.exchange(symbol)
    view = exchange.view(viewer.participant)
    found = [
        *story(run, symbol, viewer),
        *_orders(exchange, view, exchange.events[-_MOST_EVENTS:], viewer),
        *_fills(view),
    ]
    if not viewer.public and symbol in run.scenario.markets:
        found += _shocks(run, symbol)
    return sorted(found, key=BY_TIME)


def current_caption(run: Run, symbol: str, hold: Time, viewer: Viewer = TRAINER_VIEW) -> Caption:
    """Each caption has `hold` of the exchange's time to be read in, unless a weightier one comes."""
    shown, *later = captions(run, symbol, viewer)
    for each in later:
        urgent = each.weight > shown.weight or each.weight >= Weight.MILESTONE
        if urgent or each.time >= shown.time + max(hold, _LEAST_STAY if shown.weight else 0):
            shown = each
    return shown
