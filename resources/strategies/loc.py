"""Everything in the closing call, but no worse than 40 basis points from the arrival price."""

from decimal import Decimal

from closecall import Desk

PROTECTION = Decimal("0.004")
LAST_SECONDS = 30


def on_time(desk: Desk) -> None:
    leeway = desk.arrival * PROTECTION
    limit = desk.arrival + leeway if desk.side == "buy" else desk.arrival - leeway
    desk.to_close(desk.side, desk.left, limit)
    if desk.seconds_until(desk.close_at) <= LAST_SECONDS:
        desk.take(desk.side, desk.left, limit)  # whatever the call would not take
