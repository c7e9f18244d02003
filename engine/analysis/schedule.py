"""What the period allows and what comes next, as far as the public knows. So the freeze's time stays a window."""

from engine.exchange.public import PublicView
from engine.model.phrases import Phrase, phrase
from engine.model.prices import nearest_tick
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
        return phrase(
            "period.allows.closed" if view.close.qty else "period.allows.closed_no_call",
            price=view.close.price,
            qty=view.close.qty,
        )
    return phrase(f"period.allows.{period}", at=rules.entry_from, price=nearest_tick(view.last_sale))


def countdowns(view: PublicView) -> list[tuple[str, Time]]:
    """Each names an entry of `period.in`. Only the start of the freeze's window may have passed."""
    rules = view.rules
    now = view.time
    period = view.period
    equity = view.instrument.kind == "equity"
    coming: list[tuple[str, int | None]] = []
    if period == "overnight":
        coming = [("entry", rules.entry_from)]
    elif period == "pre_open":
        coming = [("open", rules.continuous_from)]
    elif now < rules.call_at:
        coming = [("call" if equity else "end", rules.call_at)]
        coming.append(("message" if view.message else "first_message", next_message(view)))
        if period == "imbalance" and rules.modern_close:
            coming.insert(1, ("freeze", rules.freeze_from))
    elif period == "extension":
        coming = [("call", rules.extension_until)]
    elif period == "closed":
        coming = [("official", rules.extension_until), ("session", rules.session_from)]
    elif period == "extended_session":
        coming = [("session_end", rules.session_until)]
    return [(name, time) for name, time in coming if time is not None and (time > now or name == "freeze")]
