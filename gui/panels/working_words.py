"""What the curves and the worked table both say of the book that they show."""

from engine.analysis.working import Subject, Working
from engine.exchange.public import PublicView
from engine.words import say
from gui.panels.waiting import why_no_call
from gui.theme import theme


def when_worked(working: Working, call_has_run: bool) -> str:
    if working.message_at is not None:
        return say("working.of_message", at=working.message_at)
    return say("curves.at_call" if call_has_run else "curves.now")


def hue_of(working: Working) -> str:
    hues = theme()
    return {"close": hues.filled, "near": hues.near, "far": hues.far}[working.subject]


def is_provisional(working: Working, call_has_run: bool) -> bool:
    """Whether the price is only where the call would close now. Such a price is drawn dashed."""
    return working.subject == "close" and not call_has_run


def why_no_working(view: PublicView, subject: Subject, hidden_key: str) -> str:
    if subject != "close" and not view.rules.modern_close:
        return say("working.unpublished")
    return why_no_call(view, hidden_key)
