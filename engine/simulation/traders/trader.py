"""What the simulated traders have in common."""

from random import Random
from typing import ClassVar

from engine.exchange.public import PublicView
from engine.model.commands import PLAIN, SIGN, Cancel, Command, NewOrder, OrderType, Side, Terms
from engine.model.prices import Price
from engine.model.times import MILLISECOND, Time
from engine.simulation.traders.conditions import Conditions, valid_price

_LEAST_ACTIVITY = 0.001
# A pause, as a multiple of the average. These are plain numbers and not a `Uniform`, to save a call at every wake.
_LEAST_PAUSE = 0.4
_PAUSE_WIDTH = 1.2
_USUAL_BEST = 0.6  # how far the best quote usually is from the reference price, in spreads
_MOST_PAID = 12  # beyond the market, in spreads or steps, whichever is wider


class Trader:
    """A simulated trader. It has its own random stream, and makes the same draws at each wake whatever happens.

    So its wake times and its draws never depend on the user, and two runs differ by an order's effect alone.
    """

    prefix: ClassVar[str]
    pause: ClassVar[Time] = 0  # between wakes, on average

    def __init__(self, conditions: Conditions, number: int, broker: str) -> None:
        self.conditions = conditions
        self.stock = conditions.stock
        self.name = f"{self.prefix}{number + 1}"
        self.broker = broker
        self.random = Random(f"{conditions.stream}/{self.name}")
        self._pause_ms = self.pause / MILLISECOND / max(_LEAST_ACTIVITY, float(conditions.market.activity))
        self._sent = 0  # the count of orders sent, which numbers their ids

    def first_wake(self) -> Time | None:
        """Returns when the trader first acts. Here and in `next_wake`, None means that it is done for the day."""
        return self.before_call(self.conditions.trading_from)

    def wake(self, view: PublicView) -> list[Command]:
        raise NotImplementedError

    def next_wake(self, now: Time) -> Time | None:
        return self.before_call(self.after_pause(now))

    def before_call(self, wake: Time) -> Time | None:
        """Returns `wake` if it is before the call, or else None."""
        return wake if wake < self.conditions.rules.call_at else None

    def after_pause(self, now: Time) -> Time:
        stretch = _LEAST_PAUSE + _PAUSE_WIDTH * self.random.random()
        return now + (1 + int(self._pause_ms * stretch)) * MILLISECOND

    def take_over(self, view: PublicView) -> None:
        """Takes over mid-day from a saved run's recorded trader. New ids start high, so as not to repeat its ids."""
        self._sent = max(self._sent, view.time // MILLISECOND)

    def order(
        self, view: PublicView, side: Side, type: OrderType, qty: int, price: Price | None, terms: Terms = PLAIN
    ) -> NewOrder:
        self._sent += 1
        id = f"{self.name}-{self._sent}"
        return NewOrder(view.time, self.conditions.symbol, id, side, type, qty, price, self.broker, terms, self.name)

    def behind(self, view: PublicView, side: Side, steps: float) -> Price:
        """Returns a price for a resting order, that many steps behind where the best quote usually is."""
        distance = _USUAL_BEST * self.stock.spread + steps * self.stock.step
        return valid_price(self.conditions.anchor(view) - SIGN[side] * distance)

    def worst_price(self, view: PublicView, side: Side) -> Price:
        """Returns its limit. With none, a user could empty the book and then trade with it at any price."""
        distance = _MOST_PAID * max(self.stock.step, self.stock.spread)
        return valid_price(self.conditions.anchor(view) + SIGN[side] * distance)

    def cancel(self, view: PublicView, id: str) -> Cancel:
        return Cancel(view.time, self.conditions.symbol, id, self.name)
