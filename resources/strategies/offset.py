"""Takes the other side of the published imbalance.

With shares to trade, it uses the call when the imbalance is in its favour, and otherwise the book.
For profit, it gathers shares in the book, on the imbalance's side, and hands them over in the call.
"""

from closecall import Desk

EVERY = 10
GATHER_SECONDS = 120


def on_time(desk: Desk) -> None:
    seconds = desk.seconds_until(desk.close_at)
    if desk.side:
        work(desk, seconds)
    else:
        trade_for_profit(desk, seconds)


def work(desk: Desk, seconds: float) -> None:
    message, slices = desk.message, int(seconds // EVERY)
    if message is None and desk.time <= desk.imbalance_at:
        return
    if message and message.side not in (None, desk.side):
        # No more than half of the imbalance, or the premium would be gone.
        wanted = message.qty // 2 // desk.lot * desk.lot - desk.working(desk.side or "buy")
        desk.to_close(desk.side, min(desk.left, wanted))
    if slices > 1:
        desk.take(desk.side, round(desk.left / slices / desk.lot) * desk.lot)
    elif not desk.take(desk.side, desk.left):
        desk.to_close(desk.side, desk.left)


def trade_for_profit(desk: Desk, seconds: float) -> None:
    if desk.position > 0:
        desk.to_close("sell", desk.position - desk.working("sell"))
    elif desk.position < 0:
        desk.to_close("buy", -desk.position - desk.working("buy"))
    message = desk.message
    # The premium fades as others answer it, so gather early, and only while an order is sure to reach the call.
    if not message or not message.side or -desk.seconds_until(desk.imbalance_at) >= GATHER_SECONDS or seconds < 60:
        return
    if desk.position and (desk.position > 0) != (message.side == "buy"):
        return
    target = min(desk.max_position or desk.qty, message.qty // 10)
    piece = min(target * EVERY // GATHER_SECONDS, target - abs(desk.position))
    desk.take(message.side, piece // desk.lot * desk.lot, desk.ask if message.side == "buy" else desk.bid)
