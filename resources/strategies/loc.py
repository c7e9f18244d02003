"""Everything in the closing call, but no worse than a set distance from the arrival price."""

from decimal import Decimal

from closecall import Desk

LIMIT_BPS = 40  # the worst price, in basis points from the arrival price
LAST_SECONDS = 30  # before the close, when what the call would not take goes to the book

PROTECTION = Decimal(LIMIT_BPS) / 10_000


def on_time(desk: Desk) -> None:
    leeway = desk.arrival * PROTECTION
    limit = desk.arrival + leeway if desk.side == "buy" else desk.arrival - leeway
    desk.to_close(desk.side, desk.left, limit)
    if desk.seconds_until(desk.close_at) <= LAST_SECONDS:
        desk.take(desk.side, desk.left, limit)
