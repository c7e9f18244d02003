"""Noise traders take and post small orders for no reason that the market can read."""

from engine.exchange.day import CONTINUOUS_PERIODS
from engine.exchange.public import PublicView
from engine.model.commands import PLAIN, SIGN, Command, Side, Terms
from engine.model.prices import nearest_tick
from engine.model.times import MILLISECOND, MINUTE, Time
from engine.simulation.traders.conditions import Conditions, valid_price
from engine.simulation.traders.trader import Trader

_MOST_RESTING = 4
_SESSION_PAUSE = 15 * MINUTE
_ANONYMOUS = Terms(anonymous=True)


class NoiseTrader(Trader):
    prefix = "N"
    pause = 9_000 * MILLISECOND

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
        conditions, random = self.conditions, self.random.random
        side: Side = "buy" if random() < 0.5 else "sell"
        choice, size, distance = random(), random(), random()
        sign, qty = SIGN[side], conditions.shares(0.1 + 1.5 * size * size)
        if view.period not in CONTINUOUS_PERIODS:
            return [self.order(view, side, "limit", qty, nearest_tick(view.last_sale), self._terms)]
        touch = view.ask if sign > 0 else view.bid
        if choice < 0.45:
            odd = int(distance * conditions.lot) if choice < 0.015 else 0
            return [self.order(view, side, "market", qty + odd, None, self._terms)] if touch else []
        if choice > 0.96 and self._closing_orders_are_free(view):
            price = valid_price(view.reference + sign * (distance * 24 - 12) * conditions.step)
            return [self.order(view, side, "loc", 2 * qty, price, self._terms)]
        price = valid_price(view.reference - sign * (0.6 + 9 * distance * distance) * conditions.step)
        order = self.order(view, side, "limit", qty, price, self._terms)
        self._resting = [id for id in self._resting if id in view.orders] + [order.id]
        return [order, self.cancel(view, self._resting.pop(0))] if len(self._resting) > _MOST_RESTING else [order]

    @staticmethod
    def _closing_orders_are_free(view: PublicView) -> bool:
        return view.instrument.kind == "equity" and (view.rules.modern_close or view.period == "free_entry")
