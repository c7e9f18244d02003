"""What orders that trade at once would get from the displayed shares alone. It reads only the public view."""

from collections.abc import Iterable
from typing import NamedTuple

from engine.book.quotes import cap, make_quote
from engine.exchange.public import PublicView
from engine.model.commands import SIGN, Side
from engine.model.prices import FOUR_DECIMALS, Price, round_half_up
from engine.tasks.score import BASIS_POINTS


class BookEstimate(NamedTuple):
    """The expected outcome of one order or of many. Money is in price units."""

    filled: int
    undone: int
    value: int  # of the shares filled
    reference_value: int  # of the same shares, at the reference price
    cost: int  # against the reference price, positive when worse

    @property
    def average_price(self) -> Price | None:
        return round_half_up(self.value // self.filled, FOUR_DECIMALS) if self.filled else None

    @property
    def cost_bps(self) -> float | None:
        return BASIS_POINTS * self.cost / self.reference_value if self.filled else None


def added_up(estimates: Iterable[BookEstimate]) -> BookEstimate:
    """There must be at least one."""
    return BookEstimate(*(sum(figures) for figures in zip(*estimates, strict=True)))


class DisplayedBook:
    """The shares that are shown to orders on one side. Each order that takes some leaves fewer for the next."""

    def __init__(self, view: PublicView, side: Side) -> None:
        self._view = view
        self._sign = SIGN[side]
        self._shares = dict(view.asks if side == "buy" else view.bids)

    def take(self, qty: int, limit: Price | None) -> BookEstimate:
        reach = limit or self._cap()
        odd = qty % self._view.instrument.lot
        fills = self._take_board_lots(qty - odd, reach)
        dealers_price = self._best_within(reach)
        if odd and dealers_price:  # the odd-lot dealer fills at the quote that is left, and takes nothing from it
            fills.append((odd, dealers_price))
        filled = sum(shares for shares, _ in fills)
        value = sum(shares * price for shares, price in fills)
        reference_value = filled * self._view.reference
        return BookEstimate(filled, qty - filled, value, reference_value, self._sign * (value - reference_value))

    def _take_board_lots(self, qty: int, reach: Price) -> list[tuple[int, Price]]:
        fills = []
        while qty and (price := self._best_within(reach)):
            shares = min(qty, self._shares[price])
            fills.append((shares, price))
            qty -= shares
            self._shares[price] -= shares
            if not self._shares[price]:
                del self._shares[price]
        return fills

    def _best(self) -> Price | None:
        return min(self._shares, key=lambda price: self._sign * price, default=None)

    def _best_within(self, reach: Price) -> Price | None:
        best = self._best()
        return best if best and self._sign * (reach - best) >= 0 else None

    def _cap(self) -> Price:
        """Returns the limit that the exchange would give to a market order."""
        view = self._view
        if self._sign > 0:
            quote = make_quote(view.bid, self._best(), view.away_bid, view.away_ask)
        else:
            quote = make_quote(self._best(), view.ask, view.away_bid, view.away_ask)
        return cap(self._sign, quote, view.last_sale)
