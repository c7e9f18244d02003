"""What the market makers and the offsetters think the stock should cost. They are two desks of the same dealers.

The fair price is the value plus the impact of demand. Demand is what others brought to the close, as the messages show
it, plus what the market makers have had to sell. The dealers ignore others' trades, so a cross moves nothing.

They supply only the demand that is in their price. So a share costs as much by an LOC, pegged or not, as by an MOC.
"""

from collections.abc import Callable
from random import Random

from engine.auction.imbalance import net_buys_of
from engine.exchange.public import PublicView
from engine.model.commands import SIGN, Side
from engine.model.events import Imbalance
from engine.model.times import SECOND, Time
from engine.simulation.draws import Uniform
from engine.simulation.scenario import Market
from engine.simulation.traders.commitments import Commitments
from engine.simulation.traders.conditions import Conditions
from engine.simulation.traders.sales import Sales

LAST_LOOK = 3 * SECOND  # in this time before the call, each desk acts once more

# How much of the first imbalance is in the price before it is published.
_GUESSED = Uniform(least=0.0, width=1.1)
# The side is known, so on average all is priced in, and buying ahead earns nothing.
_GUESSED_OF_STATED_SIDE = Uniform(least=0.5, width=1.0)
# A stated imbalance is the scenario's point, so it must come as a surprise.
_GUESSED_OF_STATED_SIZE = Uniform(least=0.05, width=0.2 - 0.05)

# The offsetters' mood, drawn once a day.
_EXPECTED = Uniform(least=0.6, width=0.5)  # the share of the first imbalance that they expect
_GREED = Uniform(least=0.8, width=0.7)  # times the usual premium
_TURNOUT = Uniform(least=0.5, width=1.3)  # what they offer in an extension, as a multiple of its imbalance
# The share of their premium that they still ask at the last look; capped at 1.
_PREMIUM_KEPT = Uniform(least=-0.5, width=3)

# What the offsetters can take on. A close that the first message shows to be large draws in more money.
_CAPACITY = 45  # typical orders for each offsetter, before the first message
# Times the shares on the heavy side. At 1 or more, a buy could lower a close that they cannot fill.
_RAISED_BY_SHARES = 0.9
_RAISED_BY_EXPECTING = 0.5  # times the imbalance that they expect
_MOST_RAISED = 3  # days of volume

# How far LOC orders move the fair price at one message, in notches, when the near price does not vouch for them.
_BELIEF_STEP = 1.5
_HALVINGS = 14  # in the search for the shares that a price pays for

_LEAST_FAIR = 0.2  # the lowest fair price, as a share of the value


