"""Market makers keep ladders of quotes around the fair price.

They act as one, pulling every stale quote before they post any, so that none picks off another.
"""

from collections.abc import Iterable, Sequence
from itertools import islice

from engine.exchange.public import PublicView
from engine.model.commands import PLAIN, SIDES, SIGN, Cancel, Command, NewOrder, Side
from engine.model.prices import MAX_PRICE, MIN_PRICE, Price, ceil_tick, floor_tick, on_tick, tick_size
from engine.model.times import MILLISECOND, Time
from engine.simulation.traders.dealers import LAST_LOOK, Dealers
from engine.simulation.traders.trader import Trader

_DEPTH = 11  # quotes on each side, for each market maker
_STYLES = 3  # kinds of ladder, with quotes one, two or three steps apart
# A best quote stays until the wanted price is this many ticks out of its range. A quote that flickered with each
# rounding would be predictable.
_STICKY = 0.35
# The side that is not being hit moves by this share of their wariness. If it moved in full, a pump and dump would pay.
_FOLLOW = 0.3
_WITHDRAWAL_STEPS = 4  # how far each side backs away, as a withdrawal nears 100%

# A quote's size is a typical one's, times a factor for its depth and a random factor.
_SIZE_AT_BEST = 0.95
_SIZE_PER_DEPTH = 0.04
_LEAST_RANDOM_SIZE = 0.4
_RANDOM_SIZE_WIDTH = 1.2
# A wake makes one draw for all its sizes, however many quotes it sends. These scramble the draw for each quote.
_SCRAMBLE_FACTOR = 7
_SCRAMBLE_OFFSET = 0.37

_Ladder = dict[Price, str]  # the id of the order at each price, best first; blank where none has been sent


