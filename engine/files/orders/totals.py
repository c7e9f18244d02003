"""What a file comes to, for the user to check against their own sheet."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from engine.model.commands import SIDES, NewOrder, Side
from engine.model.phrases import Phrase, phrase
from engine.model.prices import Price
from engine.simulation.basket import BasketStock
from engine.simulation.state import Action


class SideTotal(NamedTuple):
    entries: int = 0  # legs or orders
    shares: int = 0
    value: Price = 0


class FileTotals(NamedTuple):
    rows_used: int
    rows_left_out: int
    sides: dict[Side, SideTotal]
    of_legs: bool  # False for orders

    def rows_phrase(self) -> Phrase:
        return phrase("file.totals.rows", used=self.rows_used, left_out=self.rows_left_out)

    def side_phrase(self, side: Side) -> Phrase:
        total = self.sides[side]
        entries = phrase("file.totals.legs" if self.of_legs else "file.totals.orders", count=total.entries)
        return phrase(f"file.totals.{side}", entries=entries, shares=total.shares, value=total.value)

    def phrases(self) -> list[Phrase]:
        return [self.rows_phrase(), *map(self.side_phrase, SIDES)]


def _by_side(sizes: Iterable[tuple[Side, int, Price]]) -> dict[Side, SideTotal]:
    totals = dict.fromkeys(SIDES, SideTotal())
    for side, qty, price in sizes:
        before = totals[side]
        totals[side] = SideTotal(before.entries + 1, before.shares + qty, before.value + qty * price)
    return totals


def basket_totals(lines: Iterable[BasketStock], rows_used: int, rows_left_out: int) -> FileTotals:
    sides = _by_side((line.side, line.qty, line.price or 0) for line in lines)
    return FileTotals(rows_used, rows_left_out, sides, of_legs=True)


def order_totals(actions: Iterable[Action], prev_closes: Mapping[str, Price], rows_left_out: int) -> FileTotals:
    """Totals the new orders, each at its limit or else the previous close. A cross is on both sides."""
    rows_used = 0
    sizes: list[tuple[Side, int, Price]] = []
    for action in actions:
        rows_used += 1
        if isinstance(action, NewOrder):
            price = action.price or prev_closes.get(action.symbol, 0)
            sides = SIDES if action.type == "cross" else (action.side,)
            sizes += [(side, action.qty, price) for side in sides]
    return FileTotals(rows_used, rows_left_out, _by_side(sizes), of_legs=False)
