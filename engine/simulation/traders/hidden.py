"""Traders who would rather not be seen: icebergs, dark limits, pegs, and orders that seek them."""

from engine.exchange.public import PublicView
from engine.model.commands import PLAIN, Command, NewOrder, Side, Terms
from engine.model.times import SECOND, Time
from engine.simulation.traders.conditions import Conditions
from engine.simulation.traders.trader import Trader

_MOST_RESTING = 3


class HiddenTrader(Trader):
    prefix = "H"
    pause = 20 * SECOND

    def __init__(self, conditions: Conditions, number: int, broker: str) -> None:
        super().__init__(conditions, number, broker)
        self._resting: list[str] = []

    def first_wake(self) -> Time | None:
        return self.next_wake(self.conditions.trading_from)

    def wake(self, view: PublicView) -> list[Command]:
        random = self.random.random
        order = self._choose(view, "buy" if random() < 0.5 else "sell", random(), random(), random())
        if random() > self.stock.fullness:
            return []
        self._resting = [id for id in self._resting if id in view.orders] + [order.id]
        return [self.cancel(view, self._resting.pop(0)), order] if len(self._resting) > _MOST_RESTING else [order]

    def _choose(self, view: PublicView, side: Side, choice: float, size: float, distance: float) -> NewOrder:
        stock = self.stock
        behind = self.behind(view, side, 1 + 11 * distance)
        large = stock.shares(1 + 2 * size)
        small = stock.shares(0.3 + 0.8 * size)
        if choice < 0.4:
            display = stock.shares(0.5)
            return self.order(view, side, "limit", large, behind, Terms(display=display, display_range=display // 2))
        if choice < 0.65:
            return self.order(view, side, "dark", large, behind)
        if choice < 0.78:
            return self.order(view, side, "peg_mid", small, None, Terms(mis=stock.shares(0.3)) if size > 0.7 else PLAIN)
        if choice < 0.86:
            return self.order(view, side, "peg_primary", small, None, Terms(offset=-int(3 * distance)))
        if choice < 0.92:
            return self.order(view, side, "peg_mpi" if distance < 0.5 else "peg_market", small, None)
        return self.order(view, side, "sdl1" if distance < 0.5 else "sdl2", small, None, Terms(tif="ioc"))
