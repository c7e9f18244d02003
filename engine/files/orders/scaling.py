"""A fund's holdings as an order: scaled to the money that comes in or goes out, in whole board lots."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from engine.files.faults import Fault, first_few
from engine.model.commands import MAX_QTY, Side
from engine.model.phrases import phrase
from engine.model.prices import Price, standard_board_lot
from engine.simulation.basket import BasketStock

_OTHER_SIDE: dict[Side, Side] = {"buy": "sell", "sell": "buy"}


class CashFlow(NamedTuple):
    amount: Price
    is_redemption: bool = False


class ScaledBasket(NamedTuple):
    lines: list[BasketStock]
    dropped: list[str]  # the symbols whose share came to no board lot
    warnings: list[Fault]


def scaled(lines: Sequence[BasketStock], flow: CashFlow, board_lot: int | None = None) -> ScaledBasket:
    """Scales priced lines, in proportion, so that their values add up to the amount or just under it.

    Each is rounded down to a board lot. The money that this frees buys one more lot of those that lost the most.
    """
    prices = [line.price or 0 for line in lines]
    lot_sizes = [board_lot or standard_board_lot(price) for price in prices]
    lot_values = [price * size for price, size in zip(prices, lot_sizes, strict=True)]
    factor = Fraction(flow.amount, sum(line.qty * price for line, price in zip(lines, prices, strict=True)))
    exact_lots = [line.qty * factor / size for line, size in zip(lines, lot_sizes, strict=True)]
    lots = [int(exact) for exact in exact_lots]
    left = flow.amount - sum(count * value for count, value in zip(lots, lot_values, strict=True))
    for place in sorted(range(len(lines)), key=lambda place: lots[place] - exact_lots[place]):
        is_nearer_above = exact_lots[place] - lots[place] >= Fraction(1, 2)
        if is_nearer_above and lot_values[place] <= left:
            lots[place] += 1
            left -= lot_values[place]

    # Holdings are buys, which a redemption turns into sales. A list of sales is a redemption already.
    are_all_sales = all(line.side == "sell" for line in lines)
    turns_sides = flow.is_redemption != are_all_sales
    kept = []
    dropped = []
    for line, count, size in zip(lines, lots, lot_sizes, strict=True):
        side = _OTHER_SIDE[line.side] if turns_sides else line.side
        if count:
            kept.append(replace(line, side=side, qty=min(MAX_QTY, count * size)))
        else:
            dropped.append(line.symbol)
    warnings = [Fault(phrase("file.basket.scaled", amount=flow.amount, left=left))]
    if dropped:
        warnings.append(Fault(phrase("file.basket.under_a_lot", count=len(dropped), symbols=first_few(dropped))))
    return ScaledBasket(kept, dropped, warnings)
