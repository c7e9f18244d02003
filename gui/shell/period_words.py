"""What the period allows and what comes next, in words."""

from engine.analysis import schedule
from engine.exchange.public import PublicView
from engine.words import say, tell

BETWEEN_COUNTDOWNS = " · "


def allowed(view: PublicView) -> str:
    return tell(schedule.allowed(view))


def countdowns(view: PublicView) -> str:
    parts = []
    for name, time in schedule.countdowns(view):
        if time > view.time:
            parts.append(say(f"period.in.{name}", left=time - view.time))
        else:
            parts.append(say("period.in.freeze_now"))
    text = BETWEEN_COUNTDOWNS.join(parts)
    return text[:1].upper() + text[1:]
