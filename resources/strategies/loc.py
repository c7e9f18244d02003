"""Everything in the closing call, but no worse than 40 basis points from the arrival price."""

from decimal import Decimal

from closecall import Desk

PROTECTION = Decimal("0.004")


def on_time(desk: Desk) -> None:
    limit = desk.arrival * (1 + PROTECTION if desk.side == "buy" else 1 - PROTECTION)
    desk.to_close(desk.side, desk.left, limit)
    if desk.seconds_until(desk.close_at) <= 30:
        desk.take(desk.side, desk.left, limit)  # whatever the call would not take
