"""Reads the imbalance, and takes the other side of it.

With shares to trade, it gives the call as much as the imbalance will pay for, and works the rest in the book.
For profit, it gathers shares in the book, on the imbalance's side, and hands them over in the call.
"""

from decimal import Decimal

from closecall import Desk, Message, Side

EVERY = 10
DECIDE_SECONDS = 15  # before MOC entry ends: the later, the more of the imbalance is known
GATHER_SECONDS = 120
USUAL_SHARE = 0.45  # of the task, for the call, with no imbalance
SURE_TO_EXTEND = Decimal("0.06")  # a near price that far from the market
WORTH_IT = Decimal("0.002")  # and one that far, that the premium should cover the costs


def on_time(desk: Desk) -> None:
    seconds = desk.seconds_until(desk.close_at)
    if desk.side:
        work(desk, desk.side, int(seconds // EVERY))
    else:
        trade_for_profit(desk, seconds)


def in_lots(desk: Desk, shares: float) -> int:
    return round(shares / desk.lot) * desk.lot


def stretch(message: Message) -> Decimal | None:
    """How far the near price is from the market. The single message has none."""
    return abs(message.near / message.reference - 1) if message.near else None


def work(desk: Desk, side: Side, slices: int) -> None:
    message = desk.message
    wanted = 0 if message is None else -message.qty if message.side == side else message.qty  # by the others, from us
    if message and wanted > desk.left and (stretch(message) or 0) > SURE_TO_EXTEND and desk.period == "freeze":
        return  # an order now would talk the price down, and the extension will take it all
    if slices <= 1 and desk.period != "freeze":
        if not desk.take(side, desk.left):
            desk.to_close(side, desk.left)  # an extension is one more chance
        return
    # Too late for an MOC, a closing order fills only against an imbalance, so nothing else goes to the call.
    sure = desk.time < desk.moc_until
    share = USUAL_SHARE * desk.qty + wanted * 0.7 if sure else wanted
    call = 0 if desk.working(side) else max(0, min(desk.left, in_lots(desk, share)))
    if message and desk.seconds_until(desk.moc_until) <= DECIDE_SECONDS:
        desk.to_close(side, call)
        call = 0
    desk.take(side, desk.left if slices <= 1 else min(desk.left, in_lots(desk, (desk.left - call) / slices)))


def trade_for_profit(desk: Desk, seconds: float) -> None:
    message = desk.message
    if desk.position:
        back: Side = "sell" if desk.position > 0 else "buy"
        desk.to_close(back, abs(desk.position) - desk.working(back))
    # The premium is paid at the close, and each minute of holding before it is only risk.
    if not message or not message.side or not 2 * EVERY < seconds <= 2 * EVERY + GATHER_SECONDS:
        return
    if (desk.position and (desk.position > 0) != (message.side == "buy")) or (stretch(message) or WORTH_IT) < WORTH_IT:
        return
    target = min(desk.max_position or desk.qty, message.qty // 4)
    piece = min(target * EVERY // GATHER_SECONDS, target - abs(desk.position))
    desk.take(message.side, piece // desk.lot * desk.lot, desk.ask if message.side == "buy" else desk.bid)
