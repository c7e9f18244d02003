"""Offsetters take the other side of the imbalance: a rising share of it at the market, and the rest at a premium."""

from collections.abc import Iterator
from math import sqrt
from typing import NamedTuple

from engine.auction.imbalance import counts_in_message, pegged_price
from engine.exchange.entry import is_pegged, offsetting
from engine.exchange.public import PublicView
from engine.model.commands import CLOSING_TYPES, MAX_QTY, OPPOSITE, SIDES, SIGN, Command, NewOrder, OrderType, Side
from engine.model.events import Delayed, Imbalance
from engine.model.prices import Price, tick_size
from engine.model.times import MILLISECOND, SECOND, Time
from engine.simulation.draws import Uniform
from engine.simulation.traders.conditions import valid_price
from engine.simulation.traders.dealers import LAST_LOOK, Dealers
from engine.simulation.traders.trader import Trader

# The LOC orders that stand on both sides all day: each one's size in typical orders, by its distance from the market in
# notches (see `Stock.notch`). The far ones catch a wild close.
_STANDING = {20: 1, 30: 3, 42: 6, 58: 9, 82: 8, 120: 7, 200: 16, 320: 30, 450: 30}
_STANDING_DISTANCE = Uniform(least=0.7, width=0.6)  # times the table's
_STANDING_SIZE = Uniform(least=0.5, width=1)
_ORDINARY_IMBALANCE = 50  # in typical orders; if they expect three times this, the standing orders are tripled
_NEAR_NOTCHES = 80  # for an order nearer than this, that multiple is capped
_NOTCHES_PER_MULTIPLE = 12  # the cap is the order's distance divided by this

# Taking the imbalance at the market.
_COVER = 0.75  # the share of the imbalance that they take by the call
_CROWDED_COVER = 1.05  # the share on a day when they crowd in at their last look, which is when their greed is below 0
_COVER_PER_CROWDING = 0.1  # added to that share for each unit of greed below 0
_LEFT_TO_THE_BOOK = 3  # in typical orders; so small an imbalance is not worth their while
_LEEWAY = 0.1  # if they exceed their cover by this share of the imbalance, they trade back
_NOTCHES_THROUGH = Uniform(least=8, width=12)  # from the fair price to the limit of an order that is meant to fill

# Offering the rest at a premium.
_PREMIUM_FROM = 80 * SECOND  # before the call: an earlier price would go stale, and cannot be taken back
_EARLY_GREED = Uniform(least=1, width=0.3)  # before the last look, their greed is this many times the day's

# How much of the shares that they mean to add is sent at one wake.
_CATCH_UP = 30 * SECOND  # how long the offsetters together take to send them all
_PACE = Uniform(least=0.4, width=1.2)
_CLOSING_OFFSET_UNDER = 0.3  # a size draw under this makes the order a closing offset, if the rules have them

# In an extension.
_EXTENSION_PACE = Uniform(least=0.2, width=1.6)
_EXTENSION_LIMIT = Uniform(least=0.02, width=0.8)  # of the way from the last sale to the delayed price


class _StandingOrder(NamedTuple):
    side: Side
    notches: float  # from the market
    typical_orders: float


class _WakeDraws(NamedTuple):
    size: float
    price: float
    rounding: float  # decides whether a part of a board lot is sent as a whole one, or as none


