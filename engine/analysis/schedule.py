"""What the period allows and what comes next, as the public knows it: the freeze has a window, not an exact time."""

from collections.abc import Iterator

from engine.exchange.public import PublicView
from engine.model.phrases import Phrase, phrase
from engine.model.prices import nearest_tick
from engine.model.times import Time


def next_message(view: PublicView) -> Time | None:
    if view.instrument.kind != "equity":
        return None
    return next((time for time in view.rules.message_times() if time > view.time), None)


def period_starts(view: PublicView, freeze_at: Time | None) -> list[Time]:
    """Returns when each period begins, in order.

    The extension's end is included even with no extension, since the official prices are published then.
    """
    rules = view.rules
    starts = {rules.entry_from, rules.continuous_from}
    if view.instrument.kind == "equity":
        starts.add(rules.imbalance_from)
        if freeze_at is not None:
            starts.add(freeze_at)
    else:
        starts.add(rules.weighting_from)
    starts |= {rules.call_at, rules.extension_until, rules.session_from, rules.session_until}
    return sorted(starts)


def allowed(view: PublicView) -> Phrase:
    period = view.period
    rules = view.rules
    if view.instrument.kind != "equity" and period in ("pre_open", "free_entry"):
        return phrase("period.allows.no_call")
    if period == "imbalance" and not rules.modern_close:
        return phrase("period.allows.single_offsets" if rules.closing_offsets else "period.allows.single")
    if period == "closed":
        if view.close is None:
            return phrase("period.allows.ended")
        key = "period.allows.closed" if view.close.qty else "period.allows.closed_no_call"
        return phrase(key, price=view.close.price, qty=view.close.qty, value=view.close.qty * view.close.price)
    return phrase(f"period.allows.{period}", at=rules.entry_from, price=nearest_tick(view.last_sale))


def countdowns(view: PublicView) -> list[tuple[str, Time]]:
    """Returns what to count down to: the ending of a `period.in` key, and its time.

    Every time is still to come, except perhaps the start of the freeze's window.
    """
    return [(name, time) for name, time in _coming(view) if time > view.time or name == "freeze"]


def _coming(view: PublicView) -> Iterator[tuple[str, Time]]:
    rules = view.rules
    period = view.period
    if period == "overnight":
        yield "entry", rules.entry_from
    elif period == "pre_open":
        yield "open", rules.continuous_from
    elif view.time < rules.call_at:
        ending = "call" if view.instrument.kind == "equity" else "end"
        yield ending, rules.call_at
        if period == "imbalance" and rules.modern_close:
            yield "freeze", rules.freeze_from
        if message_at := next_message(view):
            message = "message" if view.message else "first_message"
            yield message, message_at
    elif period == "extension":
        yield "call", rules.extension_until
    elif period == "closed":
        yield "official", rules.extension_until
        yield "session", rules.session_from
    elif period == "extended_session":
        yield "session_end", rules.session_until
