"""What the simulated traders have in common."""

from random import Random
from typing import ClassVar

from engine.exchange.public import PublicView
from engine.model.commands import CLOSING_TYPES, PLAIN, SIGN, Cancel, Command, NewOrder, OrderType, Side, Terms
from engine.model.prices import Price
from engine.model.times import MILLISECOND, Time
from engine.simulation.traders.conditions import Conditions


class Trader:
    """Each has its own random stream, and makes the same draws at each wake whatever the market does.

    So its wake times and its draws never depend on the user, and two runs differ by an order's effect alone.
    """

    prefix: ClassVar[str]
    pause: ClassVar[Time] = 0  # between wakes, on average

    def __init__(self, conditions: Conditions, number: int, broker: str) -> None:
        self.conditions = conditions
        self.name = f"{self.prefix}{number + 1}"
        self.broker = broker
        self.random = Random(f"{conditions.stream}/{self.name}")
        self._pause_ms = self.pause / MILLISECOND / max(0.001, float(conditions.market.activity))
        self._sent = 0

    def first_wake(self) -> Time | None:
        return self.before_call(self.conditions.trading_from)

    def wake(self, view: PublicView) -> list[Command]:
        raise NotImplementedError

    def next_wake(self, now: Time) -> Time | None:
        return self.before_call(self.after_pause(now))

    def before_call(self, wake: Time) -> Time | None:
        return wake if wake < self.conditions.rules.call_at else None

    def after_pause(self, now: Time) -> Time:
        return now + (1 + int(self._pause_ms * (0.4 + 1.2 * self.random.random()))) * MILLISECOND

    def take_over(self, view: PublicView) -> list[Command]:
        """Steps in for a saved run's different trader: clears its quotes, and stays clear of its ids."""
        self._sent = max(self._sent, view.time // MILLISECOND)
        return [self.cancel(view, id) for id, own in view.orders.items() if own.request.type not in CLOSING_TYPES]

    def order(
        self, view: PublicView, side: Side, type: OrderType, qty: int, price: Price | None, terms: Terms = PLAIN
    ) -> NewOrder:
        self._sent += 1
        id = f"{self.name}-{self._sent}"
        return NewOrder(view.time, self.conditions.symbol, id, side, type, qty, price, self.broker, terms, self.name)

    def cancel(self, view: PublicView, id: str) -> Cancel:
        return Cancel(view.time, self.conditions.symbol, id, self.name)

    def expected_close(self, view: PublicView) -> float | None:
        """The near price. The single message has none, so there it is a guess from the imbalance's size."""
        message, conditions = view.message, self.conditions
        if message is None or message.full:
            return message.near if message else None
        notches = min(60.0, message.qty / conditions.size / 10)
        return message.reference + (SIGN[message.side] if message.side else 0) * notches * conditions.notch
