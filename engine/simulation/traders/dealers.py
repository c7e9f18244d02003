"""What the market makers and the offsetters think the stock should cost. They are two desks of the same dealers.

The fair price is the value plus the impact of demand. Demand is what others brought to the close, as the messages show
it, plus what the market makers have had to sell. The dealers ignore others' trades, so a cross moves nothing.
"""

from random import Random

from engine.auction.imbalance import counts_in_message, pegged_price
from engine.exchange.public import PublicView
from engine.model.commands import SIDES, SIGN, Side
from engine.model.events import Imbalance
from engine.model.prices import Price
from engine.model.times import SECOND, Time
from engine.model.totals import add_to
from engine.simulation.draws import Uniform
from engine.simulation.scenario import Market
from engine.simulation.traders.conditions import Conditions

# How much of the first imbalance is in the price before it is published.
_GUESSED = Uniform(least=0.0, width=1.1)
# The side is known, so on average all is priced in, and buying ahead earns nothing.
_GUESSED_OF_STATED_SIDE = Uniform(least=0.5, width=1.0)
# A stated imbalance is the scenario's point, so it must come as a surprise.
_GUESSED_OF_STATED_SIZE = Uniform(least=0.05, width=0.2 - 0.05)

# The offsetters' mood, drawn once a day. Their "last look" is their last wake before the call.
_EXPECTED = Uniform(least=0.6, width=0.5)  # the share of the first imbalance that they expect
_GREED = Uniform(least=0.8, width=0.7)  # times the usual premium
_TURNOUT = Uniform(least=0.5, width=1.3)  # what they offer in an extension, as a multiple of its imbalance
# The share of their premium that they still ask at the last look; capped at 1.
_PREMIUM_KEPT = Uniform(least=-0.5, width=3)

# What the offsetters can take on. A close that the first message shows to be large draws in more money.
_CAPACITY = 45  # typical orders for each offsetter, before the first message
_RAISED_BY_IMBALANCE = 1.3  # times the first imbalance
_MOST_RAISED = 3  # days of volume