class MarketMakers(Trader):
    prefix = "MM"
    pause = 3_600 * MILLISECOND

    def __init__(self, dealers: Dealers, brokers: Sequence[str]) -> None:
        super().__init__(dealers.conditions, number=0, broker=brokers[0])
        self.name = self.prefix
        self._dealers = dealers
        self._brokers = brokers  # one for each market maker
        self._appetite = 1.0
        self._best: dict[Side, Price] = dict.fromkeys(SIDES, 0)
        self._ladders: dict[Side, list[_Ladder]] = {side: [{} for _ in brokers] for side in SIDES}
        self._pause_ends: Time = 0
        self._message_times = self.conditions.rules.message_times()
        self._last_look = self.conditions.rules.call_at - LAST_LOOK
        self._last_instant = self.conditions.rules.call_at - 1

    def next_wake(self, now: Time) -> Time | None:
        """Returns the end of the pause, or the next message or the last look if sooner, so nobody acts before them."""
        if self._pause_ends <= now:
            self._pause_ends = self.after_pause(now)
        first_message = self._message_times.start
        interval = self._message_times.step
        published = max(0, (now - first_message) // interval + 1)
        next_message = first_message + published * interval
        wake = min(self._pause_ends, next_message)
        if now < self._last_look < wake:
            return self._last_look
        if now < self._last_instant < wake:
            return self._last_instant
        return self.before_call(wake)

    def take_over(self, view: PublicView) -> None:
        """Moves the value so that the fair price is where the market stands."""
        super().take_over(view)
        self._best = dict.fromkeys(SIDES, 0)
        self.conditions.makers_quote = None
        self._dealers.read_message(view)
        self.conditions.revalue(view.reference / self._dealers.fair(view.time))

    def wake(self, view: PublicView) -> list[Command]:
        """Cancels stale quotes and posts new ones.

        Most of a day's orders are made here, so the loop is written out in place for speed.
        """
        size_draw = self.random.random()
        renewal_draw = self.random.random()
        now = view.time
        # Pegged orders follow the reference price in the call, so a book that was swept at the end is filled again.
        if now == self._last_instant and view.reference == self.conditions.anchor(view):
            return []
        self._dealers.read_message(view)
        self._dealers.sales.learn_from_fills(view)
        appetite = self.conditions.appetite(now)
        renew_all = appetite != self._appetite
        self._appetite = appetite

        symbol = self.conditions.symbol
        owner = self.name
        lot = self.stock.lot
        typical_lots = self.stock.quote_size / lot * appetite
        open_ids = set(view.orders)
        cancels: list[Command] = []
        orders: list[Command] = []
        quote = self._best_prices(now, appetite)
        self.conditions.makers_quote = quote
        for side, best in zip(SIDES, quote, strict=True):
            must_move = best != self._best[side] or renew_all
            self._best[side] = best
            ladders = self._ladders[side]
            for maker, broker in enumerate(self._brokers):
                if must_move:
                    # A quote whose price is on the new ladder too is carried over. The others are cancelled.
                    left_behind = ladders[maker]
                    prices = self._ladder_prices(best, SIGN[side], maker) if appetite else []
                    if prices != [*left_behind]:
                        ladders[maker] = {price: left_behind.pop(price, "") for price in prices}
                        cancels += [Cancel(now, symbol, id, owner) for id in left_behind.values() if id in open_ids]

                # Gaps are filled, and one quote is renewed at each wake, which keeps the sizes moving.
                ladder = ladders[maker]
                renewed_depth = int(renewal_draw * _DEPTH + maker) % _DEPTH
                quotes: Iterable[tuple[int, tuple[Price, str]]] = enumerate(ladder.items())
                if not renew_all and open_ids.issuperset(ladder.values()):  # it has no gap
                    quotes = islice(quotes, renewed_depth, renewed_depth + 1)
                for depth, (price, id) in quotes:
                    if id in open_ids:
                        if depth != renewed_depth and not renew_all:
                            continue
                        cancels.append(Cancel(now, symbol, id, owner))
                    elif not (MIN_PRICE <= price <= MAX_PRICE and on_tick(price)):
                        continue
                    size_draw = (size_draw * _SCRAMBLE_FACTOR + _SCRAMBLE_OFFSET) % 1
                    for_depth = _SIZE_AT_BEST + _SIZE_PER_DEPTH * depth
                    at_random = _LEAST_RANDOM_SIZE + _RANDOM_SIZE_WIDTH * size_draw
                    lots = int(typical_lots * for_depth * at_random + 0.5) or 1  # rounded, and at least one
                    self._sent += 1
                    new_id = f"{owner}{maker + 1}-{self._sent}"
                    ladder[price] = new_id
                    orders.append(NewOrder(now, symbol, new_id, side, "limit", lots * lot, price, broker, PLAIN, owner))
        return cancels + orders

    def _best_prices(self, now: Time, appetite: float) -> tuple[Price, Price]:
        """Returns the bid and the ask.

        Rounding them outward adds a tick on average, so `half_spread` leaves that tick out.
        """
        stock = self.stock
        fair = self._dealers.fair(now)
        tick = tick_size(int(fair))
        half_spread = max(0.0, stock.spread - tick) / 2 + (1 - appetite) * _WITHDRAWAL_STEPS * stock.step
        # Pegged orders stand at the midpoint in the call. If the quote stayed pushed, the pusher would set the close.
        wariness = self._dealers.sales.wariness if now < self._last_look else 0.0
        if wariness > 0:  # the ask is being hit
            bid_lift = wariness * _FOLLOW
            ask_lift = wariness
        else:
            bid_lift = wariness
            ask_lift = wariness * _FOLLOW
        wanted_bid = fair * (1 + bid_lift) - half_spread
        wanted_ask = fair * (1 + ask_lift) + half_spread

        slack = _STICKY * tick
        bid = self._best["buy"]
        bid_sticks = bid - slack <= wanted_bid < bid + tick + slack
        if not bid_sticks:
            bid = floor_tick(max(0, int(min(wanted_bid, MAX_PRICE - 1))))
        ask = self._best["sell"]
        ask_sticks = ask - tick - slack <= wanted_ask < ask + slack
        if not ask_sticks or ask <= bid:
            ask = ceil_tick(max(MIN_PRICE, bid + 1, int(wanted_ask) + 1))
        return bid, ask

    def _ladder_prices(self, best: Price, sign: int, maker: int) -> list[Price]:
        """Returns the best price, then a fixed grid behind it, so that a small move leaves most quotes in place.

        The second maker's grid is twice as wide as the first's. The third's is three times, and has no best price.
        """
        steps_apart = 1 + maker % _STYLES
        gap = self.stock.step * steps_apart
        just_behind = best - sign
        to_the_grid = (sign * just_behind) % gap
        first = just_behind - sign * to_the_grid
        grid = range(first, first - sign * gap * (_DEPTH - 1), -sign * gap)
        if steps_apart == _STYLES:
            return [*grid]
        return [best, *grid]
