"""Everything in the closing call, by the surest order that the rules still take."""

from closecall import Desk

LAST_SECONDS = 30  # before the close, when what the call would not take goes to the book


def on_time(desk: Desk) -> None:
    desk.to_close(desk.side, desk.left)
    if desk.seconds_until(desk.close_at) <= LAST_SECONDS:
        desk.take(desk.side, desk.left)
