"""What the period allows and what comes next, in words."""

from engine.analysis import schedule
from engine.exchange.public import PublicView
from engine.words import say, tell


def allowed(view: PublicView) -> str:
    return tell(schedule.allowed(view))


def countdowns(view: PublicView) -> str:
    text = " · ".join(
        say(f"period.in.{name}", left=time - view.time) if time > view.time else say("period.in.freeze_now")
        for name, time in schedule.countdowns(view)
    )
    return text[:1].upper() + text[1:]
