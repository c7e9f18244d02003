"""The moments after which something can no longer be done."""

from engine.exchange.public import PublicView
from engine.model.times import Time


def next_cut_off(view: PublicView) -> tuple[str, Time] | None:
    """The freeze's is the start of its window, since its real time is secret."""
    rules = view.rules
    period = view.period
    if view.instrument.kind != "equity":
        return ("end", rules.call_at) if period == "free_entry" else None
    if period == "free_entry":
        return "imbalance" if rules.modern_close else "single", rules.imbalance_from
    if period == "imbalance" and rules.modern_close:
        return "freeze", rules.freeze_from
    if period in ("imbalance", "freeze"):
        return "call", rules.call_at
    return ("extension", rules.extension_until) if period == "extension" else None
