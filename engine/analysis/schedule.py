"""What comes next on the clock, as far as the public knows."""

from engine.exchange.public import PublicView
from engine.model.times import Time


def next_message(view: PublicView) -> Time | None:
    if view.instrument.kind != "equity":
        return None
    return next((time for time in view.rules.message_times() if time > view.time), None)


def period_starts(view: PublicView, freeze_at: Time | None) -> list[Time]:
    """When each period begins, in order. An extension's end counts even if there is none: official prices go out."""
    rules = view.rules
    closing = (rules.imbalance_from, freeze_at) if view.instrument.kind == "equity" else (rules.weighting_from,)
    after = rules.call_at, rules.extension_until, rules.session_from, rules.session_until
    return sorted({time for time in (rules.entry_from, rules.continuous_from, *closing, *after) if time is not None})
