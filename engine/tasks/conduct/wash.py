"""Wash trading: being both the buyer and the seller."""

from collections import Counter
from collections.abc import Sequence

from engine.book.record import Fill
from engine.tasks.conduct.flags import Flag, flag_orders


def wash_trading(fills: Sequence[Fill], trade_numbers: Sequence[int]) -> Flag | None:
    """`trade_numbers` gives the number of each fill's trade, in the order of `fills`."""
    washed = _both_sides_of_a_trade(fills, trade_numbers)
    shares = sum(fill.qty for fill in washed) // 2  # each trade is there twice, as a buy and as a sell

    in_call = [fill for fill in fills if fill.tier]
    bought_in_call = sum(fill.qty for fill in in_call if fill.side == "buy")
    sold_in_call = sum(fill.qty for fill in in_call if fill.side == "sell")
    if bought_in_call and sold_in_call:  # this counts even if the call paired both orders with other people's
        washed += in_call
        shares += min(bought_in_call, sold_in_call)

    if not washed:
        return None
    return flag_orders("wash", (fill.id for fill in washed), "task.conduct.wash", qty=shares)


def _both_sides_of_a_trade(fills: Sequence[Fill], trade_numbers: Sequence[int]) -> list[Fill]:
    """Returns the fills outside the call whose trade has the trader on both sides."""
    fills_per_trade = Counter(trade_numbers)
    numbered = zip(fills, trade_numbers, strict=True)
    return [fill for fill, number in numbered if fills_per_trade[number] > 1 and not fill.tier]
