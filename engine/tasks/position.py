"""What the user holds, from their own fills. It is cheap enough for every frame."""

from collections.abc import Iterable
from typing import NamedTuple

from engine.book.record import Fill
from engine.exchange.public import PublicView
from engine.model.commands import SIGN
from engine.model.prices import FOUR_DECIMALS, Price, round_half_up
from engine.simulation.scenario import Task


class Position(NamedTuple):
    """Amounts of money are in price units, as `formats.money` takes them."""

    shares: int = 0  # negative when short
    traded: int = 0  # both sides together
    cash: int = 0  # received less paid
    basis: int = 0  # what the shares still held were bought or sold for

    @property
    def average_cost(self) -> Price | None:
        """The average cost of the shares still held, to four decimals. Reducing a position does not change it."""
        if not self.shares:
            return None
        return round_half_up(self.basis // abs(self.shares), FOUR_DECIMALS)

    def profit(self, mark: Price) -> int:
        return self.cash + self.shares * mark

    def done(self, task: Task) -> int:
        """Returns the net shares on the task's side, which may be negative. With no side, all shares traded count."""
        return self.shares * SIGN[task.side] if task.side else self.traded

    def progress(self, task: Task) -> float | None:
        """Returns the fraction of the task that is done, or None for a task whose aim is a profit."""
        return self.done(task) / task.qty if task.side and task.qty else None


def position(fills: Iterable[Fill]) -> Position:
    shares = 0
    traded = 0
    cash = 0
    basis = 0
    for fill in fills:
        change = SIGN[fill.side] * fill.qty
        after = shares + change
        if shares * change >= 0:  # the fill opens the position, or adds to it
            basis += fill.qty * fill.price
        elif shares * after > 0:  # the fill reduces the position
            basis = basis * after // shares
        else:  # the fill closes the position, or turns it round
            basis = abs(after) * fill.price
        shares = after
        traded += fill.qty
        cash -= change * fill.price
    return Position(shares, traded, cash, basis)


def closing_price(view: PublicView) -> Price | None:
    """Returns None until the close is known."""
    if view.official:
        return view.official.close
    return view.close.price if view.close else None


def mark(view: PublicView) -> Price:
    """Returns the price that values a position: the close once there is one, and until then the reference price."""
    return closing_price(view) or view.reference