# How the market makers back away from one-way flow.
_MEMORY = 60 * SECOND  # about how long recent flow takes to fade
_ORDINARY_FLOW = 7  # typical orders, net, that barely make them wary
_FLOW_FEARED = 2  # the flow that they fear, as a multiple of the unusual flow so far
_WARINESS = 2.2  # how far they back away, as a multiple of the feared flow's impact
_MOST_WARINESS = 0.2  # of the price
_CHOSEN_DISCOUNT = 0.5  # a trade that their own new quote caused alarms them less, by this share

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

        # Their own closing orders: shares by side and limit.
        self._own_locs: dict[Side, dict[Price, int]] = {side: {} for side in SIDES}
        self._own_pegged: dict[Side, dict[Price, int]] = {side: {} for side in SIDES}

        # What the messages have shown.
        self.imbalance = 0  # others' net buying at the close
        self._loc_imbalance = 0  # the part of it that is in LOC orders
        self._pushed_from: dict[int, Price] = {}  # the reference price when that part last pushed up (1) or down (-1)
        self._priced_in = 0.0  # the impact of the guess, as a share of the price
        self._doubted = 0.0  # the part of the LOC orders' impact that they disregard, in the same unit
        self._messages_read = 0

        # What they have sold in the book, net.
        self.odd_lots_sold = 0  # the odd-lot dealer is one of them, so its fills are their own
        self._sold = 0
        self._sold_lately = 0.0
        self._odd_lots_known = 0
        self._fills_known = 0
        self._learned_at: Time = 0

    def fair(self, time: Time) -> float:
        """Returns the fair price: the stock's value, moved by the demand that is not yet in it."""
        lift = self.stock.impact(self.imbalance + self._sold) - self._priced_in - self._doubted
        return self.conditions.value(time) * max(_LEAST_FAIR, 1 + lift)

    @property
    def wariness(self) -> float:
        """How far the market makers back away from recent one-way flow, as a share of the price.

        It is positive after others' buying, and fades with time.
        """
        sold = self._sold_lately
        ordinary = _ORDINARY_FLOW * max(self.stock.typical_order, self.stock.lot)
        # Almost none of a small flow counts as unusual, and almost all of a large one.
        unusual = sold * sold * sold / (sold * sold + ordinary * ordinary)
        wariness = _WARINESS * self.stock.impact(_FLOW_FEARED * unusual)
        return max(-_MOST_WARINESS, min(_MOST_WARINESS, wariness))

    def learn_from_fills(self, view: PublicView) -> bool:
        """Takes in the market makers' new fills. True if they had any."""
        new_fills = view.fills[self._fills_known :]
        sold = self.odd_lots_sold - self._odd_lots_known
        sold_by_choice = 0  # sold by new quotes that traded as soon as they were sent
        for fill in new_fills:
            bought = SIGN[fill.side] * fill.qty
            sold -= bought
            if fill.time == self._learned_at:
                sold_by_choice -= bought
        self._sold += sold
        faded = self._sold_lately / (1 + (view.time - self._learned_at) / _MEMORY)
        self._sold_lately = faded + sold - sold_by_choice * _CHOSEN_DISCOUNT
        self._fills_known = len(view.fills)
        self._odd_lots_known = self.odd_lots_sold
        self._learned_at = view.time
        return bool(new_fills)

    def read_message(self, view: PublicView) -> None:
        """Takes in the latest imbalance message, if it is new.

        Each desk calls this before it acts, so the dealers' own orders are still the ones that the message counted.
        """
        if len(view.messages) == self._messages_read or view.delayed:
            return
        message = view.messages[-1]
        imbalance = _signed(message.side, message.qty) - self.own_net(message.reference, message.reference)
        if not self._messages_read:
            self._read_first(message, imbalance)
        self._messages_read = len(view.messages)
        loc_imbalance = 0
        if message.full:
            loc_imbalance = imbalance - _signed(message.market_side, message.market_qty)

        # The fair price follows a change in the MOC orders in full, and a change in the LOC orders only in part.
        self.imbalance = imbalance - loc_imbalance + self._loc_imbalance
        before_locs = self.fair(view.time)
        self.imbalance = imbalance
        self._loc_imbalance = loc_imbalance
        self._doubted = 0.0
        self._doubt_locs(message, before_locs, view.time)

    def _read_first(self, message: Imbalance, imbalance: int) -> None:
        self._priced_in = self.stock.impact(self.guess)
        if self.conditions.market.adv:
            raised = _RAISED_BY_IMBALANCE * abs(imbalance) + (message.paired or 0)
            self.capacity += min(raised, _MOST_RAISED * self.stock.adv)

    def _doubt_locs(self, message: Imbalance, before: float, now: Time) -> None:
        """Limits how far a change in the LOC orders moves the fair price from `before`.

        An LOC counts only up to its limit, so following it further would swing the price at every message. The fair
        price goes no further than the near price, nor over halfway to where LOC orders last pushed it the other way.
        """
        after = self.fair(now)
        reference = message.reference
        sign = 1 if after > before else -1
        overshoot = 0.0
        turned_at = self._pushed_from.get(-sign, reference)
        if (turned_at - reference) * sign > 0:
            halfway = (reference + turned_at) / 2
            overshoot = max(overshoot, (after - halfway) * sign)
        if message.near and message.side and SIGN[message.side] == sign:
            overshoot = max(overshoot, (after - message.near) * sign)
        self._doubted = sign * min(overshoot, abs(after - before)) / self.conditions.value(now)
        self._pushed_from[sign] = reference

    def note_order(self, side: Side, limit: Price, qty: int, *, pegged: bool) -> None:
        """Notes a closing order of their own; a negative quantity takes it back."""
        orders = self._own_pegged if pegged else self._own_locs
        add_to(orders[side], limit, qty)

    def forget_orders(self) -> None:
        for side in SIDES:
            self._own_locs[side].clear()
            self._own_pegged[side].clear()

    def own_net(self, price: float, reference: Price) -> int:
        """Returns the net shares that the dealers' own closing orders would buy at that price."""
        net = sum([qty for limit, qty in self._own_locs["buy"].items() if limit >= price])
        net -= sum([qty for limit, qty in self._own_locs["sell"].items() if limit <= price])
        for side, totals in self._own_pegged.items():
            sign = SIGN[side]
            for limit, qty in totals.items():
                if counts_in_message(pegged_price(limit, sign, reference), sign, int(price)):
                    net += sign * qty
        return net


def _share_guessed(market: Market) -> Uniform:
    if market.imbalance is not None:
        return _GUESSED_OF_STATED_SIZE
    return _GUESSED_OF_STATED_SIDE if market.side else _GUESSED


def _signed(side: Side | None, qty: int | None) -> int:
    return SIGN[side] * qty if side and qty else 0
