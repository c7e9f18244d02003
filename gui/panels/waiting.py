"""What a panel that draws the call says while it has none to draw."""

from engine.exchange.public import PublicView
from engine.words import say
from gui.theme import theme
from gui.widgets.basics import CENTRE, Label


def waiting_label() -> Label:
    label = Label(hue=theme().muted, wrap=True)
    label.setAlignment(CENTRE)
    return label


def why_no_call(view: PublicView, hidden_key: str) -> str:
    """`hidden_key` is the panel's own sentence for a call that is not public until a certain time."""
    if view.instrument.kind != "equity":
        return say("reason.not_moc_eligible")
    public_at = view.rules.extension_until if view.delayed else view.rules.call_at
    return say(hidden_key, at=public_at)
