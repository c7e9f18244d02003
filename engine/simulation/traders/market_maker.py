"""Market makers keep ladders of quotes around the fair price.

They act as one, pulling every stale quote before they post any, so that none picks off another.
"""

from collections.abc import Sequence

from engine.exchange.public import PublicView
from engine.model.commands import PLAIN, SIDES, SIGN, Cancel, Command, NewOrder, Side
from engine.model.prices import MAX_PRICE, MIN_PRICE, Price, ceil_tick, floor_tick, on_tick, tick_size
from engine.model.times import MILLISECOND, Time
from engine.simulation.traders.dealers import Dealers
from engine.simulation.traders.trader import Trader

_DEPTH = 11  # quotes a side, for each
_STICKY = 0.35  # of a tick: quotes that flickered with each rounding would be sure to come back
_FOLLOW = 0.4  # of their wariness, on the side that is not being hit: all of it would pay for a pump and dump


class MarketMakers(Trader):
    prefix = "MM"
    pause = 3_600 * MILLISECOND

    def __init__(self, dealers: Dealers, brokers: Sequence[str]) -> None:
        super().__init__(dealers.conditions, 0, brokers[0])
        self.name = self.prefix
        self._dealers = dealers
        self._brokers = brokers
        self._appetite = 1.0
        self._best: dict[Side, Price] = dict.fromkeys(SIDES, 0)
        self._quotes: dict[Side, list[dict[Price, str]]] = {side: [{} for _ in brokers] for side in SIDES}
        self._next: Time = 0

    def next_wake(self, now: Time) -> Time | None:
        """They also requote at the very instant of each message, so nobody can be quicker."""
        if self._next <= now:
            self._next = self.after_pause(now)
        times = self.conditions.rules.message_times()
        message = times.start + max(0, (now - times.start) // times.step + 1) * times.step
        return self.before_call(min(self._next, message))

    def take_over(self, view: PublicView) -> None:
        super().take_over(view)
        self._best = dict.fromkeys(SIDES, 0)
        self._dealers.read(view)
        self.conditions.revalue(view.reference / self._dealers.fair(view.time))

    def wake(self, view: PublicView) -> list[Command]:
        size_draw = self.random.random()
        renew_draw = self.random.random()
        now = view.time
        symbol = self.conditions.symbol
        name = self.name
        self._dealers.read(view)
        filled = self._dealers.learn(view)
        appetite = self.conditions.appetite(now)
        start_over = appetite != self._appetite
        self._appetite = appetite
        lot = self.stock.lot
        open_ids = set(view.orders)
        lots = self.stock.quote / lot * appetite
        cancels: list[Command] = []
        orders: list[Command] = []
        for side, best in zip(SIDES, self._touch(now, appetite), strict=True):
            settled = best == self._best[side] and not (filled or start_over)
            self._best[side] = best
            ladders = self._quotes[side]
            for maker, broker in enumerate(self._brokers):
                quotes = ladders[maker]
                if not settled:
                    old = quotes
                    prices = self._ladder(best, SIGN[side], maker) if appetite else ()
                    quotes = ladders[maker] = {price: old.pop(price, "") for price in prices}
                    cancels += [Cancel(now, symbol, id, name) for id in old.values() if id in open_ids]
                renewed = int(renew_draw * _DEPTH + maker) % _DEPTH  # one at each wake, which keeps the sizes moving
                for depth, (price, id) in enumerate(quotes.items()):
                    if id in open_ids:
                        if depth != renewed and not start_over:
                            continue
                        cancels.append(Cancel(now, symbol, id, name))
                    elif not (MIN_PRICE <= price <= MAX_PRICE and on_tick(price)):
                        continue
                    size_draw = (size_draw * 7 + 0.37) % 1  # one draw sizes every quote
                    qty = lot * (int(lots * (0.95 + 0.04 * depth) * (0.4 + 1.2 * size_draw) + 0.5) or 1)
                    self._sent += 1
                    id = quotes[price] = f"{name}{maker + 1}-{self._sent}"
                    orders.append(NewOrder(now, symbol, id, side, "limit", qty, price, broker, PLAIN, name))
        return cancels + orders

    def _touch(self, now: Time, appetite: float) -> tuple[Price, Price]:
        """Rounding outward adds a tick on average, which makes the stock's spread."""
        stock = self.stock
        fair = self._dealers.fair(now)
        wariness = self._dealers.wariness
        tick = tick_size(int(fair))
        half = max(0.0, stock.spread - tick) / 2 + (1 - appetite) * 4 * stock.step
        bid = fair * (1 + wariness * (_FOLLOW if wariness > 0 else 1)) - half
        ask = fair * (1 + wariness * (1 if wariness > 0 else _FOLLOW)) + half
        old_bid, old_ask = self._best.values()
        slack = _STICKY * tick
        if not old_bid - slack <= bid < old_bid + tick + slack:
            old_bid = floor_tick(max(0, int(min(bid, MAX_PRICE - 1))))
        if not old_ask - tick - slack <= ask < old_ask + slack or old_ask <= old_bid:
            old_ask = ceil_tick(max(MIN_PRICE, old_bid + 1, int(ask) + 1))
        return old_bid, old_ask

    def _ladder(self, best: Price, sign: int, maker: int) -> list[Price]:
        """The best price, then a fixed grid, so that a small move leaves most quotes where they are.

        Every second maker reaches further, with gaps, and every third further still, from behind the best price.
        """
        stride = self.stock.step * (1 + maker % 3)
        behind = best - sign - sign * (sign * (best - sign) % stride)
        grid = range(behind, behind - sign * stride * (_DEPTH - 1), -sign * stride)
        return [*grid] if maker % 3 == 2 else [best, *grid]
