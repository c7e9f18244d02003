"""Traders who would rather not be seen: icebergs, dark limits, pegs, and orders that seek them."""

from engine.exchange.public import PublicView
from engine.model.commands import IOC, PLAIN, Command, NewOrder, OrderType, Side, Terms
from engine.model.times import SECOND, Time
from engine.simulation.draws import Uniform
from engine.simulation.traders.conditions import Conditions
from engine.simulation.traders.trader import Trader

# One draw from 0 to 1 picks the first kind of order whose bound is above it. Past the last, the order seeks dark
# liquidity.
_ICEBERG_UNDER = 0.4
_DARK_UNDER = 0.65
_MIDPOINT_PEG_UNDER = 0.78
_PRIMARY_PEG_UNDER = 0.86
_OTHER_PEG_UNDER = 0.92

# Sizes, in typical orders.
_PRICED_SIZE = Uniform(least=1, width=2)
_UNPRICED_SIZE = Uniform(least=0.3, width=0.8)
_ICEBERG_DISPLAY = 0.5
_LEAST_INTERACTION = 0.3  # the minimum interaction size of a large midpoint peg
_LARGE_PEG_OVER = 0.7  # a midpoint peg is large if the draw of its size is over this

_STEPS_BEHIND = Uniform(least=1, width=11)
_PEG_OFFSETS = 3  # a primary peg stands 0, 1 or 2 ticks back
_MOST_RESTING = 3


class HiddenTrader(Trader):
    prefix = "H"
    pause = 20 * SECOND

    def __init__(self, conditions: Conditions, number: int, broker: str) -> None:
        super().__init__(conditions, number, broker)
        self._resting: list[str] = []  # ids, oldest first

    def first_wake(self) -> Time | None:
        return self.next_wake(self.conditions.trading_from)

    def wake(self, view: PublicView) -> list[Command]:
        random = self.random.random
        side: Side = "buy" if random() < 0.5 else "sell"
        kind_draw = random()
        size_draw = random()
        price_draw = random()
        sits_out = random() > self.stock.fullness
        # Made even when not sent, so that later ids stay the same.
        order = self._choose(view, side, kind_draw, size_draw, price_draw)
        if sits_out:
            return []
        self._resting = [id for id in self._resting if id in view.orders]
        self._resting.append(order.id)
        if len(self._resting) > _MOST_RESTING:
            oldest = self._resting.pop(0)
            return [self.cancel(view, oldest), order]
        return [order]

    def _choose(self, view: PublicView, side: Side, kind_draw: float, size_draw: float, price_draw: float) -> NewOrder:
        stock = self.stock
        if kind_draw < _DARK_UNDER:
            qty = stock.shares(_PRICED_SIZE.at(size_draw))
            price = self.behind(view, side, _STEPS_BEHIND.at(price_draw))
            if kind_draw < _ICEBERG_UNDER:
                display = stock.shares(_ICEBERG_DISPLAY)
                return self.order(view, side, "limit", qty, price, Terms(display=display, display_range=display // 2))
            return self.order(view, side, "dark", qty, price)

        type: OrderType
        terms = PLAIN
        if kind_draw < _MIDPOINT_PEG_UNDER:
            type = "peg_mid"
            if size_draw > _LARGE_PEG_OVER:
                terms = Terms(mis=stock.shares(_LEAST_INTERACTION))
        elif kind_draw < _PRIMARY_PEG_UNDER:
            type = "peg_primary"
            terms = Terms(offset=-int(_PEG_OFFSETS * price_draw))
        elif kind_draw < _OTHER_PEG_UNDER:
            type = "peg_mpi" if price_draw < 0.5 else "peg_market"
        else:
            type = "sdl1" if price_draw < 0.5 else "sdl2"
            terms = IOC
        qty = stock.shares(_UNPRICED_SIZE.at(size_draw))
        return self.order(view, side, type, qty, self.worst_price(view, side), terms)
