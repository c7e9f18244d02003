"""Everything in the closing call, by the surest order that the rules still take."""

from closecall import Desk


def on_time(desk: Desk) -> None:
    desk.to_close(desk.side, desk.left)
    if desk.seconds_until(desk.close_at) <= 30:
        desk.take(desk.side, desk.left)  # whatever the call would not take