class Dealers:
    def __init__(self, conditions: Conditions, coming: int) -> None:
        """`coming` is the funds' net buying before the first message. The market has guessed a part of it."""
        self.conditions = conditions
        self.stock = conditions.stock

        random = Random(f"{conditions.stream}/dealers").random
        self.guess = coming * _share_guessed(conditions.market).at(random())
        self.expected = abs(coming) * _EXPECTED.at(random())  # shares, on whichever side
        self.greed = _GREED.at(random())
        self.turnout = _TURNOUT.at(random())
        self.premium_kept = min(1.0, _PREMIUM_KEPT.at(random()))  # below 0, they pay to get in
        self.capacity = _CAPACITY * self.stock.typical_order * conditions.market.offsetters

        # What the messages have shown, as far as they believe it.
        self.imbalance = 0  # others' net buying at the close
        self.pegged = 0  # the part of it that LOC orders have added since the freeze began
        self._in_locs = 0  # the part of it that is in LOC orders
        self._priced_in = 0.0  # the impact of the guess, as a share of the price
        self._messages_read = 0

        self.sales = Sales(self.stock)
        self.commitments = Commitments()

    @property
    def heavy_side(self) -> Side:
        return "buy" if self.imbalance >= 0 else "sell"

    def fair(self, time: Time) -> float:
        """Returns the fair price: the stock's value, moved by the demand that is not yet in it."""
        return self._fair_for(self.imbalance, time)

    def _fair_for(self, imbalance: float, time: Time) -> float:
        lift = self.stock.impact(imbalance + self.sales.in_all) - self._priced_in
        return self.conditions.value(time) * max(_LEAST_FAIR, 1 + lift)

    def closing_price(self, imbalance: float, time: Time, greed: float) -> float:
        """Returns the price at which they would take all of that imbalance: the fair price, and their premium."""
        premium = self.stock.premium(imbalance) * max(0.0, greed)
        return self._fair_for(imbalance, time) * max(_LEAST_FAIR, 1 + premium)

    def paid_for_at_market(self, least: float, time: Time, greed: float) -> float:
        """Returns how much of the imbalance the fair price pays for, premium included. It is `least` or more."""
        start = SIGN[self.heavy_side] * least
        paid_for = _furthest(start, self.imbalance, lambda net: self.closing_price(net, time, greed), self.fair(time))
        return abs(paid_for)

    def room(self, side: Side, time: Time) -> float:
        """Returns the shares that they can still send on that side. The two desks share one capacity."""
        traded_in_book = -SIGN[side] * self.sales.in_all
        used = self.commitments.capacity_used[side] + traded_in_book
        return self.capacity * self.conditions.appetite(time) - used

    def read_message(self, view: PublicView) -> None:
        """Takes in the latest imbalance message, if it is new.

        Each desk calls this before it acts, so the dealers' own orders are still the ones that the message counted.
        """
        if len(view.messages) == self._messages_read or view.delayed:
            return
        message = view.messages[-1]
        shown = net_buys_of(message) - self.commitments.net_buying(message.reference, message.reference)
        if not self._messages_read:
            self._read_first(message, shown)
        self._messages_read = len(view.messages)
        if not message.full:
            self.imbalance = shown
            return

        # A change in the MOC orders is believed in full.
        in_mocs = _net_buys_by_moc(message)
        believed = in_mocs + self._in_locs
        self.imbalance = self._believe_locs(view, message, believed, shown)
        self._in_locs = self.imbalance - in_mocs
        if view.period == "freeze":
            self.pegged += self.imbalance - believed

    def _read_first(self, message: Imbalance, shown: int) -> None:
        self._priced_in = self.stock.impact(self.guess)
        if self.conditions.market.adv:
            heavy_shares = abs(shown) + (message.paired or 0)
            raised = _RAISED_BY_SHARES * heavy_shares + _RAISED_BY_EXPECTING * self.expected
            self.capacity += min(raised, _MOST_RAISED * self.stock.adv)

    def _believe_locs(self, view: PublicView, message: Imbalance, believed: int, shown: int) -> int:
        """Returns how far they follow a change in the LOC orders, from the imbalance `believed` to the one `shown`.

        An LOC counts only up to its limit, which they cannot see. They follow it as far as the near price shows that it
        would pay. Otherwise they go one step at each message, and see whether it still counts in the next.
        """
        if shown == believed:
            return shown
        now = view.time
        sign = 1 if shown > believed else -1
        leads_the_message = message.side is not None and SIGN[message.side] == sign
        # A pegged order holds the near price at the reference price, so in the freeze that says nothing of its limit.
        if message.near and leads_the_message and view.period != "freeze":
            return round(_furthest(believed, shown, lambda net: self.closing_price(net, now, self.greed), message.near))
        one_step_on = self._fair_for(believed, now) + sign * _BELIEF_STEP * self.stock.notch
        return round(_furthest(believed, shown, lambda net: self._fair_for(net, now), one_step_on))


def _share_guessed(market: Market) -> Uniform:
    if market.imbalance is not None:
        return _GUESSED_OF_STATED_SIZE
    return _GUESSED_OF_STATED_SIDE if market.side else _GUESSED


def _net_buys_by_moc(message: Imbalance) -> int:
    if message.market_side is None or message.market_qty is None:
        return 0
    return SIGN[message.market_side] * message.market_qty


def _furthest(start: float, end: float, price_of: Callable[[float], float], limit: float) -> float:
    """Returns the net buying, from `start` toward `end`, at which the price reaches the limit.

    The price rises with buying. If it is past the limit already, this gives `start`; if it never gets there, `end`.
    """
    sign = 1 if end > start else -1
    if (price_of(end) - limit) * sign <= 0:
        return end
    if (price_of(start) - limit) * sign >= 0:
        return start
    for _ in range(_HALVINGS):
        middle = (start + end) / 2
        if (price_of(middle) - limit) * sign <= 0:
            start = middle
        else:
            end = middle
    return start
