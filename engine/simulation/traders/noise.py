"""Noise traders take and post small orders for no reason that the market can read."""

from engine.exchange.day import CONTINUOUS_PERIODS
from engine.exchange.public import PublicView
from engine.model.commands import PLAIN, SIGN, Command, Side, Terms
from engine.model.prices import nearest_tick
from engine.model.times import MILLISECOND, MINUTE, Time
from engine.simulation.traders.conditions import Conditions, valid_price
from engine.simulation.traders.trader import Trader

_MOST_RESTING = 3
_MOST_PAID = 12  # spreads beyond the last sale
_SESSION_PAUSE = 15 * MINUTE
_ANONYMOUS = Terms(anonymous=True)


class NoiseTrader(Trader):
    prefix = "N"
    pause = 11_000 * MILLISECOND

    def __init__(self, conditions: Conditions, number: int, broker: str) -> None:
        super().__init__(conditions, number, broker)
        self._terms = _ANONYMOUS if number % 6 == 5 else PLAIN
        self._resting: list[str] = []

    def first_wake(self) -> Time | None:
        return self.next_wake(self.conditions.trading_from)

    def next_wake(self, now: Time) -> Time | None:
        rules = self.conditions.rules
        if now < rules.call_at and (wake := super().next_wake(now)):
            return wake
        pause = int(_SESSION_PAUSE // MILLISECOND * 2 * self.random.random())
        wake = max(now, rules.session_from) + (1 + pause) * MILLISECOND
        return wake if wake < rules.session_until else None

    def wake(self, view: PublicView) -> list[Command]:
        stock = self.stock
        random = self.random.random
        side: Side = "buy" if random() < 0.5 else "sell"
        choice = random()
        size = random()
        distance = random()
        if random() > stock.fullness:
            return []
        sign = SIGN[side]
        qty = stock.shares(0.1 + 1.1 * size * size)
        if view.period not in CONTINUOUS_PERIODS:
            return [self.order(view, side, "limit", qty, nearest_tick(view.last_sale), self._terms)]
        if choice < 0.45:
            touch = view.ask if sign > 0 else view.bid
            # Or emptying the book would sell them anything at any price.
            if not touch or (touch - view.last_sale) * sign > _MOST_PAID * max(stock.step, stock.spread):
                return []
            odd = int(distance * stock.lot) if choice < 0.015 else 0
            return [self.order(view, side, "market", qty + odd, None, self._terms)]
        if choice > 0.96 and self._closing_orders_are_free(view):
            price = valid_price(view.reference + sign * (distance * 40 - 20) * stock.step)
            return [self.order(view, side, "loc", 2 * qty, price, self._terms)]
        price = self.behind(view, side, 13 * distance)
        order = self.order(view, side, "limit", qty, price, self._terms)
        self._resting = [id for id in self._resting if id in view.orders] + [order.id]
        return [order, self.cancel(view, self._resting.pop(0))] if len(self._resting) > _MOST_RESTING else [order]

    @staticmethod
    def _closing_orders_are_free(view: PublicView) -> bool:
        return view.instrument.kind == "equity" and (view.rules.modern_close or view.period == "free_entry")
