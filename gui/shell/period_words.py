"""What the period allows and what comes next, in words. All of it is public, so the freeze's time stays a window."""

from engine.analysis.schedule import next_message
from engine.exchange.public import PublicView
from engine.model.prices import nearest_tick
from engine.words import say


def allowed(view: PublicView) -> str:
    period, rules = view.period, view.rules
    if view.instrument.kind != "equity" and period in ("pre_open", "free_entry"):
        return say("period.allows.no_call")
    if period == "imbalance" and not rules.modern_close:
        return say("period.allows.single_offsets" if rules.closing_offsets else "period.allows.single")
    if period == "closed":
        if view.close is None:
            return say("period.allows.ended")
        return say(
            "period.allows.closed" if view.close.qty else "period.allows.closed_no_call",
            price=view.close.price,
            qty=view.close.qty,
        )
    return say(f"period.allows.{period}", at=rules.entry_from, price=nearest_tick(view.last_sale))


def countdowns(view: PublicView) -> str:
    rules, now, period = view.rules, view.time, view.period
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
    parts = [
        say(f"period.in.{name}", left=time - now) if time > now else say("period.in.freeze_now")
        for name, time in coming
        if time is not None and (time > now or name == "freeze")
    ]
    text = " · ".join(parts)
    return text[:1].upper() + text[1:]
