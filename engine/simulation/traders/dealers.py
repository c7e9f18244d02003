"""What the market makers and the offsetters think the stock should cost. They are two desks of the same dealers.

The fair price is the value plus the impact of demand. Demand is what others brought to the close, as the messages show
it, plus what the market makers have had to sell. The dealers read nothing into the tape, so a cross moves nothing.
"""

from random import Random

from engine.auction.imbalance import counts_in_message, pegged_price
from engine.exchange.public import PublicView
from engine.model.commands import SIDES, SIGN, Side
from engine.model.events import Imbalance
from engine.model.prices import Price
from engine.model.times import SECOND, Time
from engine.model.totals import add_to
from engine.simulation.traders.conditions import Conditions

_CAPACITY = 45  # typical orders that one offsetter takes on with no notice
_MOST_RAISED = 3  # days of volume: a close that the first message shows to be large draws in more money
_MEMORY = 60 * SECOND  # how long market makers stay wary of one-way flow
_ORDINARY_FLOW = 7  # typical orders, net, that barely make them so
_WARINESS = 2.2
# The least and the most of the first imbalance that is already in the price.
_GUESSED = 0.0, 1.1
_GUESSED_OF_STATED_SIDE = 0.5, 1.5  # everybody knows the side, so buying ahead of it earns nothing on average
_GUESSED_OF_STATED_SIZE = 0.05, 0.2  # it is the scenario's story, and shows in the price


class Dealers:
    def __init__(self, conditions: Conditions, coming: int) -> None:
        """`coming` is the funds' net buying before the first message. The market has guessed a part of it."""
        random = Random(f"{conditions.stream}/dealers").random
        self.conditions = conditions
        self.stock = conditions.stock
        market = conditions.market
        if market.imbalance is not None:
            least, most = _GUESSED_OF_STATED_SIZE
        else:
            least, most = _GUESSED_OF_STATED_SIDE if market.side else _GUESSED
        self.guess = coming * (least + (most - least) * random())
        self.expected = abs(coming) * (0.6 + 0.5 * random())  # how much, on whichever side
        self.greed = 0.8 + 0.7 * random()  # today's premium, as a multiple of the usual one
        self.turnout = 0.5 + 1.3 * random()  # what an extension draws in, as a multiple of its imbalance
        self.kept = min(1.0, 3 * random() - 0.5)  # of the premium, after their last look; below 0, they crowd
        self.capacity = _CAPACITY * self.stock.size * market.offsetters
        self.imbalance = 0  # others' net buying at the close
        self._limits: dict[Side, dict[Price, int]] = {side: {} for side in SIDES}  # their own closing orders
        self._pegged: dict[Side, dict[Price, int]] = {side: {} for side in SIDES}
        self._messages = self._fills = 0
        self._limited = 0  # the part of the imbalance that is in LOC orders
        self._pushed_from: dict[int, Price] = {}  # the reference price when that part last pushed up, and down
        self._priced_in = self._doubted = 0.0  # shares of the price
        self.odd_lots_sold = 0  # the odd-lot dealer is one of them, so its fills are their own
        self._sold = self._odd_lots_known = 0
        self._sold_lately = 0.0
        self._learned_at = 0

    def fair(self, time: Time) -> float:
        lift = self.stock.impact(self.imbalance + self._sold) - self._priced_in - self._doubted
        return self.conditions.value(time) * max(0.2, 1 + lift)

    @property
    def wariness(self) -> float:
        """How far market makers back away from recent buying, as a share of the price. It fades."""
        sold = self._sold_lately
        ordinary = _ORDINARY_FLOW * max(self.stock.size, self.stock.lot)
        unusual = sold * sold * sold / (sold * sold + ordinary * ordinary)
        return max(-0.2, min(0.2, _WARINESS * self.stock.impact(2 * unusual)))

    def learn(self, view: PublicView) -> bool:
        """From the market makers' own fills. True if they had any."""
        fills = view.fills[self._fills :]
        sold = self.odd_lots_sold - self._odd_lots_known - sum(SIGN[fill.side] * fill.qty for fill in fills)
        chosen = -sum(SIGN[fill.side] * fill.qty for fill in fills if fill.time == self._learned_at)
        self._sold += sold
        faded = self._sold_lately / (1 + (view.time - self._learned_at) / _MEMORY)
        self._sold_lately = faded + sold - chosen / 2  # what their own new quotes took alarms them less
        self._fills = len(view.fills)
        self._odd_lots_known = self.odd_lots_sold
        self._learned_at = view.time
        return bool(fills)

    def read(self, view: PublicView) -> None:
        """Takes in the latest message. Each desk does so before it acts, so their own orders are as it counted them."""
        if len(view.messages) == self._messages or view.delayed:
            return
        message = view.messages[-1]
        first = not self._messages
        self._messages = len(view.messages)
        imbalance = _signed(message.side, message.qty) - self.own_net(message.reference, message.reference)
        if first:
            self._priced_in = self.stock.impact(self.guess)
            if self.conditions.market.adv:
                self.capacity += min(1.3 * abs(imbalance) + (message.paired or 0), _MOST_RAISED * self.stock.adv)
        limited = imbalance - _signed(message.market_side, message.market_qty) if message.full else 0
        self.imbalance = imbalance - limited + self._limited
        before = self.fair(view.time)
        self.imbalance = imbalance
        self._limited = limited
        self._doubted = 0.0
        self._doubt(message, before, view.time)

    def _doubt(self, message: Imbalance, before: float, now: Time) -> None:
        """An LOC counts only up to its limit. Following one past it would swing the price at every message.

        So a change in them moves the price no further than the near price, and no more than halfway to where they
        last pushed it the other way.
        """
        after = self.fair(now)
        reference = message.reference
        sign = 1 if after > before else -1
        turned = self._pushed_from.get(-sign, reference)
        bounds = [(reference + turned) / 2] if (turned - reference) * sign > 0 else []
        if message.near and message.side and SIGN[message.side] == sign:
            bounds.append(message.near)
        beyond = max((after - bound) * sign for bound in (after, *bounds))
        self._doubted = sign * min(beyond, abs(after - before)) / self.conditions.value(now)
        self._pushed_from[sign] = reference

    def commit(self, side: Side, limit: Price, qty: int, pegged: bool) -> None:
        """Notes a closing order of their own; a negative quantity takes it back."""
        add_to((self._pegged if pegged else self._limits)[side], limit, qty)

    def forget_orders(self) -> None:
        for totals in (*self._limits.values(), *self._pegged.values()):
            totals.clear()

    def own_net(self, price: float, reference: Price) -> int:
        """What their own closing orders would buy at that price, net."""
        net = sum([qty for limit, qty in self._limits["buy"].items() if limit >= price])
        net -= sum([qty for limit, qty in self._limits["sell"].items() if limit <= price])
        for side, totals in self._pegged.items():
            sign = SIGN[side]
            for limit, qty in totals.items():
                if counts_in_message(pegged_price(limit, sign, reference), sign, int(price)):
                    net += sign * qty
        return net


def _signed(side: Side | None, qty: int | None) -> int:
    return SIGN[side] * qty if side and qty else 0
