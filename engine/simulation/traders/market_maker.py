"""Market makers keep a ladder of quotes around a price that follows the value, the order flow and the near price."""

from engine.exchange.public import PublicView
from engine.model.commands import SIGN, Cancel, Command, Side
from engine.model.prices import MAX_PRICE, Price, on_tick
from engine.model.times import MILLISECOND
from engine.simulation.traders.conditions import Conditions
from engine.simulation.traders.trader import Trader

_DEPTH = 12  # quotes a side
_RENEW_EVERY = 8  # each wake replaces one quote in so many
_IMPACT = 0.12  # notches that the price moves for each typical quote's worth of net buying
_FADE = 0.996  # what is left of that lean at the next wake
_PULL_TO_CLOSE = 0.007
_PULL_TO_MARKET = 0.1
_WIDEST_PULL = 50  # notches


class MarketMaker(Trader):
    prefix = "MM"
    pause = 4_650 * MILLISECOND

    def __init__(self, conditions: Conditions, number: int, broker: str) -> None:
        super().__init__(conditions, number, broker)
        self._stride = 1 + number % 3  # the second and third reach further, with gaps
        self._lean = 0.0
        self._reference = 0
        self._prints = 0
        self._appetite = 1.0
        self._quotes: dict[Side, dict[int, str]] = {"buy": {}, "sell": {}}  # order ids, by steps from zero

    def wake(self, view: PublicView) -> list[Command]:
        conditions, random = self.conditions, self.random.random
        size_draw, place_draw = random(), random()
        step, lot, now, symbol = conditions.step, conditions.lot, view.time, conditions.symbol
        centre = self._centre(view) / step
        appetite = conditions.appetite(now)
        start_over, self._appetite = appetite != self._appetite, appetite
        half_spread, lots = 0.3 + (1 - appetite) * 4, conditions.size / lot * appetite
        open_ids = set(view.orders)
        kept = set() if start_over else open_ids
        cancels: list[Command] = []
        orders: list[Command] = []
        for side, old in self._quotes.items():
            sign = SIGN[side]
            best = int(centre - half_spread) if sign > 0 else int(centre + half_spread) + 1
            renewed = int(place_draw * _RENEW_EVERY)
            quotes = self._quotes[side] = {}
            for depth, place in enumerate(self._ladder(best, sign) if appetite else ()):
                if depth % _RENEW_EVERY != renewed and old.get(place) in kept:
                    quotes[place] = old.pop(place)
                elif on_tick(price := place * step) and price <= MAX_PRICE:
                    size_draw = (size_draw * 7 + 0.37) % 1  # one draw sizes every quote
                    qty = lot * (int(lots * (0.6 + 0.13 * depth) * (0.4 + 1.2 * size_draw) + 0.5) or 1)
                    order = self.order(view, side, "limit", qty, price)
                    quotes[place] = order.id
                    orders.append(order)
            cancels += [Cancel(now, symbol, id, self.name) for id in old.values() if id in open_ids]
        return cancels + orders

    def _ladder(self, best: int, sign: int) -> list[int]:
        """The best place, then places on a fixed grid, so that a small move leaves most quotes where they are."""
        stride = self._stride
        behind = best - sign - sign * (sign * (best - sign) % stride)
        return [best, *range(behind, behind - sign * stride * (_DEPTH - 1), -sign * stride)]

    def _centre(self, view: PublicView) -> float:
        conditions = self.conditions
        value, notch = conditions.value(view.time), conditions.notch
        flow = 0
        for line in view.tape[self._prints :] if self._reference else ():
            if line.sale and line.price != self._reference:
                flow += line.qty if line.price > self._reference else -line.qty
        reference: Price = view.reference
        lean = self._lean * _FADE + _clamp(_IMPACT * flow / conditions.size, _WIDEST_PULL) * notch
        if (close := self.expected_close(view)) is not None:
            lean += _PULL_TO_CLOSE * _clamp(close - value - lean, _WIDEST_PULL * notch)
        if view.bid and view.ask:
            lean += _PULL_TO_MARKET * _clamp(reference - value - lean, notch)
        self._lean, self._reference, self._prints = lean, reference, len(view.tape)
        return max(value / 2, value + lean)


def _clamp(amount: float, most: float) -> float:
    return most if amount > most else -most if amount < -most else amount