class Offsetter(Trader):
    prefix = "OF"
    pause = 25 * SECOND

    def __init__(self, dealers: Dealers, number: int, broker: str) -> None:
        super().__init__(dealers.conditions, number, broker)
        offsetters = self.conditions.market.offsetters
        self._dealers = dealers
        self._standing = list(self._draw_standing())  # kept until the first wake sends them
        self._resting: list[NewOrder] = []  # its orders away from the market, if the rules let them be cancelled
        # The average time between wakes, counting all the offsetters.
        self._gap = self._pause_ms * MILLISECOND / offsetters
        self._looks_left = offsetters - number  # the offsetters still to act at this one's last look, itself included
        self._last_look = self.conditions.rules.call_at - LAST_LOOK * self._looks_left // offsetters

    def _draw_standing(self) -> Iterator[_StandingOrder]:
        random = self.random.random
        expected_multiple = 1.0
        if self.conditions.market.adv:
            expected_multiple = max(1.0, self._dealers.expected / self.stock.typical_order / _ORDINARY_IMBALANCE)
        for side in SIDES:
            for notches, typical_orders in _STANDING.items():
                multiple = expected_multiple
                if notches < _NEAR_NOTCHES:
                    multiple = min(multiple, notches / _NOTCHES_PER_MULTIPLE)
                distance = notches * _STANDING_DISTANCE.at(random())
                size = typical_orders * multiple * _STANDING_SIZE.at(random())
                yield _StandingOrder(side, distance, size)

    def first_wake(self) -> Time | None:
        return self.before_call(max(self.conditions.start, self.conditions.rules.entry_from))

    def next_wake(self, now: Time) -> Time | None:
        rules = self.conditions.rules
        wake = self.after_pause(max(now, rules.imbalance_from))
        if now < self._last_look < wake:
            return self._last_look
        return wake if wake < rules.extension_until else None

    def take_over(self, view: PublicView) -> None:
        super().take_over(view)
        self._resting = []
        for order in view.orders.values():
            if order.request.type in CLOSING_TYPES and order.limit:
                self._note(order.request, order.open, pegged=order.pegged)

    def _note(self, order: NewOrder, qty: int, *, pegged: bool) -> None:
        """Notes that many shares of the order as the dealers' own; a negative quantity takes them back."""
        standing = order.time == self.first_wake()
        self._dealers.commitments.note(order.side, order.price or 0, qty, pegged=pegged, standing=standing)

    def wake(self, view: PublicView) -> list[Command]:
        size_draw = self.random.random()
        price_draw = self.random.random()
        rounding_draw = self.random.random()
        draws = _WakeDraws(size_draw, price_draw, rounding_draw)
        message = view.message
        self._dealers.read_message(view)
        if self._standing:
            standing = self._standing
            self._standing = []
            takes_both_sides = view.rules.modern_close or message is None
            if takes_both_sides:
                return self._stand(view, standing, draws)
        if message is None or view.close or not self.conditions.appetite(view.time):
            return []
        if view.delayed:
            return self._offset_extension(view, message, view.delayed, draws)
        cancels = self._step_back(view, message)
        orders = self._offset(view, draws)
        return cancels + orders

    def _stand(self, view: PublicView, standing: list[_StandingOrder], draws: _WakeDraws) -> list[Command]:
        stock = self.stock
        orders: list[Command] = []
        for side, notches, typical_orders in standing:
            if typical_orders * stock.typical_order > draws.rounding * stock.lot:
                distance = max(notches * stock.notch, stock.step, stock.spread)
                price = valid_price(self.conditions.anchor(view) - SIGN[side] * distance)
                qty = min(MAX_QTY, stock.shares(typical_orders))
                orders.append(self._closing_order(view, side, "loc", qty, price, resting=True))
        return orders

    def _step_back(self, view: PublicView, message: Imbalance) -> list[Command]:
        """Cancels the resting orders that the market has moved through, except those that the message counted."""
        cancels: list[Command] = []
        still_resting = []
        for order in self._resting:
            limit = order.price or 0
            sign = SIGN[order.side]
            if not counts_in_message(limit, sign, view.reference):
                still_resting.append(order)
                continue
            was_counted = order.time < message.time and counts_in_message(limit, sign, message.reference)
            if order.id in view.orders and not was_counted:
                self._note(order, -order.qty, pegged=False)
                cancels.append(self.cancel(view, order.id))
        self._resting = still_resting
        return cancels

    def _offset(self, view: PublicView, draws: _WakeDraws) -> list[Command]:
        dealers = self._dealers
        if view.time >= self._last_look:
            greed = dealers.greed * dealers.premium_kept
        else:
            greed = dealers.greed * _EARLY_GREED.at(draws.price)
        orders = self._take_at_market(view, draws, greed)
        if view.time >= view.rules.call_at - _PREMIUM_FROM:
            orders += self._offer_at_premium(view, draws, greed)
        return orders

    def _take_at_market(self, view: PublicView, draws: _WakeDraws, greed: float) -> list[Command]:
        """Trades at the market, to bring what the dealers hold toward what they want by now."""
        stock = self.stock
        dealers = self._dealers
        heavy_side = dealers.heavy_side
        fair = dealers.fair(view.time)
        wanted = max(0.0, self._cover(view, greed) - _LEFT_TO_THE_BOOK * max(stock.typical_order, stock.lot))
        # Their orders are counted at the fair price. At a reference price that somebody had pushed past their limits,
        # they would seem to be missing, and be sent again.
        taken = -SIGN[heavy_side] * dealers.commitments.net_buying(int(fair), reference=int(fair))
        if taken < wanted:
            side = OPPOSITE[heavy_side]
        elif taken > wanted + _LEEWAY * abs(dealers.imbalance):
            side = heavy_side
        else:
            return []
        through = max(stock.step, stock.notch * _NOTCHES_THROUGH.at(draws.price))
        price = valid_price(fair + SIGN[side] * through)
        return self._own_part(view, draws, side, abs(wanted - taken), price, resting=False)

    def _cover(self, view: PublicView, greed: float) -> float:
        """Returns the shares that they would take at the market by now: a rising share of the imbalance."""
        dealers = self._dealers
        rules = view.rules
        most = min(abs(dealers.imbalance), dealers.capacity * self.conditions.appetite(view.time))
        if greed < 0:
            return (_CROWDED_COVER - _COVER_PER_CROWDING * greed) * most
        elapsed = (view.time - rules.imbalance_from) / (rules.call_at - rules.imbalance_from)
        share = _COVER * sqrt(elapsed)
        unpegged = max(0, SIGN[dealers.heavy_side] * (dealers.imbalance - dealers.pegged))
        if unpegged >= most:
            return share * most
        # A pegged order never pays more than the market, so it gets only the shares whose premium is in that price.
        return min(share * most, dealers.paid_for_at_market(share * unpegged, view.time, greed))

    def _offer_at_premium(self, view: PublicView, draws: _WakeDraws, greed: float) -> list[Command]:
        """Offers the rest of the imbalance, at a price that pays them to carry it overnight."""
        dealers = self._dealers
        side = OPPOSITE[dealers.heavy_side]
        sign = SIGN[dealers.heavy_side]
        fair = dealers.fair(view.time)
        premium = abs(dealers.closing_price(dealers.imbalance, view.time, greed) - fair)
        beyond_fair = max(premium + self.stock.spread / 2, tick_size(int(fair)) / 2)
        price = valid_price(fair + sign * beyond_fair)
        # In the freeze an offer stands no nearer than the reference price, so the earlier ones are counted there.
        stands_at = pegged_price(price, SIGN[side], view.reference) if view.period == "freeze" else price
        taken = -sign * dealers.commitments.net_buying(stands_at, view.reference)
        rest = abs(dealers.imbalance) - taken
        return self._own_part(view, draws, side, rest, price, resting=view.time < self._last_look)

    def _own_part(
        self, view: PublicView, draws: _WakeDraws, side: Side, shares: float, price: Price, *, resting: bool
    ) -> list[Command]:
        """Returns an order for this wake's part of the shares that the dealers mean to add, if the rules allow one."""
        if view.time >= self._last_look:
            part = 1 / self._looks_left
        else:
            part = min(1.0, self._gap / _CATCH_UP * _PACE.at(draws.size))
        shares = min(shares, self._dealers.room(side, view.time))
        lots = int(part * shares / self.stock.lot + draws.rounding)
        qty = min(MAX_QTY, lots * self.stock.lot)
        if allowed := offsetting(view):
            if side != allowed.side:
                return []
            qty = min(qty, allowed.most)
            price = min(max(price, allowed.low), allowed.high)
        if qty <= 0:
            return []
        is_closing_offset = view.rules.closing_offsets and draws.size < _CLOSING_OFFSET_UNDER
        type: OrderType = "closing_offset" if is_closing_offset else "loc"
        return [self._closing_order(view, side, type, qty, price, resting=resting)]

    def _closing_order(
        self, view: PublicView, side: Side, type: OrderType, qty: int, price: Price, *, resting: bool
    ) -> NewOrder:
        """Makes the order, and notes it as the dealers' own. A `resting` one is meant to stay away from the market."""
        order = self.order(view, side, type, qty, price)
        pegged = type == "closing_offset" or is_pegged(type, view.period)
        self._note(order, qty, pegged=pegged)
        if resting and type == "loc" and not view.rules.modern_close:
            self._resting.append(order)
        return order

    def _offset_extension(
        self, view: PublicView, message: Imbalance, delayed: Delayed, draws: _WakeDraws
    ) -> list[Command]:
        """Offers against an extension's imbalance.

        The notice of delay draws in new money, so the dealers' capacity does not limit this.
        """
        allowed = offsetting(view)
        if message.side is None or allowed is None:
            return []
        duration = view.rules.extension_until - view.rules.call_at
        part = self._dealers.turnout * self._gap / duration * _EXTENSION_PACE.at(draws.size)
        qty = min(message.qty, self.stock.shares(message.qty * part / self.stock.typical_order))
        price = valid_price(view.last_sale + (delayed.price - view.last_sale) * _EXTENSION_LIMIT.at(draws.price))
        price = min(max(price, allowed.low), allowed.high)
        return [self.order(view, OPPOSITE[message.side], "loc", qty, price)]
