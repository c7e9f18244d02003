"""Noise traders take and post small orders for no reason that the market can read."""

from engine.exchange.day import CONTINUOUS_PERIODS
from engine.exchange.public import PublicView
from engine.model.commands import PLAIN, SIGN, Command, Side, Terms
from engine.model.prices import nearest_tick
from engine.model.times import MILLISECOND, MINUTE, Time
from engine.simulation.traders.conditions import Conditions, valid_price
from engine.simulation.traders.trader import Trader

# One draw from 0 to 1 picks the kind of order. Between the market order's bound and the LOC's, it is a limit order.
_ODD_LOT_UNDER = 0.015  # a market order with an odd lot on top
_MARKET_UNDER = 0.45
_LOC_OVER = 0.96

# An order's size, in typical orders. Its draw is squared, so that most are small.
_LEAST_SIZE = 0.1
_SIZE_WIDTH = 1.1
_LOC_SIZE = 2  # an LOC is this many times larger

_MOST_STEPS_BEHIND = 13  # for a limit order
_LOC_STEPS = 20  # the furthest that an LOC's limit is from the reference price, either way
_MOST_RESTING = 3
_SESSION_PAUSE = 15 * MINUTE  # on average, in the extended session
_ANONYMOUS_EVERY = 6  # one trader in this many is anonymous
_ANONYMOUS = Terms(anonymous=True)


class NoiseTrader(Trader):
    prefix = "N"
    pause = 11_000 * MILLISECOND

    def __init__(self, conditions: Conditions, number: int, broker: str) -> None:
        super().__init__(conditions, number, broker)
        self._terms = _ANONYMOUS if (number + 1) % _ANONYMOUS_EVERY == 0 else PLAIN
        self._resting: list[str] = []  # ids, oldest first
        self._meant_to_hold = 0  # the net shares of its market orders, sent or not, so that the user cannot change it

    def first_wake(self) -> Time | None:
        return self.next_wake(self.conditions.trading_from)

    def next_wake(self, now: Time) -> Time | None:
        rules = self.conditions.rules
        if now < rules.call_at:
            wake = self.after_pause(now)
            if wake < rules.call_at:
                return wake
        # The next wake is in the extended session, after a pause of up to twice the average.
        pause_ms = int(_SESSION_PAUSE // MILLISECOND * 2 * self.random.random())
        wake = max(now, rules.session_from) + (1 + pause_ms) * MILLISECOND
        return wake if wake < rules.session_until else None

    def wake(self, view: PublicView) -> list[Command]:
        stock = self.stock
        random = self.random.random
        side: Side = "buy" if random() < 0.5 else "sell"
        kind_draw = random()
        size_draw = random()
        price_draw = random()
        sits_out = random() > stock.fullness
        if sits_out:
            return []
        qty = stock.shares(_LEAST_SIZE + _SIZE_WIDTH * size_draw * size_draw)

        if view.period not in CONTINUOUS_PERIODS:  # the extended session trades only at the last sale
            return [self.order(view, side, "limit", qty, nearest_tick(view.last_sale), self._terms)]

        if kind_draw < _MARKET_UNDER:
            # It trades in and out. Flow that drifted one way would keep the market makers wary, and the spread wide.
            if self._meant_to_hold:
                side = "sell" if self._meant_to_hold > 0 else "buy"
            self._meant_to_hold += SIGN[side] * qty
            qty = self._on_offer(view, side, qty)
            if not qty:
                return []
            if kind_draw < _ODD_LOT_UNDER:
                qty += int(price_draw * stock.lot)  # a market order has no other use for this draw
            return [self.order(view, side, "market", qty, price=None, terms=self._terms)]

        if kind_draw > _LOC_OVER and _takes_any_loc(view):
            steps_through = price_draw * (2 * _LOC_STEPS) - _LOC_STEPS
            price = valid_price(self.conditions.anchor(view) + SIGN[side] * steps_through * stock.step)
            return [self.order(view, side, "loc", _LOC_SIZE * qty, price, self._terms)]

        price = self.behind(view, side, _MOST_STEPS_BEHIND * price_draw)
        order = self.order(view, side, "limit", qty, price, self._terms)
        self._resting = [id for id in self._resting if id in view.orders]
        self._resting.append(order.id)
        if len(self._resting) > _MOST_RESTING:
            oldest = self._resting.pop(0)
            return [order, self.cancel(view, oldest)]
        return [order]

    def _on_offer(self, view: PublicView, side: Side, qty: int) -> int:
        """Returns as many of the shares as the other side shows at prices that are not wild."""
        best = view.ask if side == "buy" else view.bid
        levels = view.asks if side == "buy" else view.bids
        sign = SIGN[side]
        worst = self.worst_price(view, side)
        if best and (worst - best) * sign >= 0 and levels.get(best, 0) >= qty:
            return qty
        return min(qty, sum(shares for price, shares in levels.items() if (worst - price) * sign >= 0))


def _takes_any_loc(view: PublicView) -> bool:
    """Whether the exchange now takes an LOC on either side."""
    return view.instrument.kind == "equity" and (view.rules.modern_close or view.period == "free_entry")
