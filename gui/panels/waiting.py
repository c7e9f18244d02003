"""What a panel that draws the call says while it has none to draw."""

from engine.exchange.public import PublicView
from engine.words import say


def why_no_call(view: PublicView, hidden_key: str) -> str:
    if view.instrument.kind != "equity":
        return say("reason.not_moc_eligible")
    return say(hidden_key, at=view.rules.extension_until if view.delayed else view.rules.call_at)
